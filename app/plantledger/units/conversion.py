"""How the numbers on a scale turn into SI, worked out exactly by Pint."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from plantledger.units import keys, symbols

_LONGEST = 80
_ATMOSPHERE = Fraction(101_325)
# A pressure may say what it is measured from: barg, kPa(a), bar differential.
_REFERENCE = re.compile(r"(?i)(.+?)[ ,_-]*\(?(g|gauge|a|abs|absolute|d|differential)\)?")
_FORCE_AS_MASS = re.compile(r"(?i)^kgf?(/[cm]m)\^?2$")

_BASE = {
    "kilogram": "kg", "meter": "m", "mole": "mol", "radian": "rad", "second": "s", "ampere": "A",
    "kelvin": "K",
}  # fmt: skip
_DERIVED = {
    "kg.m/s2": "N",
    "kg/(m.s2)": "Pa",
    "kg/(m.s)": "Pa.s",
    "kg.m2/s2": "J",
    "kg.m2/s3": "W",
    "kg.m2/(s3.A)": "V",
    "kg.m2/(s3.A2)": "Ω",
    "m2/s2": "J/kg",
    "m2/(s2.K)": "J/(kg.K)",
    "kg.m/(s3.K)": "W/(m.K)",
    "kg/(s3.K)": "W/(m2.K)",
}


class Conversion(NamedTuple):
    """In the SI `unit`, a number is `number * factor + offset`."""

    factor: Fraction
    offset: Fraction
    unit: str


@lru_cache(maxsize=4096)
def conversion(unit: str) -> Conversion | None:
    """For a symbol or a name. None if it is unknown, or could mean more than one thing."""
    text = " ".join(keys.plain(unit).replace("\u2212", "-").split())
    if len(text) > _LONGEST:
        return None
    if referred := _REFERENCE.fullmatch(text):
        pressure = _convert(_FORCE_AS_MASS.sub(lambda m: f"kgf{m[1].lower()}2", referred[1]))
        if pressure and pressure.unit == "Pa":
            is_gauge = referred[2][0] in "gG"
            return pressure._replace(offset=_ATMOSPHERE) if is_gauge else pressure
    return _convert(text)


def _convert(text: str) -> Conversion | None:
    if not (product := symbols.read(text)):
        return None
    quantity = _registry().Quantity
    whole, offset = quantity(product.multiple), Fraction(0)
    for name, power in product.powers:
        zero, one = (quantity(Fraction(n), name).to_base_units() for n in (0, 1))
        whole *= (one - zero) ** power
        # Only by itself is a degree a temperature. In W/(m.°C) it is a difference.
        if product == symbols.Product([(name, 1)]):
            offset = Fraction(zero.magnitude)
    return Conversion(Fraction(whole.magnitude), offset, _symbol(dict(whole.unit_items())))


def _symbol(powers: dict[str, Fraction]) -> str:
    def side(sign: int) -> list[str]:
        raised = ((_BASE[unit], sign * powers.get(unit, 0)) for unit in _BASE)
        return [f"{symbol}{power if power > 1 else ''}" for symbol, power in raised if power > 0]

    symbol, below = ".".join(side(1)) or "1", side(-1)
    if below:
        symbol += f"/({'.'.join(below)})" if len(below) > 1 else f"/{below[0]}"
    return _DERIVED.get(symbol, symbol)


@cache
def _registry() -> Any:
    import pint  # With its definitions, it takes a third of a second.

    return pint.UnitRegistry(non_int_type=Fraction)
