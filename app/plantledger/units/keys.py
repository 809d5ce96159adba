"""Tells when two written units are the same, as `m³/h` and `M3/hr` are.

The IRI of a unit that no library defines is made from `unit_key` and `common_symbol`. Stores hold
such IRIs, so what these two give for a text must never change.
"""

import re
import unicodedata

# The units that are known without a library, under the names that DEXPI uses.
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
_BY_NAME = {name.lower(): symbol for name, symbol in _SYMBOLS.items()}
_REWRITES = {
    r"(?i)^(?:°|deg\.?) ?([CFR])$": lambda match: f"deg{match[1].upper()}",
    r"(?i)(?<=bar|psi|.pa) ?\(?([ag])\)?$": lambda match: match[1].lower(),
    r"(?i)^(?:bar|psi)[ag]?$": lambda match: match[0].lower(),
    r'^["\u201d\u2033]$|^\u2032\u2032$': lambda _: "in",
    r"/hr$": lambda _: "/h",
    r"^l(?=/|$)": lambda _: "L",
    r"[ ^]": lambda _: "",
}


def plain(unit: str) -> str:
    """Without typographic variants: `m3` for `m³`, and `°C` for `℃` and `ºC`."""
    return unicodedata.normalize("NFKC", unit.replace("º", "°"))


def unit_key(unit: str) -> str:
    """The same for `m³/h` and `m3/hr`, or `barg` and `bar(g)`. Case counts, as in mW and MW."""
    if unit.replace(" ", "").isalpha():
        letters = filter(str.isalnum, unicodedata.normalize("NFKD", unit).casefold())
        unit = _BY_NAME.get("".join(letters), unit)
    key = plain(unit)
    for pattern, rewrite in _REWRITES.items():
        key = re.sub(pattern, rewrite, key)
    return key


_COMMON = {unit_key(each): each for each in (*_SYMBOLS.values(), "psig", "psia", "kPag", "gpm")}
# Case tells T from t, and milliwatts and millipascals from megawatts and megapascals.
_ANY_CASE = {
    key.lower(): symbol for key, symbol in _COMMON.items() if key[1:] and key not in ("MW", "MPa")
}


def common_symbol(unit: str) -> str | None:
    """The usual symbol of a common unit: `kW` for `KW` and `Kilowatt`. None for other units."""
    key = unit_key(unit)
    return _COMMON.get(key) or _ANY_CASE.get(key.lower())
