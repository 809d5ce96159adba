"""Works out in SQL who is asked for what, and what they have. The results are temporary tables."""

from plantledger.ledger import Database
from plantledger.rdf.terms import DM, OMPEK, PL, PREFIXES, RDF, RDFS, SKOS, XSD, Namespace, Term
from plantledger.relational import expressions

CLS = Namespace(PREFIXES["cls"])


class Tables:
    def __init__(self, db: Database) -> None:
        self._db = db

    def fill(self) -> None:
        self._members()
        self._asked()
        self._sources()
        self._given()
        self._picked()
        self._names()

    def _id(self, term: Term) -> int:
        return self._db.lookup([term]).get(term, 0)

    def _pairs(self, predicate: Term) -> str:
        return f"(SELECT s, o FROM facts WHERE p = {self._id(predicate)})"

    def _instances(self, of: Term) -> str:
        return f"(SELECT s FROM {self._pairs(RDF.type)} WHERE o = {self._id(of)})"

    def _members(self) -> None:
        """`members(thing, kind, class)`, by the most specific classes; NULL where there is none."""
        pairs, instances = self._pairs, self._instances
        self._db.temporary(
            "library",
            f"""SELECT s AS class FROM {instances(CLS.ClassWithAttributes)}
            UNION SELECT o FROM {pairs(CLS.hasCharacterizedClass)}""",
        )
        self._db.temporary(
            "members",
            f"""
            WITH typed AS (SELECT s, o FROM {pairs(RDF.type)} WHERE o IN (FROM library)),
            below AS (
                FROM {pairs(RDFS.subClassOf)} EXCEPT SELECT o, s FROM {pairs(RDFS.subClassOf)}
            ), specific AS (
                FROM typed EXCEPT SELECT typed.s, below.o FROM typed JOIN below ON below.s = typed.o
            ), things AS (
                SELECT s FROM typed UNION FROM {instances(DM.FunctionalPhysicalObject)}
                UNION FROM {instances(DM.MaterializedPhysicalObject)}
                EXCEPT SELECT o FROM {pairs(OMPEK.temporal_whole_part)} WHERE o <> s
            )
            SELECT s AS thing, o AS class,
                   if(s IN {instances(DM.MaterializedPhysicalObject)}, 'item', 'tag') AS kind
            FROM things LEFT JOIN specific USING (s)
            """,
        )

    def _asked(self) -> None:
        """`asked(class, kind, property)`, with the attributes of superclasses."""
        pairs = self._pairs
        tags, items = map(self._id, (DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject))
        self._db.temporary(
            "asked",
            f"""
            WITH above AS (
                SELECT class AS s, class AS o FROM library UNION FROM {pairs(RDFS.subClassOf)}
            )
            SELECT DISTINCT class, kind, defined.o AS property
            FROM (SELECT DISTINCT class, kind FROM members) JOIN above ON above.s = class
            JOIN {pairs(CLS.hasCharacterizedClass)} attribute ON attribute.o = above.o
            JOIN {pairs(CLS.hasAttributeDefinition)} defined ON defined.s = attribute.s
            LEFT JOIN {pairs(PL.requiredOf)} holder ON holder.s = attribute.s
            WHERE holder.o IS NULL OR holder.o = if(kind = 'tag', {tags}, {items})
            """,
        )

    def _sources(self) -> None:
        """`sources(thing, source)`: whose values count for a thing.

        A row of a list does not say if a value is the tag's or that of the item at it. So a value
        counts for both, for as long as the installation lasts.
        """
        self._db.temporary(
            "sources",
            f"""
            WITH lasting AS (
                FROM {self._pairs(OMPEK.temporal_whole_part)}
                WHERE o NOT IN (SELECT s FROM {self._pairs(OMPEK.ending)})
            )
            SELECT thing, thing AS source FROM members
            UNION FROM lasting
            UNION SELECT one.s, other.s FROM lasting one JOIN lasting other USING (o)
            """,
        )

    def _given(self) -> None:
        """`given_values(thing, property)`: as a triple, a record or a template, under any IRI."""
        pairs = self._pairs
        self._db.temporary(
            "given_values",
            f"""
            WITH spelled AS (
                SELECT property, property AS alias FROM asked
                UNION FROM {pairs(SKOS.exactMatch)} WHERE s IN (SELECT property FROM asked)
            ), stated AS (
                SELECT s AS source, p AS alias FROM facts WHERE p IN (SELECT alias FROM spelled)
                UNION ALL SELECT possessor.o, kind.o
                FROM {pairs(DM.hasPossessor)} possessor JOIN {pairs(RDF.type)} kind USING (s)
                WHERE s NOT IN (SELECT s FROM {pairs(DM.hasRecordLogicallyDeleted)})
                UNION ALL SELECT quantity.s, kind.o
                FROM {pairs(PL.quantity)} quantity
                JOIN {pairs(PL.property)} kind ON kind.s = quantity.o
            )
            SELECT DISTINCT thing, property
            FROM stated JOIN spelled USING (alias) JOIN sources USING (source)
            """,
        )

    def _picked(self) -> None:
        """`choices(property, concept, word)`, and `picked(thing, property, value, is_listed)`."""
        pairs = self._pairs
        self._db.temporary(
            "choices",
            f"""
            SELECT list.s AS property, member.s AS concept, {expressions.lexical("text")} AS word
            FROM {pairs(PL.pickList)} list JOIN {pairs(SKOS.inScheme)} member USING (o)
            JOIN {pairs(RDFS.label)} label ON label.s = member.s JOIN terms ON id = label.o
            UNION ALL SELECT s, 0, unnest(['true', 'false', 'yes', 'no'])
            FROM {pairs(PL.valueType)} WHERE o = {self._id(XSD.boolean)}
            """,
        )
        word = f"if({expressions.is_literal('text')}, {expressions.lexical('text')}, text)"
        self._db.temporary(
            "picked",
            f"""
            SELECT thing, stated.property, value, count(word) > 0 AS is_listed
            FROM (
                SELECT s AS thing, p AS property, o, {word} AS value FROM facts JOIN terms ON id = o
                WHERE p IN (SELECT property FROM choices) AND s IN (SELECT thing FROM members)
            ) stated LEFT JOIN (
                SELECT property, concept AS o, word FROM choices
                UNION ALL SELECT p, o, word FROM choices JOIN (
                    SELECT DISTINCT p, o, {word} AS value FROM facts JOIN terms ON id = o
                    WHERE p IN (SELECT property FROM choices)
                ) ON p = property AND lower(word) = lower(value)
            ) USING (property, o)
            GROUP BY ALL
            """,
        )

    def _names(self) -> None:
        """`names(id, term, name)` for all that the other tables mention."""
        self._db.temporary(
            "names",
            f"""
            SELECT thing.id, thing.text AS term,
                   coalesce(min({expressions.lexical("label.text")}), thing.text) AS name
            FROM terms thing LEFT JOIN {self._pairs(RDFS.label)} ON s = thing.id
            LEFT JOIN terms label ON label.id = o
            WHERE thing.id IN (
                SELECT thing FROM members UNION ALL FROM library
                UNION ALL SELECT property FROM asked UNION ALL SELECT property FROM picked
            )
            GROUP BY thing.id, thing.text
            """,
        )
