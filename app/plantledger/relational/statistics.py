"""Counts of triples per predicate and per class, from which joins are ordered.

They are measured again only after a large change, so they may be a little out of date.
"""

from collections.abc import Iterable
from typing import NamedTuple, Self

from plantledger.ledger import Database
from plantledger.relational.datasets import Dataset

_TABLE = "triple_counts"
_FREQUENT_PAIRS = 2000
_FREQUENT_FROM = 8


class Counts(NamedTuple):
    """How many triples match a pattern, and how many different terms they have in each place."""

    triples: float
    s: float
    p: float
    o: float


_UNSEEN = Counts(1, 1, 1, 1)


class Statistics:
    """Has the counts of each predicate, and of the most frequent pairs of predicate and object."""

    def __init__(self, rows: Iterable[tuple[int, int | None, int, int, int]]) -> None:
        self._predicates: dict[int, Counts] = {}
        self._frequent: dict[int, dict[int, int]] = {}
        for p, o, triples, subjects, objects in rows:
            if o is None:
                self._predicates[p] = Counts(triples, subjects, 1, objects)
            else:
                self._frequent.setdefault(p, {})[o] = triples
        each = self._predicates.values() or [_UNSEEN]
        self.total = Counts(
            sum(c.triples for c in each), max(c.s for c in each), len(each), sum(c.o for c in each)
        )
        self._usual = {p: self._usual_per_object(p) for p in self._predicates}

    @classmethod
    def measured(cls, db: Database, dataset: Dataset) -> Self:
        return cls(db.rows(_counting(dataset)))

    @classmethod
    def stored(cls, db: Database) -> Self:
        return cls(db.rows(f"FROM {_TABLE}"))

    def estimate(self, s: int | None, p: int | None, o: int | None) -> Counts:
        """For a triple pattern, in which None is a variable."""
        counts = self.total if p is None else self._predicates.get(p, _UNSEEN)
        triples = counts.triples
        if o is not None:
            triples = self._with_object(p, o)
        if s is not None:
            triples /= counts.s
        triples = max(triples, 1)
        subjects = triples if s is None and o is not None else min(counts.s, triples)
        objects = triples if o is None and s is not None else min(counts.o, triples)
        return Counts(triples, subjects, min(counts.p, triples), objects)

    def _with_object(self, p: int | None, o: int) -> float:
        if p is None:
            frequent = sum(objects.get(o, 0) for objects in self._frequent.values())
            return frequent or self.total.triples / self.total.o
        return self._frequent.get(p, {}).get(o) or self._usual.get(p, 1)

    def _usual_per_object(self, p: int) -> float:
        """The mean number of triples for an object that is not among the frequent ones."""
        counts, frequent = self._predicates[p], self._frequent.get(p, {})
        return (counts.triples - sum(frequent.values())) / max(counts.o - len(frequent), 1)


def store(db: Database, dataset: Dataset) -> None:
    """Measure a dataset, for `Statistics.stored`."""
    db.execute(f"CREATE OR REPLACE TABLE {_TABLE} AS {_counting(dataset)}")


def _counting(dataset: Dataset) -> str:
    return f"""
        WITH pairs AS MATERIALIZED (SELECT p, o, count(*) AS triples FROM {dataset} GROUP BY ALL)
        SELECT p, NULL::INTEGER AS o, triples, greatest(least(subjects, triples), 1) AS subjects,
               objects
        FROM (SELECT p, sum(triples)::BIGINT AS triples, count(*) AS objects FROM pairs GROUP BY p)
        JOIN (SELECT p, approx_count_distinct(s) AS subjects FROM {dataset} GROUP BY p) USING (p)
        UNION ALL (
            SELECT p, o, triples, triples, 1 FROM pairs WHERE triples >= {_FREQUENT_FROM}
            ORDER BY triples DESC, p, o LIMIT {_FREQUENT_PAIRS}
        )
    """
