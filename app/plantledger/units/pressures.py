"""What a pressure is measured from, as its unit says."""

import re
from typing import Literal, TypeAlias

from plantledger.units import dimensions

Reference: TypeAlias = Literal["gauge", "absolute", "differential"]

_SAYS_REFERENCE = re.compile(r"(?i)(.+?)[ ,_-]*\(?(g|gauge|a|abs|absolute|d|differential)\)?")


def referred(unit: str, reference: Reference | None) -> str:
    """The unit of a property that has this reference. A difference is never gauge."""
    plain, said = split_reference(unit)
    is_absolute = unit.lower() in ("atm", "torr")  # By custom, though they do not say so.
    if reference == "gauge" and not (said or is_absolute) and is_pressure(unit):
        return f"{unit}(g)"
    return plain if (reference, said) == ("differential", "gauge") else unit


def split_reference(symbol: str) -> tuple[str, Reference | None]:
    """`barg` as `bar` and gauge."""
    match = _SAYS_REFERENCE.fullmatch(symbol)
    if not match or not is_pressure(match[1]):
        return symbol, None
    letter = match[2][0].lower()
    return match[1], "gauge" if letter == "g" else "absolute" if letter == "a" else "differential"


def is_pressure(symbol: str) -> bool:
    return dimensions.of_unit(dimensions.settled(symbol, "pressure")) == "Pa"
