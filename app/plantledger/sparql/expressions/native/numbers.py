"""Arithmetic in SQL, on doubles, and on integers and decimals of ordinary length."""

import math
from decimal import Decimal

from plantledger.ledger import sql_text
from plantledger.rdf import numbers, xsd
from plantledger.rdf.numbers import QUOTIENT_PLACES, SMALLEST_PLAIN_QUOTIENT, Number
from plantledger.rdf.terms import XSD
from plantledger.rdf.values import value_of
from plantledger.relational import expressions as term_sql
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    Guards,
    NotNativeError,
    Numeric,
    Operand,
    all_of,
    any_of,
    is_typed,
    literal_pattern,
    matches,
    when,
)
from plantledger.sparql.expressions.scope import Kind, Value

PLACES = 12
_MOST_PLACES = 30
_WIDTH = 38

_SMALL_INT = literal_pattern(r"[+-]?\d{1,9}", XSD.int)
DOUBLES = literal_pattern(xsd.FINITE_NUMBER, XSD.double)
WHOLE = r"[+-]?\d{1,18}"
FRACTIONAL = rf"{WHOLE}(\.\d{{1,{PLACES}}})?"
INTEGERS = f"{literal_pattern(WHOLE, XSD.integer, XSD.long)}|{_SMALL_INT}"
FIXED_POINT = f"{INTEGERS}|{literal_pattern(FRACTIONAL, XSD.decimal)}"
"""The integers and decimals that leave room in a DECIMAL for arithmetic."""
FAITHFUL = "|".join(
    (
        DOUBLES,
        literal_pattern(r"[+-]?\d{1,15}", XSD.integer, XSD.long, XSD.decimal),
        literal_pattern(
            r"[+-]?(\d{1,3}\.\d{1,12}|\d{4,6}\.\d{1,9}|\d{7,9}\.\d{1,6}|\d{10,12}\.\d{1,3})",
            XSD.decimal,
        ),
        _SMALL_INT,
    )
)
"""Numbers that compare as their doubles do, since a double tells apart any of 15 digits."""
APPROXIMATE = "|".join(
    (
        literal_pattern(r"[+-]?\d{1,25}(\.\d+)?([eE][+-]?0?\d)?", XSD.float),
        literal_pattern(r"[+-]?\d{1,35}(\.\d+)?", XSD.decimal),
        literal_pattern(r"[+-]?\d{1,35}", XSD.integer),
    )
)
"""Numbers that are within a float's range, and near their doubles."""


def double_of(term: str) -> str:
    return f"TRY_CAST({term_sql.plain_lexical(term)} AS DOUBLE)"


def fixed_point_of(term: str) -> str:
    return f"TRY_CAST({term_sql.plain_lexical(term)} AS DECIMAL({_WIDTH}, {PLACES}))"


def has_datatype(term: str, datatype: str) -> str:
    return f"ends_with({term}, {sql_text(datatype)})"


def double_constant(value: Decimal | float) -> str:
    return f"'{float(value)!r}'::DOUBLE"


def numeric(guards: Guards, operand: Operand) -> Numeric:
    match operand:
        case Numeric():
            return operand
        case str() if isinstance(number := value_of(operand), Number):
            return _constant(number)
        case Value(sql, Kind.INTEGER):
            guards.assume()
            return Numeric(f"({sql})::DECIMAL({_WIDTH}, 0)", 0, f"({sql})::DOUBLE", NEVER, ALWAYS)
        case Value(sql, Kind.TERM):
            guards.require(is_typed(sql))
            guards.assume(matches(sql, FIXED_POINT, DOUBLES))
            is_double, is_decimal = (has_datatype(sql, each) for each in (XSD.double, XSD.decimal))
            exact = fixed_point_of(sql)
            return Numeric(exact, PLACES, double_of(sql), is_double, f"NOT {is_decimal}")
    raise NotNativeError


def _constant(number: Number) -> Numeric:
    if number.type is numbers.DOUBLE and math.isfinite(number.value):
        return Numeric("NULL", 0, double_constant(number.value), ALWAYS)
    whole, _, fraction = str(number).partition(".")
    if number.type > numbers.DECIMAL or len(whole + fraction) >= _WIDTH:
        raise NotNativeError
    exact = f"'{number}'::DECIMAL({_WIDTH}, {len(fraction)})"
    is_integer = ALWAYS if number.type is numbers.INTEGER else NEVER
    return Numeric(exact, len(fraction), double_constant(number.value), NEVER, is_integer)


def _result(exact: str, scale: int, double: str, is_double: str, is_integer: str) -> Numeric:
    if scale > _MOST_PLACES:
        raise NotNativeError
    # DuckDB's own cast from DECIMAL to DOUBLE does not always give the nearest.
    promoted = when(is_double, double, f"({exact})::VARCHAR::DOUBLE")
    return Numeric("NULL" if is_double == ALWAYS else exact, scale, promoted, is_double, is_integer)


def arithmetic(symbol: str, guards: Guards, *operands: Operand) -> Numeric:
    guards.assume()
    a, *rest = (numeric(guards, operand) for operand in operands)
    if not rest:
        signed = (f"({symbol} {a.exact})", a.scale, f"({symbol} {a.double})")
        return _result(*signed, a.is_double, a.is_integer)
    [b] = rest
    double, is_double = f"({a.double} {symbol} {b.double})", any_of(a.is_double, b.is_double)
    if symbol == "/":
        exact = "NULL" if is_double == ALWAYS else _quotient(a, b)
        return _result(exact, QUOTIENT_PLACES, double, is_double, NEVER)
    scale = a.scale + b.scale if symbol == "*" else max(a.scale, b.scale)
    exact = f"({a.exact} {symbol} {b.exact})"
    return _result(exact, scale, double, is_double, all_of(a.is_integer, b.is_integer))


def _quotient(a: Numeric, b: Numeric) -> str:
    """Divides whole numbers, for one place more than is kept, since `/` would give a double."""
    if max(a.scale, b.scale) > QUOTIENT_PLACES:
        raise NotNativeError
    places = QUOTIENT_PLACES + 1
    dividend, divisor = (f"replace({each.exact}::VARCHAR, '.', '')::HUGEINT" for each in (a, b))
    digits = f"({dividend} * {10 ** (places + b.scale - a.scale)} // nullif({divisor}, 0))"
    quotient = f"{digits}::DECIMAL({_WIDTH}, 0) * {Decimal(1).scaleb(-places):f}"
    plain = f"{a.exact} = 0 OR abs({a.exact}) * {1 / SMALLEST_PLAIN_QUOTIENT:f} >= abs({b.exact})"
    return when(plain, f"({quotient})::DECIMAL({_WIDTH}, {QUOTIENT_PLACES})")


def unary(function: str, guards: Guards, operand: Operand) -> Numeric:
    """SQL's `abs`, `floor` or `ceil`."""
    guards.assume()
    a = numeric(guards, operand)
    exact, scale = f"{function}({a.exact})", a.scale if function == "abs" else 0
    return _result(exact, scale, f"{function}({a.double})", a.is_double, a.is_integer)


def nearest(guards: Guards, operand: Operand) -> Numeric:
    guards.assume()
    a = numeric(guards, operand)
    # SQL rounds a half away from zero, and XPath upwards.
    double = when(f"{a.double} % 1 <> -0.5", f"round({a.double})")
    return _result(f"floor({a.exact} + 0.5)", 0, double, a.is_double, a.is_integer)


def term_of(number: Numeric) -> str:
    """NULL for a double that SQL would write with an exponent, or that is not finite."""
    double = f"regexp_extract({number.double}::VARCHAR, '^(-?\\d+\\.\\d*[1-9]$|-?\\d+)(\\.0)?$', 1)"
    exact = f"{number.exact}::VARCHAR"
    if number.scale:
        exact = f"rtrim(rtrim({exact}, '0'), '.')"
    datatype = when(number.is_integer, sql_text(XSD.integer), sql_text(XSD.decimal))
    as_double = term_sql.typed(f"nullif({double}, '')", sql_text(XSD.double))
    return f"TRY({when(number.is_double, as_double, term_sql.typed(exact, datatype))})"
