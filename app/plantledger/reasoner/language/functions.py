"""The built-in functions that a rule may call, by IRI, as a whole FILTER or BIND.

These and any that the `Reasoner` is given take terms as they were written. A test returns a bool;
any other returns a term, or None if it has no value. Equal arguments must give equal results.
"""

import hashlib
from collections.abc import Mapping

from plantledger.rdf import datatypes
from plantledger.rdf.data_ranges import Bound, DataRange, is_built_in
from plantledger.rdf.terms import PL, Term, literal
from plantledger.reasoner.language.rules import Function


def same_value(left: Term, right: Term) -> bool:
    return (datatypes.canonical(left) or left) == (datatypes.canonical(right) or right)


def key(*parts: Term) -> Term:
    """A hash of the parts' values, so that rules can compare several values in one join."""
    values = "\n".join(datatypes.canonical(part) or part for part in parts)
    return literal(hashlib.blake2b(values.encode(), digest_size=16).hexdigest())


def facet_range(facet: Term, limit: Term) -> Term:
    return DataRange(bounds=(Bound(facet, limit),)).term


def common_range(one: Term, other: Term) -> Term | None:
    common = DataRange.read(one).intersection(DataRange.read(other))
    return common.term if common else None


def in_range(value: Term, range: Term) -> bool:
    return DataRange.read(range).contains(value)


def outside_range(value: Term, range: Term) -> bool:
    return DataRange.read(range).excludes(value)


def within_range(narrow: Term, wide: Term) -> bool:
    return DataRange.read(narrow).is_within(DataRange.read(wide))


def is_empty_range(range: Term) -> bool:
    return DataRange.read(range).is_empty


BUILT_IN: Mapping[Term, Function] = {
    PL.canonical: datatypes.canonical,
    PL.inDatatype: datatypes.is_in,
    PL.outsideDatatype: datatypes.is_outside,
    PL.sameValue: same_value,
    PL.key: key,
    PL.isDataRange: is_built_in,
    PL.facetRange: facet_range,
    PL.commonRange: common_range,
    PL.inRange: in_range,
    PL.outsideRange: outside_range,
    PL.withinRange: within_range,
    PL.isEmptyRange: is_empty_range,
}
