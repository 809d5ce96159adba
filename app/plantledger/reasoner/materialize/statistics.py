"""Summaries of the closure kept in memory, by which a rule that cannot match is skipped.

Deletions do not update them. So they may list what is gone, but never miss what is there.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Set
from typing import NamedTuple

# Facts are grouped by property, and rdf:type facts also by class: (property id, class id or 0).
# A lemma's property id is negated.
FactKind = tuple[int, int]

# The class id under which a large count lumps the classes that no shipped rule names.
OTHER_CLASSES = -1
ANY_FACT: FactKind = (0, 0)
ANY_LEMMA: FactKind = (0, 1)

# `AxiomTerms` lists no more than this many terms for one position.
MOST_TERMS = 500


class KindCount(NamedTuple):
    """How many facts of one kind a step gave."""

    step: int
    kind: FactKind
    size: int


class PredicateStatistics:
    """For each kind of fact, the steps that gave such facts, and how many each gave."""

    def __init__(self, counts: Iterable[KindCount] = ()) -> None:
        self._steps: defaultdict[FactKind, Counter[int]] = defaultdict(Counter)
        self.kinds: set[FactKind] = set()
        self.add(counts)

    def add(self, counts: Iterable[KindCount]) -> None:
        for step, kind, size in counts:
            self.kinds.add(kind)
            for wider in {kind, (kind[0], 0), ANY_FACT if kind[0] > 0 else ANY_LEMMA}:
                self._steps[wider][step] += size

    def has(self, kinds: Set[FactKind]) -> bool:
        return not self._steps.keys().isdisjoint(kinds)

    def steps(self, kinds: Set[FactKind]) -> set[int]:
        return set().union(*(self._steps[kind] for kind in self._steps.keys() & kinds))

    def size(self, kinds: Set[FactKind], after: int = -1) -> int:
        by_step = (self._steps[kind].items() for kind in self._steps.keys() & kinds)
        return sum(size for each in by_step for step, size in each if step > after)


class AxiomTerms:
    """The subjects and the objects of each kind of axiom, where they are few."""

    def __init__(self, rows: Iterable[tuple[int, int, str, list[int] | None]] = ()) -> None:
        self._terms = {
            ((p, c), place): None if terms is None else set(terms) for p, c, place, terms in rows
        }

    def as_rows(self) -> list[tuple[int, int, str, list[int] | None]]:
        """In the form that the constructor takes, for saving as JSON."""
        return [
            (*kind, place, None if terms is None else list(terms))
            for (kind, place), terms in self._terms.items()
        ]

    def add(self, kind: FactKind, place: str, more: Iterable[int]) -> None:
        if (terms := self._terms.setdefault((kind, place), set())) is not None:
            terms.update(more)
            if len(terms) > MOST_TERMS:
                self._terms[kind, place] = None

    def get(self, kind: FactKind, place: str) -> Set[int] | None:
        """The terms at the place "s" or "o", or None if they are too many to list."""
        return self._terms.get((kind, place), frozenset())
