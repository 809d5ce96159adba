"""Comparison and arithmetic (SPARQL 1.1 Query, 17.3), extended to all times and durations."""

import math
import operator
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_DOWN, ROUND_HALF_UP, Decimal
from fractions import Fraction

from plantledger.rdf import numbers
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import XSD, Term, is_literal, language
from plantledger.rdf.times import Duration, Moment, decimal_seconds
from plantledger.rdf.values import Value, order, value_of
from plantledger.sparql.expressions.exact.arguments import ExpressionError, read, require

ORDERINGS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ON_A_TIMELINE = (XSD.dateTime, XSD.date, XSD.time)


def equal(a: Term, b: Term) -> bool:
    """Values of two kinds are unequal. Comparing a literal with no value may be an error."""
    x, y = value_of(a), value_of(b)
    if x is None or y is None:
        require(a == b or not is_literal(a) or not is_literal(b) or language(a) or language(b))
        return a == b
    match x, y:
        case Number(), Number():
            return _order(x, y) == 0
        case Moment(), Moment():
            return x.datatype == y.datatype and _order(x, y) == 0
        case Duration(), Duration():
            return (x.months, x.seconds) == (y.months, y.seconds)
    return x == y


def compare(symbol: str, a: Term, b: Term) -> bool:
    return ORDERINGS[symbol](_order(value_of(a), value_of(b)), 0)


def _order(a: Value | None, b: Value | None) -> float:
    if (result := order(a, b)) is None:
        raise ExpressionError
    return result


def arithmetic(symbol: str, a: Term, b: Term | None = None) -> Value:
    x, y = value_of(a), b and value_of(b)
    match x, symbol, y:
        case Number(), _, Number():
            return numbers.calculate(x, symbol, y)
        case Number() | Duration(), "+", None if b is None:
            return x
        case Number(type, value), "-", None if b is None:
            return Number(type, value.copy_negate() if isinstance(value, Decimal) else -value)
        case Duration(), "-", None if b is None:
            return -x
        case Duration(), "+" | "-", Duration():
            return x + (y if symbol == "+" else -y)
        case Moment(), "+" | "-", Duration():
            return _moved(x, y if symbol == "+" else -y)
        case Duration(), "+", Moment():
            return _moved(y, x)
        case Moment(), "-", Moment() if x.datatype == y.datatype in _ON_A_TIMELINE:
            require((x.zone is None) == (y.zone is None))
            return Duration(XSD.dayTimeDuration, seconds=x.instant - y.instant)
        case Duration(), "*" | "/", Number():
            return _scaled(x, symbol, y)
        case Number(), "*", Duration():
            return _scaled(y, symbol, x)
        case Duration(), "/", Duration() if x.datatype == y.datatype:
            return numbers.calculate(_length(x), "/", _length(y))
    raise ExpressionError


def _moved(moment: Moment, duration: Duration) -> Moment:
    require(moment.datatype in _ON_A_TIMELINE and (moment.has("month") or not duration.months))
    return moment + duration


def _length(duration: Duration) -> Number:
    """In months or in seconds. An xsd:duration may mix them, so it has no length."""
    require(duration.datatype != XSD.duration)
    return Number(numbers.DECIMAL, duration.months + decimal_seconds(duration.seconds))


def _scaled(duration: Duration, symbol: str, factor: Number) -> Duration:
    require(math.isfinite(factor.value))
    exact = Number.parse(str(factor), numbers.DECIMAL)
    length = numbers.calculate(_length(duration), symbol, exact)
    require(-1e100 < length.value < 1e100)
    if duration.datatype == XSD.yearMonthDuration:
        return Duration(duration.datatype, months=int(_whole(length, None).value))
    return Duration(duration.datatype, seconds=Fraction(length.value))


def _whole(number: Number, rounding: str | None) -> Number:
    """With no `rounding`, the nearest whole number; a half goes towards positive infinity."""
    rounding = rounding or (ROUND_HALF_UP if number.value > 0 else ROUND_HALF_DOWN)
    return Number(number.type, Decimal(number.value).to_integral_value(rounding)).promoted(
        number.type
    )


def ceiling(term: Term) -> Number:
    return _whole(read(term, Number), ROUND_CEILING)


def floor(term: Term) -> Number:
    return _whole(read(term, Number), ROUND_FLOOR)


def nearest(term: Term) -> Number:
    return _whole(read(term, Number), None)


def absolute(term: Term) -> Number:
    type, value = read(term, Number)
    return Number(type, value.copy_abs() if isinstance(value, Decimal) else abs(value))
