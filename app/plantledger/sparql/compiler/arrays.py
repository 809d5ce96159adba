"""Small tables of ids as NumPy arrays, and their joins.

An SQL statement costs a millisecond or more before it reads a row, and a binary search costs
microseconds. Whatever would give more than `MOST_ROWS` rows gives None, and is left to SQL.
"""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from plantledger.ledger import Database, TempTable

Ids: TypeAlias = NDArray[np.int32]
Pairs: TypeAlias = NDArray[np.int64]
"""Two ids in each number, so that sorting the numbers sorts by the first and then the second."""
Positions: TypeAlias = NDArray[np.intp]

MOST_ROWS = 250_000
UNBOUND = -(2**31)
_INLINE_ROWS = 100
_LONGEST_WALK = 200


def paired(first: Ids | int, second: Ids | int) -> Pairs:
    return np.asarray(first, np.int64) << 32 | np.asarray(second, np.int64) & 0xFFFFFFFF


def firsts(pairs: Pairs) -> Ids:
    return (pairs >> 32).astype(np.int32)


def seconds(pairs: Pairs) -> Ids:
    return pairs.astype(np.int32)


class Found(NamedTuple):
    """For each row that was looked up, where its matches start in some order, and their number."""

    starts: Positions
    counts: Positions
    read: Callable[[str, Positions], Ids]
    """Gives a column's values at positions in that order."""


def search(pairs: Pairs, first: Ids | int, second: Ids | int | None) -> tuple[Positions, Positions]:
    """The start and length of each run of sorted `pairs` with these ids. None matches any."""
    wanted = paired(first, 0 if second is None else second)
    order = wanted.argsort()  # Searching in order is several times quicker, as it stays in cache.
    wanted = wanted[order]
    low = pairs.searchsorted(wanted)
    high = pairs.searchsorted(wanted | 0xFFFFFFFF if second is None else wanted, "right")
    starts, counts = np.empty_like(low), np.empty_like(low)
    starts[order], counts[order] = low, high - low
    return starts, counts


class Count(NamedTuple):
    """Of the values in a column, or with none, of the rows."""

    column: str | None
    distinct: bool


class Searchable(Protocol):
    def whole(self) -> "Arrays | None": ...

    def find(self, rows: "Arrays", keys: Sequence[str]) -> Found | None:
        """Look up each of `rows` by one or two columns that both sides always bind."""


class Arrays:
    """In an f-string it is a table or a bracketed query. A column of counts has 64 bits."""

    def __init__(self, db: Database, columns: Mapping[str, Ids], size: int) -> None:
        self.db = db
        self.columns = columns
        self.size = size
        self._sorted: dict[tuple[str, ...], tuple[Pairs, Positions]] = {}

    @classmethod
    def listed(cls, db: Database, lists: Mapping[str, Sequence[int | None]], size: int) -> Self:
        columns = {
            name: np.array([UNBOUND if id is None else id for id in ids], np.int32)
            for name, ids in lists.items()
        }
        return cls(db, columns, size)

    @classmethod
    def fetched(cls, db: Database, table: object, names: Collection[str]) -> Self | None:
        values = ", ".join(f"coalesce({name}, {UNBOUND})::INTEGER AS {name}" for name in names)
        columns = db.arrays(f"SELECT {values} FROM {table} LIMIT {MOST_ROWS + 1}")
        size = len(next(iter(columns.values())))
        return cls(db, columns, size) if size <= MOST_ROWS else None

    def __str__(self) -> str:
        return self._sql

    @cached_property
    def _sql(self) -> str:
        if not self.columns:
            return f"(SELECT true AS unit FROM range({self.size}))"
        if self.size > _INLINE_ROWS:
            return self.with_texts({})
        lists = (
            f"unnest('{json.dumps(self.values(name))}'::JSON::INT{values.itemsize}[]) AS {name}"
            for name, values in self.columns.items()
        )
        return f"(SELECT {', '.join(lists)})"

    def with_texts(self, texts: Mapping[str, Sequence[str | None]]) -> str:
        """A bracketed query with its columns and these."""
        arrays = {**self.columns, **{name: np.array(each, object) for name, each in texts.items()}}
        items = [f"{name}::VARCHAR AS {name}" for name in texts]
        for name in self.columns:
            is_certain = self.count(name) == self.size
            items.append(name if is_certain else f"nullif({name}, {UNBOUND}) AS {name}")
        view = TempTable(self.db, "arrays").view(arrays, self.size)
        return f"(SELECT {', '.join(items)} FROM {view})"

    def count(self, name: str) -> int:
        """The number of rows that bind a column."""
        return int(np.count_nonzero(self.columns[name] != UNBOUND))

    def values(self, name: str) -> list[int | None]:
        ids: list[int | None] = self.columns[name].tolist()
        return [None if id == UNBOUND else id for id in ids] if UNBOUND in ids else ids

    def whole(self) -> Self:
        return self

    def renamed(self, names: Mapping[str, str]) -> "Arrays":
        """With the keys of `names` as its columns, each with the values of an old one."""
        return Arrays(self.db, {new: self.columns[old] for new, old in names.items()}, self.size)

    def taken(self, rows: Positions) -> "Arrays":
        return Arrays(self.db, {name: ids[rows] for name, ids in self.columns.items()}, len(rows))

    def distinct(self) -> "Arrays":
        """It must have one or two columns."""
        pairs, order = self._sorted_by(list(self.columns))
        return self.taken(order[_is_new(pairs)])

    def counted(self, keys: Sequence[str], counts: Mapping[str, Count]) -> "Arrays":
        """A row for each value of up to two `keys`, with a new column for each of `counts`."""
        groups, group_of = Arrays(self.db, {}, 1), np.zeros(self.size, np.int32)
        if keys:
            pairs, order = self._sorted_by(keys)
            is_first = _is_new(pairs)
            groups = self.renamed({key: key for key in keys}).taken(order[is_first])
            group_of[order] = is_first.cumsum() - 1
        columns: dict[str, NDArray[Any]] = dict(groups.columns)
        for name, (column, distinct) in counts.items():
            members = group_of
            if column:
                is_bound = self.columns[column] != UNBOUND
                members = group_of[is_bound]
                if distinct:
                    pairs = np.sort(paired(members, self.columns[column][is_bound]))
                    members = firsts(pairs[_is_new(pairs)])
            columns[name] = np.bincount(members, minlength=groups.size).astype(np.int64)
        return Arrays(self.db, columns, groups.size)

    def find(self, rows: "Arrays", keys: Sequence[str]) -> Found:
        pairs, order = self._sorted_by(keys)
        starts, counts = search(pairs, *rows._key(keys))
        return Found(starts, counts, lambda name, positions: self.columns[name][order[positions]])

    def filtered(self, other: Searchable, keys: Sequence[str], *, anti: bool) -> "Arrays | None":
        """The rows that have a match in `other`, or if `anti`, that have none."""
        found = other.find(self, keys)
        return found and self.taken(np.flatnonzero((found.counts == 0) == anti))

    def joined(
        self, other: Searchable, keys: Sequence[str], names: Collection[str], *, outer: bool = False
    ) -> "Arrays | None":
        """It takes the columns `names` from itself where it has them, and else from `other`."""
        if not (found := other.find(self, keys)):
            return None
        counts = np.maximum(found.counts, 1) if outer else found.counts
        if (size := int(counts.sum())) > MOST_ROWS:
            return None
        own = np.arange(self.size).repeat(counts)
        if self.columns.keys() >= set(names):
            return self.renamed({name: name for name in names}).taken(own)
        theirs = np.arange(size) + (found.starts - (counts.cumsum() - counts))[own]
        matched = found.counts[own] > 0 if outer else slice(None)
        columns = {}
        for name in names:
            if name in self.columns:
                columns[name] = self.columns[name][own]
            else:
                values = found.read(name, theirs[matched])
                columns[name] = np.full(size, UNBOUND, values.dtype)
                columns[name][matched] = values
        return Arrays(self.db, columns, size)

    def closed(self, edges: Searchable, origin: str, node: str, onward: str) -> "Arrays | None":
        """Its pairs of `origin` and `node`, and all that edges from `node` to `onward` lead to."""
        seen, reached = np.empty(0, np.int64), paired(self.columns[origin], self.columns[node])
        for _ in range(_LONGEST_WALK):
            reached.sort()
            places = seen.searchsorted(reached)
            is_new = _is_new(reached) & (places == seen.searchsorted(reached, "right"))
            if not is_new.any():
                return Arrays(self.db, {origin: firsts(seen), node: seconds(seen)}, len(seen))
            new = reached[is_new]
            seen = np.insert(seen, places[is_new], new)
            front = Arrays(self.db, {origin: firsts(new), node: seconds(new)}, len(new))
            if len(seen) > MOST_ROWS or not (step := front.joined(edges, [node], [origin, onward])):
                break
            reached = paired(step.columns[origin], step.columns[onward])
        return None

    def _key(self, names: Sequence[str]) -> tuple[Ids, Ids | int]:
        return self.columns[names[0]], self.columns[names[1]] if len(names) > 1 else 0

    def _sorted_by(self, names: Sequence[str]) -> tuple[Pairs, Positions]:
        if (key := tuple(names)) not in self._sorted:
            pairs = paired(*self._key(names))
            order = pairs.argsort()
            self._sorted[key] = pairs[order], order
        return self._sorted[key]


def _is_new(pairs: Pairs) -> NDArray[np.bool_]:
    """Whether each of these sorted pairs differs from the one before."""
    is_new = np.ones(len(pairs), np.bool_)
    is_new[1:] = pairs[1:] != pairs[:-1]
    return is_new
