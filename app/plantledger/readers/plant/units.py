"""Compares the symbols of units. Conversion between units is not done here."""

import re
import unicodedata

from plantledger.readers.plant.names import key

# Enough to know a unit when no library is loaded, with the names that DEXPI uses.
_SYMBOLS = {
    "Millimetre": "mm",
    "Centimetre": "cm",
    "Metre": "m",
    "Kilometre": "km",
    "Inch": "in",
    "Foot": "ft",
    "MetreSquared": "m2",
    "MetreCubed": "m3",
    "Litre": "L",
    "MetreCubedPerHour": "m3/h",
    "LitrePerSecond": "L/s",
    "LitrePerMinute": "L/min",
    "MetrePerSecond": "m/s",
    "Kilogram": "kg",
    "Tonne": "t",
    "Pound": "lb",
    "KilogramPerHour": "kg/h",
    "KilogramPerSecond": "kg/s",
    "KilogramPerMetreCubed": "kg/m3",
    "Bar": "bar",
    "BarGauge": "barg",
    "BarAbsolute": "bara",
    "Millibar": "mbar",
    "Pascal": "Pa",
    "Kilopascal": "kPa",
    "Megapascal": "MPa",
    "PoundForcePerInchSquared": "psi",
    "DegreeCelsius": "°C",
    "DegreeFahrenheit": "°F",
    "Kelvin": "K",
    "Watt": "W",
    "Kilowatt": "kW",
    "Megawatt": "MW",
    "Horsepower": "hp",
    "Volt": "V",
    "Kilovolt": "kV",
    "Ampere": "A",
    "Hertz": "Hz",
    "ReciprocalMinute": "1/min",
    "RevolutionPerMinute": "rpm",
    "Percent": "%",
}
_BY_NAME = {key(name): symbol for name, symbol in _SYMBOLS.items()}
_RESPELLINGS = {
    r"(?i)^(?:°|deg\.?) ?([CFR])$": lambda match: f"deg{match[1].upper()}",
    r"(?i)(?<=bar|psi|.pa) ?\(?([ag])\)?$": lambda match: match[1].lower(),
    r"(?i)^(?:bar|psi)[ag]?$": lambda match: match[0].lower(),
    r'^["\u201d\u2033]$|^\u2032\u2032$': lambda _: "in",
    r"/hr$": lambda _: "/h",
    r"^l(?=/|$)": lambda _: "L",
    r"[ ^]": lambda _: "",
}


def symbol(unit: str) -> str:
    """The symbol of a unit given by its name, or else the unit as given."""
    return _BY_NAME.get(key(unit), unit) if unit.replace(" ", "").isalpha() else unit


def unit_key(unit: str) -> str:
    """The same for `m³/h` and `m3/hr`, or `barg` and `bar(g)`. Case counts, as in mW and MW."""
    written = unicodedata.normalize("NFKC", symbol(unit).replace("º", "°"))
    for pattern, respell in _RESPELLINGS.items():
        written = re.sub(pattern, respell, written)
    return written


COMMON = {unit_key(each): each for each in (*_SYMBOLS.values(), "psig", "psia", "kPag", "gpm")}
