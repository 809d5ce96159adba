"""What the queries on one store remember from one commit to the next. Threads may share it."""

from collections.abc import Collection

from plantledger.ledger import Database
from plantledger.rdf.terms import Term, is_literal
from plantledger.rdf.values import canonical_form
from plantledger.relational import TERMS, canonical
from plantledger.relational.layout import Layout
from plantledger.relational.statistics import Statistics
from plantledger.sparql.compiler.index import TripleIndex

_BUDGET = 128 << 20
_BYTES_PER_ENTRY = 190
# Once this many look-ups have missed, each miss also reads the next page of the dictionary.
_READ_AHEAD_AFTER = 200
_PAGE = 2048


class TermCache:
    """Terms and ids in one literal mode. Terms are only ever appended, so it never goes stale."""

    def __init__(self, written: bool) -> None:
        self.ids: dict[Term, int] = {}
        self.texts: dict[int, Term] = {}
        """Each term as a result shows it."""
        self.size = 0
        """About how many bytes it takes."""
        self._written = written
        self._misses = 0
        self._read_up_to = 0

    def shown(self, term: Term) -> Term:
        return term if self._written or _has_one_form(term) else canonical_form(term)

    def find_ids(self, db: Database, terms: Collection[Term]) -> None:
        found = db.lookup(terms) if self._written else canonical.representatives(db, terms)
        self.ids.update(found)
        self.size += _size_of(found)

    def find_texts(self, db: Database, ids: Collection[int]) -> None:
        self._add_texts(db.texts(ids))

    def read_ahead(self, db: Database, last_id: int) -> None:
        """Call it after a miss. It fills the cache bit by bit, if all terms may fit in it."""
        self._misses += 1
        start, fits = self._read_up_to, last_id * _BYTES_PER_ENTRY < _BUDGET * 0.75
        if self._misses < _READ_AHEAD_AFTER or not fits or self.size > _BUDGET * 0.9:
            return
        if start + _PAGE <= last_id:
            self._read_up_to = start + _PAGE
            wanted = f"id BETWEEN {start + 1} AND {start + _PAGE} AND strlen(text) < 200"
            page: dict[int, Term] = dict(db.rows(f"SELECT id, text FROM {TERMS} WHERE {wanted}"))
            self._add_texts(page)
            self.ids.update((text, id) for id, text in page.items() if _has_one_form(text))

    def _add_texts(self, found: dict[int, Term]) -> None:
        self.texts.update({id: self.shown(term) for id, term in found.items()})
        self.size += _size_of(found.values())


class SourceCache:
    def __init__(self) -> None:
        self._terms: dict[tuple[str, bool], TermCache] = {}
        self._measured: tuple[object, Statistics, TripleIndex] | None = None

    def terms(self, state: Layout, written: bool) -> TermCache:
        """One that has grown too large is replaced, so that its present users lose nothing."""
        known = self._terms.get((state.lineage, written))
        if known is None or known.size > _BUDGET:
            known = TermCache(written)
            kept = {key: each for key, each in self._terms.items() if key[0] == state.lineage}
            self._terms = {**kept, (state.lineage, written): known}
        return known

    def statistics(self, db: Database, state: Layout) -> Statistics:
        return self._since_measured(db, state)[0]

    def index(self, db: Database, state: Layout) -> TripleIndex:
        return self._since_measured(db, state)[1]

    def _since_measured(self, db: Database, state: Layout) -> tuple[Statistics, TripleIndex]:
        """Both start afresh after a large change."""
        version, known = (state.lineage, state.measured_at), self._measured
        if known is None or known[0] != version:
            statistics = Statistics.stored(db)
            known = self._measured = version, statistics, TripleIndex(statistics)
        return known[1:]


def _has_one_form(term: Term) -> bool:
    return not is_literal(term) or term.endswith('"')


def _size_of(terms: Collection[Term]) -> int:
    return sum(map(len, terms)) + _BYTES_PER_ENTRY * len(terms)
