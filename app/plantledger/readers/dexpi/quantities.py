"""Completes the unit of an attribute from its type: in DEXPI, `Bar` may be gauge or absolute."""

import re
from typing import NamedTuple

from plantledger.readers.dexpi.drawing import Element
from plantledger.readers.plant.names import key, words
from plantledger.units import dimensions
from plantledger.units.keys import common_symbol
from plantledger.units.pressures import Reference, is_pressure, split_reference

# Every pressure of DEXPI 1.3. Its other types of quantity are told by their units alone.
# The model types a difference as absolute, since nothing is to be added to it.
_PRESSURES: dict[str, Reference] = {
    "LowerLimitDesignPressure": "gauge",
    "UpperLimitDesignPressure": "gauge",
    "DesignOutletPressure": "gauge",
    "SetPressureHigh": "gauge",
    "SetPressureLow": "gauge",
    "DifferentialPressure": "differential",
    "DesignDifferentialPressure": "differential",
    "UpperLimitAllowableDesignPressureDrop": "differential",
}
# Three of them are cited by their codes in POSC Caesar's library, and the others by name.
_CODES: dict[str, Reference] = {
    "RDS360674": "gauge",
    "RDS1470835011": "gauge",
    "RDS361574": "differential",
}
_REFERENCES = {key(name): reference for name, reference in (_PRESSURES | _CODES).items()}
_BAR_GAUGE = "RDS1348874"
_DIFFERENCE = re.compile(
    r"\b(pressure|temperature) (difference|drop|rise|loss)\b|\b(differential|delta)\b"
)


class Unit(NamedTuple):
    """`doubt` says what had to be guessed, if anything."""

    symbol: str
    doubt: str = ""


def unit(name: str, attribute: Element) -> Unit:
    written = attribute["Units"]
    phrase = words(name).replace("_", " ")
    is_difference = bool(_DIFFERENCE.search(phrase))
    plain, said = split_reference(common_symbol(written) or written)
    if not is_pressure(plain):
        space = "temperature interval" if is_difference else "temperature"
        return Unit(dimensions.settled(written, space) if "temperature" in phrase else written)
    typed = "differential" if is_difference else _reference(name, attribute)
    if said == "gauge" and typed == "differential":
        return Unit(plain, f"“{name}” is a difference, so its unit “{written}” was read as {plain}")
    if said and typed and said != typed != "differential":
        return Unit(written, f"“{name}” is of the type {typed}, but was read in “{written}”")
    if not said and typed == "gauge":
        return Unit(f"{plain}(g)")
    if said or not (typed or "pressure" in phrase):
        return Unit(written)
    doubt = f"nothing says whether “{name}” is gauge, so it was read as absolute"
    return Unit(dimensions.settled(written, "pressure"), "" if typed else doubt)


def _reference(name: str, attribute: Element) -> Reference | None:
    """What a pressure is measured from. A custom attribute states its type; others are known."""
    stated = f"{attribute['Type']} {_last_step(attribute['TypeURI'])}".lower()
    if "gauge" in stated or _last_step(attribute["UnitsURI"]) == _BAR_GAUGE:
        return "gauge"
    if "absolute" in stated:
        return "absolute"
    return _REFERENCES.get(key(name)) or _REFERENCES.get(key(_last_step(attribute["AttributeURI"])))


def _last_step(iri: str) -> str:
    return re.split("[/#]", iri)[-1]
