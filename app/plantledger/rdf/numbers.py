"""The values of numeric literals, and XPath's arithmetic on them."""

import math
import struct
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from enum import IntEnum
from typing import NamedTuple

from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term

EXACT = Context(prec=1000, Emax=9999, Emin=-9999)
"""For sums and products, which are rounded only beyond a thousand digits."""
QUOTIENT_PLACES = 18
SMALLEST_PLAIN_QUOTIENT = Decimal("0.001")
_QUOTIENT_DIGITS = 40


class NumericType(IntEnum):
    """An operation promotes its operands to the greater of their types."""

    INTEGER = 0
    DECIMAL = 1
    FLOAT = 2
    DOUBLE = 3

    @property
    def datatype(self) -> Term:
        return _DATATYPES[self]


INTEGER, DECIMAL, FLOAT, DOUBLE = NumericType
_DATATYPES = tuple(XSD[each.name.lower()] for each in NumericType)
TYPES = dict.fromkeys(xsd.INTEGERS, INTEGER) | {each.datatype: each for each in NumericType}


class Number(NamedTuple):
    """`value` is a Decimal for integers and decimals, and otherwise a float."""

    type: NumericType
    value: Decimal | float

    @classmethod
    def parse(cls, text: str, type: NumericType) -> "Number":
        """`text` must be well-formed."""
        return cls(type, Decimal(text)) if type < FLOAT else cls.rounded(float(text), type)

    @classmethod
    def rounded(cls, value: Decimal | float, type: NumericType) -> "Number":
        """The nearest float or double."""
        return cls(type, single_precision(float(value)) if type is FLOAT else float(value))

    @property
    def datatype(self) -> Term:
        return _DATATYPES[self.type]

    def promoted(self, type: NumericType) -> "Number":
        return Number(type, self.value) if type < FLOAT else self.rounded(self.value, type)

    def __str__(self) -> str:
        """The fewest digits that give the value, with no exponent."""
        value = self.value
        if isinstance(value, Decimal):
            return xsd.decimal_text(value)
        if not math.isfinite(value):
            return "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
        if not value:
            return f"{value:.0f}"
        if self.type is DOUBLE:
            return xsd.decimal_text(Decimal(repr(value)))
        candidates = (f"{value:.{digits}e}" for digits in range(9))
        shortest = next(each for each in candidates if single_precision(float(each)) == value)
        return xsd.decimal_text(Decimal(shortest))


def single_precision(value: float) -> float:
    try:
        return float(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def calculate(a: Number, operator: str, b: Number) -> Number:
    """`+`, `-`, `*` or `/`. Raises ArithmeticError for a decimal's division by zero or overflow."""
    type = max(a.type, b.type, DECIMAL if operator == "/" else INTEGER)
    x, y = a.promoted(type).value, b.promoted(type).value
    if isinstance(x, Decimal) and isinstance(y, Decimal):
        return Number(type, _ON_DECIMALS[operator](x, y))
    return Number.rounded(_ON_FLOATS[operator](float(x), float(y)), type)


def quotient(a: Decimal, b: Decimal) -> Decimal:
    """Rounded to 18 places. A small one, or one of finer operands, keeps at least 40 digits."""
    finest = min(int(EXACT.normalize(each).as_tuple().exponent) for each in (a, b))
    size = a.adjusted() - b.adjusted() + 1
    digits = max(_QUOTIENT_DIGITS, size + max(QUOTIENT_PLACES, -finest), len(a.as_tuple().digits))
    context = Context(min(digits + 2, EXACT.prec), ROUND_DOWN, EXACT.Emin, EXACT.Emax)
    truncated = context.divide(a, b)
    context.rounding = ROUND_HALF_UP
    plain = -finest <= QUOTIENT_PLACES and truncated.copy_abs() >= SMALLEST_PLAIN_QUOTIENT
    if plain and digits < EXACT.prec:
        return context.quantize(truncated, Decimal(1).scaleb(-QUOTIENT_PLACES))
    context.prec -= 2
    return context.plus(truncated)


def _divide(a: float, b: float) -> float:
    """IEEE 754 gives an infinity or NaN where Python raises an error."""
    return a / b if b else a * math.copysign(math.inf, b)


_ON_DECIMALS = {"+": EXACT.add, "-": EXACT.subtract, "*": EXACT.multiply, "/": quotient}
_ON_FLOATS = {"+": float.__add__, "-": float.__sub__, "*": float.__mul__, "/": _divide}
