"""The data graph that shapes are validated against: the asserted triples, or the closure.

`stated` has a third kind, for the model's own shapes.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import ClassVar

from plantledger.ledger import Database, sql_text
from plantledger.model import direct_properties
from plantledger.rdf.terms import OWL, RDF, RDFS, XSD, Term
from plantledger.relational import ASSERTED, CLOSURE, MODEL, Dataset, Dictionary, Graph
from plantledger.relational.datasets import VersionedDataset
from plantledger.relational.dictionary import ids_where
from plantledger.relational.paths import closure
from plantledger.relational.sql import id_rows
from plantledger.relational.synonyms import with_synonyms


class DataView(Graph, ABC):
    """A data graph for shapes that name `terms`, and that test or target `classes`.

    Its dataset has just `s`, `p` and `o`, and may hold a triple more than once. `commit` is the one
    being made, if any: `touched` and `retyped` are about its changes.
    """

    inferred: ClassVar[bool] = False
    _source: ClassVar[VersionedDataset] = ASSERTED
    _vocabulary: ClassVar[tuple[Term, ...]] = (RDF.type, RDFS.subClassOf)

    def __init__(
        self,
        db: Database,
        terms: Collection[Term],
        classes: Collection[Term],
        commit: int = 0,
        dictionary: Dictionary | None = None,
    ) -> None:
        super().__init__(db, self._source, dictionary)
        self._named_ids = set(self.ids({*terms, *self._vocabulary}))
        self._terms = terms
        self._classes = classes
        self._commit = commit
        self.dataset = self._as_seen(self._source)
        self.touched = self.over(self._changes())
        """The triples that the commit added or removed."""

    @property
    @abstractmethod
    def hierarchy(self) -> str:
        """A table `(type, class)`: the members of `type` belong to `class`, one of `classes`."""

    @abstractmethod
    def retyped(self) -> Iterator[str]:
        """Queries for the nodes whose classes the commit can have changed."""

    @property
    def typings(self) -> str:
        """A table `(node, type)`."""
        return self.pattern("s AS node, o AS type", p=[RDF.type])

    @property
    def whole_graph(self) -> Dataset:
        """As another engine must see it, with `typings` and `hierarchy` as triples."""
        return self.dataset

    @cached_property
    def touched_predicates(self) -> set[int]:
        return set(self.db.column(f"SELECT DISTINCT p FROM {self.touched.dataset}"))

    def never_targets(self, nodes: str) -> str | None:
        """A query for the terms of the shipped model, or None if this graph holds none.

        It need only cover the ids that the query `nodes` gives.
        """
        return None

    def save(self, *, afresh: bool) -> None:
        """Update whatever the view stores between commits."""

    def _changes(self) -> Dataset:
        return self._as_seen(self._source.touched(self._commit - 1, self._commit))

    def _as_seen(self, dataset: Dataset) -> Dataset:
        return Dataset(f"(SELECT s, p, o FROM {dataset})")

    @property
    def _own_classes(self) -> str:
        """The rows of `hierarchy` that put each of `classes` under itself."""
        return f"SELECT id AS type, id AS class FROM {id_rows(self.ids(self._classes))}"


class AssertedView(DataView):
    """The asserted triples, read as the W3C specification reads a data graph."""

    @cached_property
    def hierarchy(self) -> str:
        return str(self.db.materialize("hierarchy", f"FROM {self._below(self._own_classes)}"))

    def retyped(self) -> Iterator[str]:
        yield self.touched.pattern("s", p=[RDF.type])
        if self.id(RDFS.subClassOf) in self.touched_predicates:
            moved = self._below(self.touched.pattern("s AS type", p=[RDFS.subClassOf]))
            yield f"SELECT node FROM {self.typings} SEMI JOIN {moved} USING (type)"

    def _below(self, rows: str) -> str:
        """The rows of a query, and each again for every subclass of its `type`."""
        return closure(rows, self.pairs(RDFS.subClassOf), "type", inverse=True)


class InferredView(DataView):
    """The closure, in which every node already has all its classes."""

    inferred = True
    _source = CLOSURE

    @property
    def hierarchy(self) -> str:
        return f"({self._own_classes})"

    def retyped(self) -> Iterator[str]:
        yield self.touched.members(*self._classes)

    def never_targets(self, nodes: str) -> str:
        # The closure of the model also describes the vocabularies that the model is written in.
        built_in = (f"starts_with(text, {sql_text(f'<{n.iri}')})" for n in (RDF, RDFS, OWL, XSD))
        described = ids_where(f"id IN ({nodes}) AND ({' OR '.join(built_in)})")
        return f"SELECT s FROM {MODEL} UNION ALL {described}"

    def _as_seen(self, dataset: Dataset) -> Dataset:
        names = {*self._terms}.difference(direct_properties()).union(self._classes)
        return with_synonyms(self.over(super()._as_seen(dataset)), names)
