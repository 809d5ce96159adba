"""The data graph that shapes see, as SQL over the ledger. There are three of them."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from typing import ClassVar

from plantledger.ledger import FACTS, QUADS, Database, sql_text
from plantledger.terms import DM, OMPEK, OWL, RDF, RDFS, XSD, Term, Triple
from plantledger.validator.tables import among, table

_VOCABULARY = (
    RDF.type,
    RDFS.subClassOf,
    OWL.equivalentProperty,
    OMPEK.classification,
    DM.hasClassified,
    DM.hasClassifier,
)


class Asserted:
    """The asserted triples, read as the W3C specification reads a data graph."""

    inferred: ClassVar[bool] = False

    def __init__(self, db: Database, terms: Collection[Term], classes: Collection[Term]) -> None:
        self.db = db
        self.ids = defaultdict(int, db.lookup([*terms, *_VOCABULARY]))
        """The id of each of `terms`, or 0, which matches nothing."""
        self._classes = {self.ids[term] for term in classes}

    @property
    def triples(self) -> str:
        """(s, p, o). A triple may come more than once."""
        return "(SELECT s, p, o FROM quads)"

    def touched(self, commit: int) -> str:
        return f"(SELECT s, p, o FROM {QUADS.touched(commit - 1, commit)})"

    @property
    def ontology(self) -> str | None:
        """A query for the nodes that are never targets, if there are any."""
        return None

    @property
    def typings(self) -> str:
        """(node, type)"""
        return f"(SELECT s AS node, o AS type FROM {self.triples} WHERE p = {self.ids[RDF.type]})"

    @cached_property
    def hierarchy(self) -> str:
        """(type, class): the members of `type` are members of `class`, which a shape names."""
        self.db.temporary("hierarchy", self._hierarchy())
        return "hierarchy"

    def retyped(self, commit: int) -> str:
        """A query for the nodes whose classes the commit can have changed."""
        subclass = self.ids[RDFS.subClassOf]
        return f"""
            SELECT s FROM {self.touched(commit)} WHERE p = {self.ids[RDF.type]}
            UNION ALL SELECT node FROM {self.typings} WHERE type IN (
                WITH RECURSIVE moved(type) AS (
                    SELECT s FROM {self.touched(commit)} WHERE p = {subclass}
                    UNION SELECT s FROM moved JOIN {self.triples} ON p = {subclass} AND o = type
                ) FROM moved
            )
        """

    def adapted(self, query: str) -> str:
        """A SPARQL query that sees in the index what this view holds."""
        return query

    def spelled(self) -> list[Triple]:
        """The whole data graph, for another engine."""
        return self.db.rows(f"""
            SELECT s.text, p.text, o.text FROM (SELECT DISTINCT * FROM {self._graph}) t
            JOIN terms s ON s.id = t.s JOIN terms p ON p.id = t.p JOIN terms o ON o.id = t.o
            WHERE starts_with(p.text, '<')
        """)

    def spelled_ontology(self) -> set[Term]:
        nodes = f"SELECT text FROM terms WHERE id IN ({self.ontology})"
        return set(self.db.column(nodes)) if self.ontology else set()

    @property
    def _graph(self) -> str:
        return self.triples

    def _hierarchy(self) -> str:
        return f"""
            WITH RECURSIVE below(type, class) AS (
                SELECT class, class FROM {self._named}
                UNION SELECT s, class FROM below
                JOIN {self.triples} ON p = {self.ids[RDFS.subClassOf]} AND o = type
            ) FROM below
        """

    @property
    def _named(self) -> str:
        return table("class", ((each,) for each in self._classes))


class Inferred(Asserted):
    """The closure, in which every node already has all its classes."""

    inferred = True

    @property
    def triples(self) -> str:
        return "(SELECT s, p, o FROM facts)"

    def touched(self, commit: int) -> str:
        return FACTS.touched(commit - 1, commit)

    @cached_property
    def ontology(self) -> str:
        # What follows from the model alone is also about the vocabularies it is written in.
        built_in = (f"starts_with(text, {sql_text(f'<{n.iri}')})" for n in (RDF, RDFS, OWL, XSD))
        nodes = f"SELECT s FROM model UNION SELECT id FROM terms WHERE {' OR '.join(built_in)}"
        self.db.temporary("ontology", nodes)
        return "SELECT s FROM ontology"

    @property
    def hierarchy(self) -> str:
        return f"(SELECT class AS type, class FROM {self._named})"

    def retyped(self, commit: int) -> str:
        named = among("o", self._classes)
        return f"SELECT s FROM {self.touched(commit)} WHERE p = {self.ids[RDF.type]} AND {named}"


class Stated(Asserted):
    """What EXPRESS would see: asserted triples in any aligned spelling, and the class hierarchy.

    A classification states a type, whether it is a record, a direct property or `rdf:type`.
    """

    @property
    def triples(self) -> str:
        return self._respelled(super().triples)

    def touched(self, commit: int) -> str:
        return self._respelled(super().touched(commit))

    @property
    def ontology(self) -> str:
        return "SELECT s FROM model"

    @property
    def typings(self) -> str:
        ids = self.ids
        return f"""(
            SELECT s AS node, o AS type FROM {self.triples} WHERE {self._is_typing}
            UNION ALL SELECT s, o FROM model WHERE p = {ids[RDF.type]}
            UNION ALL SELECT a.o, b.o FROM {self.triples} a JOIN {self.triples} b USING (s)
            WHERE a.p = {ids[DM.hasClassified]} AND b.p = {ids[DM.hasClassifier]}
        )"""

    def retyped(self, commit: int) -> str:
        touched = self.touched(commit)
        classified, classifier = self.ids[DM.hasClassified], self.ids[DM.hasClassifier]
        nodes = f"""
            SELECT if(p = {classified}, o, s) FROM {touched}
            WHERE {self._is_typing} OR p = {classified}
            UNION ALL SELECT o FROM {self.triples} WHERE p = {classified}
            AND s IN (SELECT s FROM {touched} WHERE p = {classifier})
        """
        edges = f"SELECT s, o FROM {FACTS.touched(commit - 1, commit)} WHERE {self._is_subclass}"
        if moved := {type_ for type_, class_ in self.db.rows(edges) if class_ in self._classes}:
            nodes += f"UNION ALL SELECT node FROM {self.typings} WHERE {among('type', moved)}"
        return nodes

    def _hierarchy(self) -> str:
        return f"""
            WITH named AS {self._named}
            SELECT class AS type, class FROM named UNION ALL
            SELECT s, o FROM facts WHERE {self._is_subclass} AND s <> o AND o IN (FROM named)
        """

    @property
    def _graph(self) -> str:
        return f"""(
            FROM {self.triples} WHERE NOT {self._is_subclass}
            UNION ALL SELECT node, {self.ids[RDF.type]}, type FROM {self.typings}
            UNION ALL SELECT type, {self.ids[RDFS.subClassOf]}, class FROM {self.hierarchy}
            WHERE type <> class
        )"""

    @property
    def _is_typing(self) -> str:
        return f"p IN ({self.ids[RDF.type]}, {self.ids[OMPEK.classification]})"

    @property
    def _is_subclass(self) -> str:
        return f"p = {self.ids[RDFS.subClassOf]}"

    def _respelled(self, triples: str) -> str:
        if not self._synonyms:
            return triples
        synonyms = table("p, synonym", self._synonyms)
        return f"""(
            SELECT s, p, o FROM {triples} UNION ALL
            SELECT s, synonym, o FROM {triples} JOIN {synonyms} USING (p)
        )"""

    @cached_property
    def _synonyms(self) -> list[tuple[int, int]]:
        pairs = self.db.rows(f"SELECT s, o FROM model WHERE p = {self.ids[OWL.equivalentProperty]}")
        needed = set(self.ids.values())
        return [(a, b) for s, o in pairs for a, b in ((s, o), (o, s)) if b in needed]


View = Asserted
