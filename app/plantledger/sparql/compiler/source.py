"""The data that a query reads, and how its terms are matched and shown."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from plantledger.ledger import DEFAULT_GRAPH, Database
from plantledger.rdf.terms import Term, is_literal
from plantledger.rdf.values import canonical_form
from plantledger.relational import ASSERTED, CLOSURE, Dataset, Graph, canonical, layout, sql
from plantledger.relational.layout import Layout
from plantledger.relational.statistics import Statistics
from plantledger.sparql.algebra import DatasetClause

COMPUTED_PREDICATES: dict[Term, Callable[[Graph], str]] = {}
"""Predicates whose triples are not stored. Each gives a bracketed query for its `(s, o)`."""

_CACHED_TERMS = 500_000


@dataclass
class _Terms:
    """Look-ups in one literal mode. Terms are only ever appended, so these never go stale."""

    ids: dict[Term, int] = field(default_factory=dict)
    texts: dict[int, Term] = field(default_factory=dict)


class SourceCache:
    """What the queries on one store remember, from one commit to the next. Threads may share it."""

    def __init__(self) -> None:
        self._terms: dict[tuple[str, bool], _Terms] = {}
        self._statistics: tuple[object, Statistics] | None = None

    def terms(self, lineage: str, written: bool) -> _Terms:
        known = self._terms.get((lineage, written))
        if known is None or len(known.ids) + len(known.texts) > _CACHED_TERMS:
            known = _Terms()
            kept = {key: each for key, each in self._terms.items() if key[0] == lineage}
            self._terms = {**kept, (lineage, written): known}
        return known

    def statistics(self, db: Database, state: Layout) -> Statistics:
        version, known = (state.lineage, state.measured_at), self._statistics
        if known is None or known[0] != version:
            known = self._statistics = version, Statistics.stored(db)
        return known[1]


@dataclass(frozen=True)
class Triples:
    """A table of triples, or of quads, and what it takes to read each of them once."""

    dataset: Dataset
    by_object: Dataset | None = None
    """The same rows, sorted for finding an object."""
    repeats: bool = False
    """Whether a triple may stand there once for each graph that has it."""


class Source:
    """A dataset as one transaction sees it. It serves any number of queries until the data changes.

    With `written`, literals match and show term for term, and otherwise by their canonical form.
    """

    def __init__(self, db: Database, written: bool, cache: SourceCache | None = None) -> None:
        self.db = db
        self.written = written
        self.default = Triples(CLOSURE)
        self.named: Triples | None = None
        self.listed_graphs: tuple[Term, ...] | None = None
        """The named graphs, if the query lists them. These exist even if they are empty."""
        self._cache = cache or SourceCache()
        self._layout = Layout.saved(db) if cache else None
        """None if the transaction may have changed the data."""
        self._private = _Terms()
        if not written and not self._layout:
            canonical.refresh(db)

    @classmethod
    def of(
        cls,
        db: Database,
        *,
        infer: bool = True,
        plain: bool = False,
        at: int | None = None,
        clause: DatasetClause | None = None,
        written: bool = False,
        cache: SourceCache | None = None,
    ) -> Self:
        """The store's own data. Pass `cache` only with a snapshot that has written nothing."""
        source = cls(db, written or plain, cache)
        state = source._layout
        if state and at == state.commit:
            at = None
        quads = ASSERTED if at is None else ASSERTED.at(at)
        named = Dataset(quads.where(f"g <> {DEFAULT_GRAPH}"))
        if clause:
            merged = source._graphs(named, clause.default)
            source.default = Triples(merged, repeats=len(clause.default) > 1)
            if clause.named is not None:
                named, source.listed_graphs = source._graphs(named, clause.named), clause.named
        elif plain:
            source.default = Triples(quads.graph(DEFAULT_GRAPH))
        elif not infer:
            source.default = Triples(quads, repeats=True)
        elif at is None:
            source.default = Triples(CLOSURE, layout.BY_OBJECT if state else None)
        else:
            source.default = Triples(CLOSURE.at(at), layout.by_object_at(at) if state else None)
        source.named = Triples(named)
        return source

    @classmethod
    def over(cls, graph: Graph, *, written: bool = False, named: Dataset | None = ASSERTED) -> Self:
        """A caller's own default graph. If it has a triple more than once, it must have `g`."""
        source = cls(graph.db, written)
        columns = graph.db.column(f"DESCRIBE FROM {graph.dataset}")
        source.default = Triples(graph.dataset, repeats="g" in columns)
        source.named = Triples(Dataset(named.where(f"g <> {DEFAULT_GRAPH}"))) if named else None
        return source

    def ids(self, terms: Collection[Term]) -> dict[Term, int]:
        """The id by which each term matches, or 0 if the ledger has none."""
        known, absent = self._terms().ids, self._private.ids
        if missing := {term for term in terms if term not in known and term not in absent}:
            lookup = Database.lookup if self.written else canonical.representatives
            found = lookup(self.db, missing)
            for term in missing:
                if id := found.get(term):
                    known[term] = id
                elif len(absent) < _CACHED_TERMS or known is absent:
                    absent[term] = 0
        ids = {term: known.get(term, 0) for term in terms}
        if state := self._layout:  # A later commit may have put newer terms in the cache.
            return {term: id if id <= state.last_id else 0 for term, id in ids.items()}
        return ids

    def texts(self, ids: set[int]) -> Mapping[int, Term]:
        """A mapping with at least these ids, to their terms as a result shows them."""
        known = self._terms().texts
        if missing := ids.difference(known):
            known.update((id, self.shown(term)) for id, term in self.db.texts(missing).items())
        return known

    def shown(self, term: Term) -> Term:
        is_plain = not is_literal(term) or term.endswith('"')
        return term if self.written or is_plain else canonical_form(term)

    def triples(self, triples: Triples, predicate: int | None, *, by_object: bool = False) -> str:
        """A table that has each triple with a predicate, or with any, once."""
        dataset = (by_object and triples.by_object) or triples.dataset
        columns = "g, s, p" if triples is self.named else "s, p"
        state = self._layout
        twinned = None if not state and self.has_twins else state.twinned if state else ()
        twinned = () if self.written else twinned
        repeated = (state.repeated if state else None) if triples.repeats else ()
        affected = None if twinned is None or repeated is None else {*twinned, *repeated}
        if affected is not None and (not affected or (predicate and predicate not in affected)):
            return str(dataset)
        once = f"SELECT DISTINCT {columns}, o FROM {dataset}"
        if twinned is None or (predicate in twinned if predicate else twinned):
            once = f"""SELECT DISTINCT {columns}, coalesce(representative, o) AS o
                FROM {dataset} LEFT JOIN {canonical.TWINS} ON id = o"""
        if predicate or affected is None:
            return f"({once})"
        among = f"p IN {sql.id_list(affected)}"
        return f"({once} WHERE {among} UNION ALL {dataset.where(f'NOT {among}', columns + ', o')})"

    @cached_property
    def has_other_forms(self) -> bool:
        """Whether some literal is shown otherwise than it is written."""
        return not self.written and bool(self.db.value(f"SELECT EXISTS (FROM {canonical.FORMS})"))

    @cached_property
    def statistics(self) -> Statistics:
        if self._layout:
            return self._cache.statistics(self.db, self._layout)
        dataset = self.default.dataset
        if state := Layout.saved(self.db):
            size = self.db.count(f"SELECT count(*) FROM {dataset}")
            if size <= 2 * state.measured_size:
                return Statistics.stored(self.db)
        return Statistics.measured(self.db, dataset)

    @cached_property
    def has_twins(self) -> bool:
        return not self.written and bool(self.db.value(f"SELECT EXISTS {canonical.TWINS}"))

    def _terms(self) -> _Terms:
        if state := self._layout:
            return self._cache.terms(state.lineage, self.written)
        return self._private

    def _graphs(self, quads: Dataset, graphs: Collection[Term]) -> Dataset:
        return Dataset(quads.where(f"g IN {sql.id_list({-1, *self.ids(graphs).values()})}"))
