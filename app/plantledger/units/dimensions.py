"""What units measure. A dimension is given as its SI unit, such as `Pa` for pressure."""

import re

from plantledger.units.conversion import conversion

# Under CFIHOS's code for each dimension, its name and the units that stand for it.
_NAMED = {
    "ANGVEL": ("angular velocity", "rpm rad/s"),
    "CAPACI": ("capacitance", "farad"),
    "CHARGE": ("electric charge", "coulomb"),
    "DELTAT": ("temperature interval", "K"),
    "DENSI": ("density", "kg/m3"),
    "ECURR": ("electric current", "A"),
    "ENERGY": ("energy", "J"),
    "FORCE": ("force", "N"),
    "FREQU": ("frequency", "Hz"),
    "HTCOEF": ("heat transfer coefficient", "W/m2.K"),
    "HTFLOR": ("heat flow rate", "W"),
    "LENGTH": ("length", "m"),
    "MASFLO": ("mass flow rate", "kg/s"),
    "MASS": ("mass", "kg"),
    "MOLWT": ("molecular weight", "kg/mol"),
    "MOMFOR": ("moment of force", "N.m N.m/rad"),
    "MOMINT": ("moment of inertia", "kg.m2"),
    "MPROPO": ("mass proportion", "%"),
    "PLANG": ("plane angle", "rad"),
    "POWER": ("power", "W"),
    "PRESS": ("pressure", "Pa"),
    "RATIO": ("ratio", "%"),
    "RESIST": ("resistance", "ohm"),
    "SPEED": ("speed", "m/s"),
    "SPENER": ("specific energy", "J/kg"),
    "SPHCAP": ("specific heat capacity", "J/kg.K"),
    "SURFAC": ("area", "m2"),
    "TEMP": ("temperature", "K"),
    "THCOND": ("thermal conductivity", "W/m.K"),
    "TIME": ("time", "s"),
    "VISDYN": ("dynamic viscosity", "Pa.s"),
    "VISKIN": ("kinematic viscosity", "m2/s"),
    "VOLFLO": ("volume flow rate", "m3/s"),
    "VOLTAG": ("voltage", "V"),
    "VOLUME": ("volume", "m3"),
    "VPROPO": ("volume proportion", "%"),
}
_CODES = {written.lower(): code for code, (name, _) in _NAMED.items() for written in (code, name)}
_FORCE_AS_MASS = re.compile(r"(?i)kgs?\s*/\s*(?:([cm]m)\^?[2²]|sq\.? ?([cm]m))")


def of_unit(unit: str) -> str | None:
    """`Pa` for `barg`, and `1` for `%`. None if the unit is unknown or ambiguous."""
    return found.unit if (found := conversion(unit)) else None


def name(label: str) -> str | None:
    """`pressure` for a property space labelled `PRESS` or `Pressure`. None for an unknown one."""
    return _NAMED[code][0] if (code := _CODES.get(label.lower())) else None


def of_space(label: str) -> frozenset[str]:
    """The dimensions that a property space with this label allows; none if that is not known.

    CFIHOS labels a space of several dimensions with their codes, as in `POWER;HTFLOR`.
    """
    codes = [_CODES.get(each.strip().lower(), "") for each in label.split(";")]
    if not all(codes):
        return frozenset()
    return frozenset(filter(None, (of_unit(u) for code in codes for u in _NAMED[code][1].split())))


def settled(unit: str, label: str) -> str:
    """What an ambiguous unit means in the property space `label`: `°C` for a temperature's `C`."""
    code = _CODES.get(label.lower())
    if code in ("TEMP", "DELTAT") and unit.upper() in ("C", "F"):
        return f"°{unit.upper()}" if code == "TEMP" else f"delta{unit.upper()}"
    if code == "DELTAT":  # A rise of 10 °C is 10 K, not 283.15 K.
        return next((f"delta{d}" for d in "CF" if conversion(unit) == conversion(f"°{d}")), unit)
    if code == "PRESS" and (match := _FORCE_AS_MASS.fullmatch(unit)):
        return f"kgf/{(match[1] or match[2]).lower()}2"
    return unit
