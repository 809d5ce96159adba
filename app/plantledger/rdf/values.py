"""The value of a literal as SPARQL sees it, and the canonical form in which a value is shown.

`datatypes.py` has OWL's view, in which an integer is a decimal and a time's zone is no part of it.
"""

import math
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from plantledger.rdf import numbers, times, xsd
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import XSD, Term, datatype, language, lexical, literal
from plantledger.rdf.times import Duration, Moment

TRUE = literal("true", XSD.boolean)
FALSE = literal("false", XSD.boolean)
VALUED = frozenset(
    {*numbers.TYPES, *times.LAYOUTS, *times.DURATIONS, XSD.dateTimeStamp, XSD.boolean}
)
"""The datatypes, other than strings, whose literals have a value."""
_LONGEST_CACHED = 200
_LONGEST_TIME = 1000


class String(NamedTuple):
    """`language` is in lower case, and empty for an xsd:string."""

    text: str
    language: str = ""


Value: TypeAlias = bool | Number | String | Moment | Duration


def value_of(term: Term) -> Value | None:
    """None for an IRI, a blank node, an ill-formed literal or one of another datatype."""
    return _cached_value(term) if len(term) <= _LONGEST_CACHED else _value(term)


def _value(term: Term) -> Value | None:
    if term[0] != '"':
        return None
    if term[-1] != ">":
        return String(lexical(term), (language(term) or "").lower())
    return parse(lexical(term), str(datatype(term)))


_cached_value = lru_cache(maxsize=8192)(_value)


def parse(text: str, kind: Term) -> Value | None:
    """The value of a lexical form of one of the `VALUED` datatypes."""
    if kind not in VALUED or not xsd.is_well_formed(kind, text):
        return None
    if kind in numbers.TYPES:
        return Number.parse(text, numbers.TYPES[kind])
    if kind == XSD.boolean:
        return text in ("true", "1")
    if len(text) > _LONGEST_TIME:
        return None
    if kind in times.DURATIONS:
        return Duration.parse(text, kind)
    return Moment.parse(text, xsd.DATATYPES[kind].primitive)


def order(a: Value | None, b: Value | None) -> float | None:
    """-1, 0 or 1; NaN if either is NaN; None if the two do not compare."""
    match a, b:
        case Number(), Number():
            type = max(a.type, b.type)
            x, y = a.promoted(type).value, b.promoted(type).value
            return -1 if x < y else 1 if x > y else 0 if x == y else math.nan
        case String(), String() if a.language == b.language:
            return (a > b) - (a < b)
        case bool(), bool():
            return a - b
        case Moment(), Moment() if a.datatype == b.datatype:
            return a.compare(b)
        case Duration(), Duration():
            return a.compare(b)
    return None


def term_of(value: Value) -> Term:
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, String):
        return literal(value.text, language=value.language)
    return f'"{value}"^^{value.datatype}'


def canonical_form(term: Term) -> Term:
    """`"007"^^xsd:int` gives `"7"^^xsd:integer`. A term with no value stays as it is."""
    if term[0] != '"' or term[-1] == '"':
        return term
    value = value_of(term)
    return term if value is None else term_of(value)
