"""The data graph that shapes see, as SQL over the ledger. There are three kinds of it."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import ClassVar

from plantledger.ledger import FACTS, QUADS, Database, sql_text
from plantledger.rdf.terms import OWL, RDF, RDFS, XSD, Term, Triple
from plantledger.relational.sql import among, table
from plantledger.validator.incremental import findings_table as kept


class View(ABC):
    """`commit` is the one in the making, if any: `touched` and `retyped` are about its changes."""

    inferred: ClassVar[bool] = False
    indexed: ClassVar[bool] = True
    """Whether SPARQL can see the same graph in the index."""
    _vocabulary: ClassVar[tuple[Term, ...]] = (RDF.type, RDFS.subClassOf)

    def __init__(
        self, db: Database, terms: Collection[Term], classes: Collection[Term], commit: int
    ) -> None:
        self.db = db
        wanted = {*terms, *self._vocabulary}
        self.ids = defaultdict(int, kept.ids(db, wanted) if commit else db.lookup(wanted))
        """The id of each of `terms`, or 0, which matches nothing."""
        self._classes = classes
        self._commit = commit

    @property
    @abstractmethod
    def triples(self) -> str:
        """(s, p, o). A triple may come more than once."""

    @property
    @abstractmethod
    def touched(self) -> str:
        """(s, p, o) of the triples that the commit added or removed."""

    @property
    @abstractmethod
    def hierarchy(self) -> str:
        """(type, class): the members of `type` are members of `class`, which a shape names."""

    @abstractmethod
    def retyped(self) -> Iterator[str]:
        """Queries for the nodes whose classes the commit can have changed."""

    @property
    def typings(self) -> str:
        """(node, type)"""
        return f"(SELECT s AS node, o AS type FROM {self.triples} WHERE {self._is(RDF.type)})"

    def ontology(self, nodes: str) -> str | None:
        """A query for at least those of `nodes` that are never targets, if there can be any."""
        return None

    @cached_property
    def touched_predicates(self) -> set[int]:
        return set(self.db.column(f"SELECT DISTINCT p FROM {self.touched}"))

    def keep(self, *, afresh: bool) -> None:  # noqa: B027
        """Bring up to date whatever the view saves in the ledger to spare later commits work."""

    def extract(self, predicates: Collection[Term], classes: Collection[Term]) -> str:
        """(s, p, o): the triples of `predicates`, and enough to tell who is in `classes`."""
        typing = (RDF.type, RDFS.subClassOf)
        if any(each in predicates for each in typing):
            return f"(FROM {self.whole_graph} WHERE {self._is(*predicates, *typing)})"
        named = among("class", (self.ids[each] for each in classes))
        return f"""(
            WITH below AS (FROM {self.hierarchy} WHERE {named})
            FROM {self.triples} WHERE {self._is(*predicates)}
            UNION ALL SELECT node, {self.ids[RDF.type]}, type
            FROM {self.typings} SEMI JOIN below USING (type)
            UNION ALL SELECT type, {self.ids[RDFS.subClassOf]}, class FROM below WHERE type <> class
        )"""

    def spelled(self) -> list[Triple]:
        """The whole data graph, for another engine."""
        return self.db.rows(f"""
            SELECT s.text, p.text, o.text FROM (SELECT DISTINCT * FROM {self.whole_graph}) t
            JOIN terms s ON s.id = t.s JOIN terms p ON p.id = t.p JOIN terms o ON o.id = t.o
            WHERE starts_with(p.text, '<')
        """)

    def spelled_ontology(self) -> set[Term]:
        ours = self.ontology("SELECT id FROM terms")
        return set(self.db.column(f"SELECT text FROM terms WHERE id IN ({ours})") if ours else ())

    @property
    def whole_graph(self) -> str:
        return self.triples

    @property
    def _named_classes(self) -> str:
        return table("class", ((self.ids[each],) for each in self._classes))

    def _is(self, *predicates: Term) -> str:
        return among("p", (self.ids[each] for each in predicates))


class Asserted(View):
    """The asserted triples, read as the W3C specification reads a data graph."""

    @property
    def triples(self) -> str:
        return "(SELECT s, p, o FROM quads)"

    @property
    def touched(self) -> str:
        return f"(SELECT s, p, o FROM {QUADS.touched(self._commit - 1, self._commit)})"

    @cached_property
    def hierarchy(self) -> str:
        below = self._below(f"SELECT class AS type, class FROM {self._named_classes}")
        self.db.temporary("hierarchy", below)
        return "hierarchy"

    def retyped(self) -> Iterator[str]:
        yield f"SELECT s FROM {self.touched} WHERE {self._is(RDF.type)}"
        if self.ids[RDFS.subClassOf] in self.touched_predicates:
            edges = f"SELECT s AS type, o AS class FROM {self.touched}"
            moved = self._below(f"{edges} WHERE {self._is(RDFS.subClassOf)}")
            yield f"SELECT node FROM {self.typings} SEMI JOIN ({moved}) USING (type)"

    def _below(self, pairs: str) -> str:
        """The pairs (type, class), and the same for each subclass of `type`."""
        return f"""
            WITH RECURSIVE below AS (
                {pairs} UNION SELECT s, class FROM below
                JOIN {self.triples} ON {self._is(RDFS.subClassOf)} AND o = type
            ) FROM below
        """


class Inferred(View):
    """The closure, in which every node already has all its classes."""

    inferred = True

    @property
    def triples(self) -> str:
        return "(SELECT s, p, o FROM facts)"

    @property
    def touched(self) -> str:
        return FACTS.touched(self._commit - 1, self._commit)

    @property
    def hierarchy(self) -> str:
        return f"(SELECT class AS type, class FROM {self._named_classes})"

    def retyped(self) -> Iterator[str]:
        named = among("o", (self.ids[each] for each in self._classes))
        yield f"SELECT s FROM {self.touched} WHERE {self._is(RDF.type)} AND {named}"

    def ontology(self, nodes: str) -> str:
        # What follows from the model alone is also about the vocabularies it is written in.
        built_in = (f"starts_with(text, {sql_text(f'<{n.iri}')})" for n in (RDF, RDFS, OWL, XSD))
        return f"""SELECT s FROM model UNION ALL
            SELECT id FROM terms WHERE id IN ({nodes}) AND ({" OR ".join(built_in)})"""
