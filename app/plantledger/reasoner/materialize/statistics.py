"""What is known of the facts without asking the ledger, so that a rule that cannot fire is free.

Both records may name things that have since gone, and never miss one that is there.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Set
from typing import NamedTuple

# A property's id, negative for a lemma; then for rdf:type the class's id, and otherwise 0.
Kind = tuple[int, int]

# In a kind, stands for the classes that a tally did not tell apart.
UNTOLD = -1
ANY_FACT: Kind = (0, 0)
ANY_LEMMA: Kind = (0, 1)

MOST_TERMS = 500


class Entry(NamedTuple):
    step: int
    kind: Kind
    size: int


class Census:
    """The steps that gave facts of each kind, and how many."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._steps: defaultdict[Kind, Counter[int]] = defaultdict(Counter)
        self.kinds: set[Kind] = set()
        self.add(entries)

    def add(self, entries: Iterable[Entry]) -> None:
        for step, kind, size in entries:
            self.kinds.add(kind)
            for wider in {kind, (kind[0], 0), ANY_FACT if kind[0] > 0 else ANY_LEMMA}:
                self._steps[wider][step] += size

    def has(self, kinds: Set[Kind]) -> bool:
        return not self._steps.keys().isdisjoint(kinds)

    def steps(self, kinds: Set[Kind]) -> set[int]:
        return set().union(*(self._steps[kind] for kind in self._steps.keys() & kinds))

    def size(self, kinds: Set[Kind], after: int) -> int:
        counts = (self._steps[kind].items() for kind in self._steps.keys() & kinds)
        return sum(size for each in counts for step, size in each if step > after)


class Ends:
    """The subjects and the objects of each kind of axiom, where they are few."""

    def __init__(self, noted: Iterable[tuple[int, int, str, list[int] | None]] = ()) -> None:
        self._terms = {
            ((p, c), place): None if terms is None else set(terms) for p, c, place, terms in noted
        }

    def noted(self) -> list[tuple[int, int, str, list[int] | None]]:
        return [
            (*kind, place, None if terms is None else list(terms))
            for (kind, place), terms in self._terms.items()
        ]

    def add(self, kind: Kind, place: str, more: Iterable[int]) -> None:
        if (terms := self._terms.setdefault((kind, place), set())) is not None:
            terms.update(more)
            if len(terms) > MOST_TERMS:
                self._terms[kind, place] = None

    def get(self, kind: Kind, place: str) -> Set[int] | None:
        """None if they are too many to list."""
        return self._terms.get((kind, place), frozenset())
