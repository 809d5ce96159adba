"""Data ranges: a datatype's values within some bounds, as OWL's facets describe them.

A test is true only if that is known. Times with and without a zone, say, may not compare.
"""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from plantledger.rdf import datatypes, xsd
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import OWL, RDFS, XSD, Term, is_literal, lexical, literal
from plantledger.rdf.values import order, value_of

BOUNDING_FACETS = (XSD.minInclusive, XSD.minExclusive, XSD.maxInclusive, XSD.maxExclusive)

_REALS = (OWL.real, OWL.rational)
_SIGNED: Mapping[Term, tuple[Term, int]] = {
    XSD.nonNegativeInteger: (XSD.minInclusive, 0),
    XSD.positiveInteger: (XSD.minInclusive, 1),
    XSD.nonPositiveInteger: (XSD.maxInclusive, 0),
    XSD.negativeInteger: (XSD.maxInclusive, -1),
}


class Bound(NamedTuple):
    facet: Term
    limit: Term

    @classmethod
    def integral(cls, facet: Term, limit: int) -> "Bound":
        return cls(facet, literal(f"{Decimal(limit):f}", XSD.integer))

    @property
    def is_lower(self) -> bool:
        return self.facet in (XSD.minInclusive, XSD.minExclusive)

    @property
    def is_inclusive(self) -> bool:
        return self.facet in (XSD.minInclusive, XSD.maxInclusive)

    def admits(self, value: Term) -> bool | None:
        """None if the two do not compare."""
        side = order(value_of(value), value_of(self.limit))
        if side is None:
            return None
        return (side > 0 if self.is_lower else side < 0) or (side == 0 and self.is_inclusive)

    def implies(self, other: "Bound") -> bool:
        if self.is_lower != other.is_lower:
            return False
        same_limit = order(value_of(self.limit), value_of(other.limit)) == 0
        return bool(other.admits(self.limit)) or (same_limit and not self.is_inclusive)

    def excludes(self, other: "Bound") -> bool:
        refusals = self.admits(other.limit), other.admits(self.limit)
        return self.is_lower != other.is_lower and False in refusals

    def on_integers(self) -> "Bound":
        """The inclusive bound that admits the same integers."""
        number = value_of(self.limit)
        if not isinstance(number, Number) or not math.isfinite(number.value):
            return self
        down, up = math.floor(number.value), math.ceil(number.value)
        if self.is_lower:
            return Bound.integral(XSD.minInclusive, up if self.is_inclusive else down + 1)
        return Bound.integral(XSD.maxInclusive, down if self.is_inclusive else up - 1)


@dataclass(frozen=True)
class DataRange:
    """`datatype` is owl:Nothing for what two disjoint datatypes have in common."""

    datatype: Term = RDFS.Literal
    bounds: tuple[Bound, ...] = ()

    @staticmethod
    @lru_cache(maxsize=4096)
    def read(term: Term) -> "DataRange":
        """From a datatype's IRI, or from a range's `term`."""
        if is_literal(term):
            datatype, bounds = json.loads(lexical(term))
            return DataRange(datatype, tuple(Bound(*each) for each in bounds))
        if term not in xsd.INTEGERS:
            return DataRange(term)
        limits = [_SIGNED[term]] if term in _SIGNED else []
        if span := xsd.INTEGERS[term].bounds:
            limits = [(XSD.minInclusive, span.start), (XSD.maxInclusive, span.stop - 1)]
        return DataRange(XSD.integer, tuple(Bound.integral(*each) for each in limits))

    @property
    def term(self) -> Term:
        return literal(json.dumps([self.datatype, self.bounds]))

    @property
    def is_empty(self) -> bool:
        clash = any(one.excludes(other) for one in self.bounds for other in self.bounds)
        return clash or self.datatype == OWL.Nothing

    def contains(self, value: Term) -> bool:
        return datatypes.is_in(value, self.datatype) and all(b.admits(value) for b in self.bounds)

    def excludes(self, value: Term) -> bool:
        broken = any(bound.admits(value) is False for bound in self.bounds)
        return broken or datatypes.is_outside(value, self.datatype)

    def is_within(self, other: "DataRange") -> bool:
        return _is_part(self.datatype, other.datatype) and all(
            any(own.implies(bound) for own in self.bounds) for bound in other.bounds
        )

    def intersection(self, other: "DataRange") -> "DataRange | None":
        """None if no one datatype stands for what theirs have in common."""
        if _is_part(self.datatype, other.datatype):
            datatype = self.datatype
        elif _is_part(other.datatype, self.datatype):
            datatype = other.datatype
        elif _primitive(self.datatype) != _primitive(other.datatype):
            return DataRange(OWL.Nothing)
        else:
            return None
        bounds: Iterable[Bound] = (*self.bounds, *other.bounds)
        if datatype == XSD.integer:
            bounds = map(Bound.on_integers, bounds)
        return DataRange(datatype, _tightest(bounds))


def is_built_in(datatype: Term) -> bool:
    return datatype in xsd.DATATYPES or datatype in (*_REALS, RDFS.Literal)


def _primitive(datatype: Term) -> Term:
    known = xsd.DATATYPES.get(XSD.decimal if datatype in _REALS else datatype)
    return known.primitive if known else datatype


def _is_part(part: Term, whole: Term) -> bool:
    if part == OWL.Nothing or whole in (part, RDFS.Literal):
        return True
    if part in _REALS:
        return whole == OWL.real
    return _primitive(part) == (XSD.decimal if whole in _REALS else whole)


def _tightest(bounds: Iterable[Bound]) -> tuple[Bound, ...]:
    kept: list[Bound] = []
    for bound in sorted(set(bounds)):
        if not any(each.implies(bound) for each in kept):
            kept = [*(each for each in kept if not bound.implies(each)), bound]
    return tuple(kept)
