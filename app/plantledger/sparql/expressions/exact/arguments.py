"""Reads a function's arguments as the types that it needs."""

from typing import TypeVar

from plantledger.rdf import numbers
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import XSD, Term, datatype
from plantledger.rdf.values import FALSE, TRUE, String, value_of

T = TypeVar("T")


class ExpressionError(Exception):
    """SPARQL's error value. It makes a FILTER fail, and leaves a BIND's variable unbound."""


def require(condition: object) -> None:
    if not condition:
        raise ExpressionError


def read(term: Term, expected: type[T]) -> T:
    value = value_of(term)
    if not isinstance(value, expected):
        raise ExpressionError
    return value


def simple(term: Term) -> str:
    """The text of a string that has no language tag."""
    string = read(term, String)
    require(not string.language)
    return string.text


def truth(term: Term | None) -> bool | None:
    """The effective boolean value, or None if it has none."""
    if term is None:
        return None
    if term in (TRUE, FALSE):
        return term == TRUE
    match value_of(term):
        case bool(value):
            return value
        case String(text):
            return bool(text)
        case Number(_, number):
            return number == number and number != 0
    return False if datatype(term) in (*numbers.TYPES, XSD.boolean) else None
