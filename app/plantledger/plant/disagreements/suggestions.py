"""Finds the listed tag that a stray name probably means, without comparing it with all."""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from plantledger.readers.plant.names import key

_NEIGHBOURS = 4
_MOST_CANDIDATES = 50
_ALIKE = 0.7
_PART = re.compile(r"\d+|[^\W\d_]+")


class Suggestion(NamedTuple):
    """It `is_fuller` if it has each part of the name, as 20-P-4712A has those of P-4712."""

    is_fuller: bool
    likeness: float
    name: str


class TagIndex:
    """A name's candidates have its longest number, or begin or end much as it does."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {key(name): name for name in sorted(names)}
        self._forwards = sorted(self._names)
        self._backwards = sorted(each[::-1] for each in self._names)
        self._by_number = defaultdict(list)
        for each, name in self._names.items():
            self._by_number[_number(name)].append(each)

    def similar(self, name: str) -> list[Suggestion]:
        """The best first."""
        own, parts = key(name), _parts(name)
        candidates = {
            *self._by_number.get(_number(name), [])[:_MOST_CANDIDATES],
            *_around(self._forwards, own),
            *(each[::-1] for each in _around(self._backwards, own[::-1])),
        }
        rated = (
            Suggestion(
                len(parts) > 1 and _is_run_of(parts, _parts(self._names[each])),
                SequenceMatcher(None, own, each).ratio(),
                self._names[each],
            )
            for each in sorted(candidates)
        )
        alike = (each for each in rated if each.is_fuller or each.likeness >= _ALIKE)
        return sorted(alike, key=lambda each: (not each.is_fuller, -each.likeness))


def area(name: str) -> str:
    """Its first part, which in most plants is the unit or area."""
    return next(iter(_parts(name)), "")


def _parts(name: str) -> list[str]:
    return [part.lstrip("0") for part in _PART.findall(name.upper())]


def _is_run_of(parts: list[str], others: list[str]) -> bool:
    return f"-{'-'.join(parts)}-" in f"-{'-'.join(others)}-"


def _number(name: str) -> str:
    return max(filter(str.isdigit, _parts(name)), key=len, default="")


def _around(ordered: list[str], name: str) -> list[str]:
    place = bisect(ordered, name)
    return ordered[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS]
