"""What the model's shapes see, as EXPRESS would: asserted triples and the class hierarchy.

Nothing here follows from a domain or a range, which would hide most wrong references. Triples
count in any aligned spelling, and a classification states a type in all three of its own.
"""

from collections.abc import Iterator
from functools import cached_property

from plantledger.ledger import FACTS, QUADS
from plantledger.rdf.terms import DM, OMPEK, OWL, RDF, RDFS
from plantledger.relational.sql import among, table
from plantledger.validator.sql.views import View

_TYPING = (RDF.type, OMPEK.classification)


class Stated(View):
    indexed = False
    _vocabulary = (
        *(*_TYPING, DM.hasClassified, DM.hasClassifier),
        *(RDFS.subClassOf, OWL.equivalentProperty),
    )
    _is_kept = False

    @property
    def triples(self) -> str:
        return self._respelled("quads")

    @property
    def touched(self) -> str:
        return self._respelled(QUADS.touched(self._commit - 1, self._commit))

    def ontology(self, nodes: str) -> str:
        return "SELECT s FROM model"

    @property
    def typings(self) -> str:
        ids = self.ids
        return f"""(
            SELECT s AS node, o AS type FROM {self.triples} WHERE {self._is(*_TYPING)}
            UNION ALL SELECT s, o FROM model WHERE {self._is(RDF.type)}
            UNION ALL SELECT a.o, b.o FROM {self.triples} a JOIN {self.triples} b USING (s)
            WHERE a.p = {ids[DM.hasClassified]} AND b.p = {ids[DM.hasClassifier]}
        )"""

    @cached_property
    def hierarchy(self) -> str:
        if self._is_kept:
            return "stated_hierarchy"
        self.db.temporary("hierarchy", self._from_the_closure())
        return "hierarchy"

    def keep(self, *, afresh: bool) -> None:
        if afresh or self._moved:
            self.db.execute(
                f"CREATE OR REPLACE TABLE stated_hierarchy AS {self._from_the_closure()}"
            )
        self._is_kept = True

    def retyped(self) -> Iterator[str]:
        yield f"""SELECT if({self._is(DM.hasClassified)}, o, s) FROM {self.touched}
            WHERE {self._is(*_TYPING, DM.hasClassified)}"""
        if self.ids[DM.hasClassifier] in self.touched_predicates:
            yield f"""SELECT o FROM {self.triples} WHERE {self._is(DM.hasClassified)}
                AND s IN (SELECT s FROM {self.touched} WHERE {self._is(DM.hasClassifier)})"""
        if self._moved:
            yield f"SELECT node FROM {self.typings} WHERE {among('type', self._moved)}"

    @cached_property
    def _moved(self) -> set[int]:
        """The classes that the commit put under, or took from under, a class of the model."""
        touched = FACTS.touched(self._commit - 1, self._commit)
        edges = self.db.rows(f"SELECT s, o FROM {touched} WHERE {self._is(RDFS.subClassOf)}")
        named = {self.ids[each] for each in self._classes}
        return {type_ for type_, class_ in edges if class_ in named}

    def _from_the_closure(self) -> str:
        is_below = f"{self._is(RDFS.subClassOf)} AND s <> o"
        return f"""
            WITH named AS {self._named_classes}
            SELECT class AS type, class FROM named UNION ALL
            SELECT s, o FROM facts WHERE {is_below} AND o IN (FROM named)
        """

    @property
    def whole_graph(self) -> str:
        return f"""(
            FROM {self.triples} WHERE NOT {self._is(RDFS.subClassOf)}
            UNION ALL SELECT node, {self.ids[RDF.type]}, type FROM {self.typings}
            UNION ALL SELECT type, {self.ids[RDFS.subClassOf]}, class FROM {self.hierarchy}
            WHERE type <> class
        )"""

    def _respelled(self, rows: str) -> str:
        if not self._synonyms:
            return f"(SELECT s, p, o FROM {rows})"
        return f"""(
            SELECT s, p, o FROM {rows} UNION ALL
            SELECT s, synonym, o FROM {rows} JOIN {table("p, synonym", self._synonyms)} USING (p)
        )"""

    @cached_property
    def _synonyms(self) -> list[tuple[int, int]]:
        pairs = self.db.rows(f"SELECT s, o FROM model WHERE {self._is(OWL.equivalentProperty)}")
        needed = set(self.ids.values())
        return [(a, b) for s, o in pairs for a, b in ((s, o), (o, s)) if b in needed]
