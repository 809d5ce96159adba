"""The data that a query reads, and how its terms are matched and shown."""

from collections.abc import Collection, Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

from plantledger.ledger import DEFAULT_GRAPH, Database
from plantledger.rdf.terms import Term, language
from plantledger.relational import (
    ASSERTED,
    CLOSURE,
    Dataset,
    Dictionary,
    Graph,
    canonical,
    layout,
    sql,
    synonyms,
)
from plantledger.relational.layout import Layout
from plantledger.relational.statistics import Counts, Statistics
from plantledger.sparql.algebra import DatasetClause
from plantledger.sparql.compiler.cache import SourceCache, TermCache
from plantledger.sparql.compiler.index import End, Matches, View

_MOST_UNKNOWN = 10_000


@dataclass(frozen=True)
class Triples:
    """A table of triples, or of quads, and what it takes to read each of them once."""

    dataset: Dataset
    by_object: Dataset | None = None
    """The same rows, sorted for finding an object."""
    repeats: bool = False
    """Whether a triple may stand there once for each graph that has it."""
    inferred: bool = False
    indexed: View | None = None
    """What to ask the index for, if it can hold these triples."""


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
        self._own_terms = TermCache(written)
        self._unknown: dict[Term, int] = {}
        """The ids of terms that the ledger lacks as yet, which a later commit may add."""
        self._stands_for: dict[str, dict[int, int]] = {}
        if self._layout:
            layout.tune_for_queries(db, self._layout)
        elif not written:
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
            source.default = Triples(CLOSURE, layout.BY_OBJECT if state else None, inferred=True)
        else:
            by_object = layout.by_object_at(at) if state else None
            source.default = Triples(CLOSURE.at(at), by_object, inferred=True)
        if state and not clause and (plain or infer):
            commit = state.commit if at is None else at
            view = View(db, source.default.dataset, plain, commit, state.commit)
            source.default = replace(source.default, indexed=view)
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

    def with_synonyms(self, names: Collection[Term]) -> Self:
        """A source whose inferences hold under these other names for `dm:` terms as well."""
        if not (names and self.default.inferred):
            return self
        meanings = {"p": synonyms.dm_property, "o": synonyms.dm_class}
        ids = self.ids({*names, *(meant(name) for meant in meanings.values() for name in names)})
        graph = Graph(self.db, dictionary=Dictionary(ids))
        dataset, by_object = self.default.dataset, self.default.by_object
        source = copy(self)
        source.statistics = self.statistics
        source.default = Triples(
            synonyms.with_synonyms(graph.over(dataset), names),
            by_object and synonyms.with_synonyms(graph.over(by_object), names),
            inferred=True,
        )
        source._stands_for = {
            at: {ids[name]: ids[meant(name)] for name in names} for at, meant in meanings.items()
        }
        return source

    def estimate(self, ids: Mapping[str, int]) -> Counts:
        """For a pattern with these ids at `s`, `p` or `o`. A synonym counts as its `dm:` term."""
        counted = {at: self._stands_for.get(at, {}).get(id, id) for at, id in ids.items()}
        return self.statistics.estimate(*map(counted.get, "spo"))

    def ids(self, terms: Collection[Term]) -> dict[Term, int]:
        """The id by which each term matches, or 0 if the ledger has none."""
        cache = self._terms()
        if len(self._unknown) > _MOST_UNKNOWN:
            self._unknown.clear()
        if missing := {t for t in terms if t not in cache.ids and t not in self._unknown}:
            cache.find_ids(self.db, missing)
            self._note_unknown([term for term in missing if term not in cache.ids])
            self._read_ahead(cache)
        ids = {term: cache.ids.get(term) or self._unknown[term] for term in terms}
        if state := self._layout:  # A later commit may have put newer terms in the cache.
            return {term: id if id <= state.last_id else 0 for term, id in ids.items()}
        return ids

    def texts(self, ids: set[int]) -> Mapping[int, Term]:
        """A mapping with at least these ids, to their terms as a result shows them."""
        cache = self._terms()
        if missing := ids.difference(cache.texts):
            cache.find_texts(self.db, missing)
            self._read_ahead(cache)
        return cache.texts

    def shown(self, term: Term) -> Term:
        return self._own_terms.shown(term)

    def triples(self, triples: Triples, predicate: int | None, *, by_object: bool = False) -> str:
        """A table that has each triple with a predicate, or with any, once."""
        dataset = (by_object and triples.by_object) or triples.dataset
        columns, twinned = "g, s, p" if triples is self.named else "s, p", self._twinned
        once = f"SELECT DISTINCT {columns}, o FROM {dataset}"
        if predicate in twinned or (twinned and not predicate):
            once = f"""SELECT DISTINCT {columns}, coalesce(representative, o) AS o
                FROM {dataset} LEFT JOIN {canonical.TWINS} ON id = o"""
        if triples.repeats and not self._layout:
            return f"({once})"
        affected = {*twinned, *(self._layout.repeated if triples.repeats and self._layout else ())}
        if predicate or not affected:
            return f"({once})" if predicate in affected else str(dataset)
        among = f"p IN {sql.id_list(affected)}"
        return f"({once} WHERE {among} UNION ALL {dataset.where(f'NOT {among}', columns + ', o')})"

    def matches(
        self, triples: Triples, predicate: int, ends: Mapping[End, str | int]
    ) -> Matches | None:
        """A pattern's triples in memory, if they can be read from there."""
        state, view = self._layout, triples.indexed
        if state is None or view is None or predicate in self._twinned:
            return None
        index = self._cache.index(self.db, state)
        return Matches(self.db, partial(index.pairs, view, predicate), ends)

    @cached_property
    def synonyms_in_use(self) -> set[Term]:
        return synonyms.synonyms_in_use(self.db)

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

    @cached_property
    def _twinned(self) -> Collection[int]:
        """The predicates with an object that another term represents."""
        if self._layout:
            return () if self.written else self._layout.twinned
        if not self.has_twins:
            return ()
        read = sql.union(f"SELECT p, o FROM {t.dataset}" for t in (self.default, self.named) if t)
        twinned = f"SELECT DISTINCT p FROM {read} SEMI JOIN {canonical.TWINS} ON id = o"
        return self.db.column(twinned)

    def _terms(self) -> TermCache:
        return self._cache.terms(self._layout, self.written) if self._layout else self._own_terms

    def _read_ahead(self, cache: TermCache) -> None:
        if self._layout:
            cache.read_ahead(self.db, self._layout.last_id)

    def _note_unknown(self, terms: Collection[Term]) -> None:
        """Even term for term, the case of a language tag does not stop a literal from matching."""
        self._unknown.update(dict.fromkeys(terms, 0))
        if self.written and (tagged := list(filter(language, terms))):
            if not self._layout:
                canonical.refresh(self.db)
            self._unknown.update(canonical.representatives(self.db, tagged))

    def _graphs(self, quads: Dataset, graphs: Collection[Term]) -> Dataset:
        return Dataset(quads.where(f"g IN {sql.id_list({-1, *self.ids(graphs).values()})}"))
