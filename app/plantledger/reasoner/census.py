"""Which kinds of fact there are, and since when, so that rules that cannot fire cost nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

# A property's id, negative for a lemma; and for rdf:type the class's id, if rules name it, or 0.
Kind = tuple[int, int]

ANY_FACT: Kind = (0, 0)
ANY_LEMMA: Kind = (0, 1)


class Entry(NamedTuple):
    step: int
    kind: Kind
    size: int


class Census:
    """The steps that gave facts of each kind, in order. It may name kinds that have gone."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self._steps: defaultdict[Kind, list[int]] = defaultdict(list)
        self.kinds: set[Kind] = set()
        self.add(entries)

    def add(self, entries: Iterable[Entry]) -> None:
        for step, kind, _ in sorted(entries):
            self.kinds.add(kind)
            for wider in (kind, (kind[0], 0), ANY_FACT if kind[0] > 0 else ANY_LEMMA):
                if self._steps[wider][-1:] != [step]:
                    self._steps[wider].append(step)

    def __contains__(self, kind: Kind) -> bool:
        return kind in self._steps

    def steps(self, kind: Kind) -> list[int]:
        return self._steps.get(kind, [])
