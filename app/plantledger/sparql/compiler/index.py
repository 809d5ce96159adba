"""The default graph's triples in memory, sorted for binary search, one predicate at a time.

A predicate is read from the ledger when a query first needs it. After a commit, or for a past one,
its array is patched with the triples that differ.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from plantledger.ledger import Database
from plantledger.relational import Dataset, layout
from plantledger.relational.statistics import Statistics
from plantledger.sparql.compiler.arrays import (
    MOST_ROWS,
    Arrays,
    Found,
    Ids,
    Pairs,
    Positions,
    firsts,
    paired,
    search,
    seconds,
)

End: TypeAlias = Literal["s", "o"]

_BUDGET = 256 << 20
_MOST_TRIPLES = 8_000_000
_MOST_CHANGES = 100_000
# So many ids can be marked in a bitmap in the time of one binary search.
_READS_PER_SEARCH = 20
_OTHER: Mapping[End, End] = {"s": "o", "o": "s"}


class View(NamedTuple):
    """A default graph at a commit, as a snapshot reads it that sees the commits up to `head`."""

    db: Database
    triples: Dataset
    plain: bool
    commit: int
    head: int


class _Slot(NamedTuple):
    predicate: int
    first: End
    plain: bool
    is_past: bool


class _Version(NamedTuple):
    commit: int
    pairs: Pairs


class TripleIndex:
    """Threads may share it, as an array never changes. The least recently used make room."""

    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics
        self._slots: dict[_Slot, _Version] = {}
        self._lock = threading.Lock()
        self._last_changes: tuple[str, Mapping[str, Ids]] = "", {}

    def pairs(self, view: View, predicate: int, first: End) -> Pairs | None:
        """The ends of a predicate's triples, sorted. None leaves them to SQL."""
        slot = _Slot(predicate, first, view.plain, view.commit < view.head)
        with self._lock:
            if known := self._slots.pop(slot, None):
                self._slots[slot] = known
            known = known or self._slots.get(slot._replace(is_past=False))
        if known and known.commit == view.commit:
            return known.pairs
        if known and known.commit > view.head:  # This snapshot cannot see what changed since.
            return None
        pairs = self._patched(view, slot, known) if known else None
        if pairs is None and (pairs := self._read(view, slot)) is None:
            return None
        with self._lock:
            self._slots[slot] = _Version(view.commit, pairs)
            size = sum(each.pairs.nbytes for each in self._slots.values())
            while size > _BUDGET:
                size -= self._slots.pop(next(iter(self._slots))).pairs.nbytes
        return pairs

    def _read(self, view: View, slot: _Slot) -> Pairs | None:
        if self._statistics.estimate(None, slot.predicate, None).triples > _MOST_TRIPLES:
            return None
        pair = f"({slot.first}::BIGINT << 32) + {_OTHER[slot.first]} AS pair"
        select = f"SELECT {pair} FROM {view.triples} WHERE p = {slot.predicate}"
        pairs: Pairs = view.db.arrays(select)["pair"]
        pairs.sort()
        return pairs

    def _patched(self, view: View, slot: _Slot, known: _Version) -> Pairs | None:
        """None if too much has changed."""
        table = layout.changes(known.commit, view.commit, plain=view.plain)
        last, changes = self._last_changes
        if table != last:
            changes = view.db.arrays(f"FROM {table} LIMIT {_MOST_CHANGES}")
            self._last_changes = table, changes
        if len(changes["p"]) == _MOST_CHANGES:
            return None
        own, pairs = changes["p"] == slot.predicate, known.pairs
        changed = paired(changes[slot.first][own], changes[_OTHER[slot.first]][own])
        is_gained = changes["gain"][own] > 0
        if len(lost := changed[~is_gained]):
            pairs = np.delete(pairs, pairs.searchsorted(lost))
        if len(gained := np.sort(changed[is_gained])):
            pairs = np.insert(pairs, pairs.searchsorted(gained), gained)
        return pairs


class Matches(NamedTuple):
    """The triples of a predicate that match a pattern, each of whose ends is a column or an id."""

    db: Database
    sorted_by: Callable[[End], Pairs | None]
    ends: Mapping[End, str | int]

    def whole(self) -> Arrays | None:
        ids = {at: end for at, end in self.ends.items() if isinstance(end, int)}
        first = self._first(ids)
        if (pairs := self.sorted_by(first)) is None:
            return None
        if ids:
            pairs = _run(pairs, ids[first], ids.get(_OTHER[first]))
        if len(pairs) > MOST_ROWS:
            return None
        halves = {self.ends[first]: firsts, self.ends[_OTHER[first]]: seconds}
        columns = {name: half(pairs) for name, half in halves.items() if isinstance(name, str)}
        return Arrays(self.db, columns, len(pairs))

    def find(self, rows: Arrays, keys: Sequence[str]) -> Found | None:
        known: dict[End, Ids | int] = {
            at: end if isinstance(end, int) else rows.columns[end]
            for at, end in self.ends.items()
            if isinstance(end, int) or end in keys
        }
        first = self._first(known)
        if (pairs := self.sorted_by(first)) is None:
            return None

        def read(name: str, positions: Positions) -> Ids:
            return seconds(pairs[positions])

        id, second = known[first], known.get(_OTHER[first])
        if isinstance(id, int) and second is not None:
            run = _run(pairs, id, None)
            if len(run) < rows.size * _READS_PER_SEARCH:
                counts = np.isin(second, seconds(run), kind="table").astype(np.intp)
                return Found(counts, counts, read)  # Both ends are known, so none is read.
        starts, counts = search(pairs, id, second)
        return Found(starts, counts, read)

    def _first(self, known: Mapping[End, object]) -> End:
        """The end to sort by: a known one, and of two the constant, whose triples lie together."""
        return "o" if "o" in known and ("s" not in known or isinstance(known["o"], int)) else "s"


def _run(pairs: Pairs, first: int, second: int | None) -> Pairs:
    """The sorted pairs that have these ids. None matches any."""
    low = first << 32 | (second or 0)
    start, end = pairs.searchsorted((low, low + (1 if second else 1 << 32)))
    return pairs[start:end]
