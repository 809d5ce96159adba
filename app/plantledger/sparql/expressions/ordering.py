"""The order of ORDER BY, MIN and MAX (SPARQL 1.1 Query, 15.1), as sort keys.

Unbound comes first, then blank nodes, IRIs, each family of `_FAMILIES` by value, and all other
literals by lexical form.
"""

import math
from decimal import Decimal

from plantledger.ledger import functions
from plantledger.rdf import numbers, times
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import XSD, Term, datatype
from plantledger.rdf.times import Duration, Moment
from plantledger.rdf.values import value_of
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.native import numbers as native_numbers
from plantledger.sparql.expressions.native import times as native_times
from plantledger.sparql.expressions.native.operands import is_typed, matches, when
from plantledger.sparql.expressions.scope import FEW_ROWS, Kind, Scope, Value

_FAMILIES = (
    tuple(numbers.TYPES),
    (XSD.boolean,),
    (XSD.dateTime, XSD.dateTimeStamp, XSD.date),
    *((each,) for each in times.LAYOUTS if each not in (XSD.dateTime, XSD.date)),
    times.DURATIONS,
)
_RANKS = {each: rank for rank, family in enumerate(_FAMILIES, 3) for each in family}
_OTHER = len(_FAMILIES) + 3


def sort_keys(value: Value, scope: Scope) -> list[str]:
    """SQL to sort by, in turn. NULL comes first."""
    term = value.sql
    if value.kind is Kind.RESOURCE:
        return [term_sql.is_iri(term), f"rtrim({term}, '>')"]
    if value.kind is not Kind.TERM:
        return [term]
    typed = f"call_python('sort key', {term}, [])::DOUBLE[]"
    if scope.rows > FEW_ROWS:
        number = f"[{_RANKS[XSD.double]}, {native_numbers.double_of(term)}, 0]"
        seconds = f"{native_times.instant_of(term).sql} / {native_times.MICROSECONDS}"
        is_date = matches(term, *native_times.PATTERNS.values())
        typed = when(is_date, f"[{_RANKS[XSD.date]}, {seconds}, 0]", typed)
        typed = when(matches(term, native_numbers.FAITHFUL), number, typed)
    position = f"""CASE WHEN {term_sql.is_blank(term)} THEN [1]
        WHEN {term_sql.is_iri(term)} THEN [2] WHEN ends_with({term}, '>') THEN {typed}
        WHEN {term} IS NOT NULL THEN [{_OTHER}] END"""
    return [position, term_sql.lexical(term), term_sql.suffix(term)]


def join_key(value: Value) -> str:
    """A key for a hash join: values that are `=` have the same one, and so may a few others."""
    term = value.term
    is_number = matches(term, native_numbers.FAITHFUL, native_numbers.APPROXIMATE)
    magnitude = when(
        is_number, native_numbers.double_of(term), f"call_python('join key', {term}, [])::DOUBLE"
    )
    # A decimal equals the float that it rounds to. Adding 0 makes -0 the same as 0.
    rounded = f"coalesce(TRY_CAST({magnitude} AS FLOAT) + 0, 'inf')::VARCHAR"
    return when(is_typed(term), rounded, f"lower({term})")


def _magnitude(term: Term) -> Decimal | float | None:
    match value_of(term):
        case Number(_, number):
            return number
        case bool(truth):
            return float(truth)
        case Moment() as moment:
            return times.decimal_seconds(moment.instant)
        case Duration() as duration:
            return times.decimal_seconds(duration.ends()[0])
    return None


def _sort_key(term: Term, _: object) -> str:
    """The rank, the nearest double, and what that leaves of a long number."""
    if (magnitude := _magnitude(term)) is None:
        return f"[{_OTHER}]"
    nearest, rest = float(magnitude), 0.0
    if isinstance(magnitude, Decimal) and math.isfinite(nearest):
        rest = float(magnitude - Decimal(repr(nearest)))
    return str([_RANKS[str(datatype(term))], nearest, rest])


def _join_key(term: Term, _: object) -> str:
    magnitude = _magnitude(term)
    return repr(hash(term) % 2**24 if magnitude is None else float(magnitude))


functions.register("sort key", _sort_key)
functions.register("join key", _join_key)
