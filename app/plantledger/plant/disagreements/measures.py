"""Whether two numbers or ranges agree, across units and to the precision written."""

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from plantledger.plant.lifecycle.functions import is_number
from plantledger.rdf.terms import Term, lexical
from plantledger.units.conversion import Conversion, conversion


class Rounded(NamedTuple):
    """A number, and half a unit of its last digit: 16 stands for anything from 15.5 to 16.5."""

    number: Fraction
    margin: Fraction

    @classmethod
    def read(cls, term: Term | None) -> Self | None:
        if not (term and is_number(term)):
            return None
        written = Decimal(lexical(term).strip())
        places = min(int(written.as_tuple().exponent), 0)
        return cls(Fraction(written), Fraction(10) ** places / 2)

    def is_below(self, other: "Rounded") -> bool:
        """By enough that the finer of the two does not round to the other."""
        return other.number - self.number >= max(self.margin, other.margin)

    def differs(self, other: "Rounded") -> bool:
        return self.is_below(other) or other.is_below(self)


class Measure(NamedTuple):
    """A number, a range or a bound. `unit_name` serves if the symbol `unit` is not known."""

    value: Rounded | None
    minimum: Rounded | None = None
    maximum: Rounded | None = None
    unit: str = ""
    unit_name: str = ""

    def agrees(self, other: "Measure") -> bool:
        """A number agrees with a range that holds it. Units that do not convert give no verdict."""
        a, b = self, other
        if a.unit != b.unit:
            ours, theirs = a._conversion(), b._conversion()
            if not (ours and theirs and ours.unit == theirs.unit):
                return True
            a, b = a._converted(ours), b._converted(theirs)
        if any(x and y and x.differs(y) for x, y in zip(a[:3], b[:3], strict=True)):
            return False
        return not (a._lies_below(b) or b._lies_below(a))

    def _lies_below(self, other: "Measure") -> bool:
        top, bottom = self.value or self.maximum, other.value or other.minimum
        return bool(top and bottom and top.is_below(bottom))

    def _conversion(self) -> Conversion | None:
        return next(filter(None, map(conversion, filter(None, (self.unit, self.unit_name)))), None)

    def _converted(self, by: Conversion) -> "Measure":
        value, minimum, maximum = (
            each and Rounded(each.number * by.factor + by.offset, each.margin * abs(by.factor))
            for each in self[:3]
        )
        return Measure(value, minimum, maximum, by.unit)
