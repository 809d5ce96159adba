"""Reads the symbol or the name of a unit as a product of units that Pint knows.

Only what is listed here is read. Pint by itself would take `Nm3` for a cubed yarn count, `bbl` for
31.5 gallons and `C` for a coulomb.
"""

import re
from fractions import Fraction
from typing import NamedTuple

from plantledger.units.keys import common_symbol, unit_key

_PREFIXES = {
    "T": "tera", "G": "giga", "M": "mega", "k": "kilo", "h": "hecto", "da": "deca", "d": "deci",
    "c": "centi", "m": "milli", "u": "micro", "μ": "micro", "n": "nano", "p": "pico",
}  # fmt: skip

# Under Pint's name for each unit, its symbols and its names. These take SI prefixes.
_PREFIXED = {
    "meter": ("m", "metre,meter"),
    "gram": ("g", "gram,gramme"),
    "second": ("s", "second"),
    "ampere": ("A", "ampere,amp"),
    "kelvin": ("K", "kelvin"),
    "mole": ("mol", "mole,gram mole"),
    "liter": ("L,l", "litre,liter"),
    "newton": ("N", "newton"),
    "pascal": ("Pa", "pascal"),
    "bar": ("bar", "bar"),
    "joule": ("J", "joule"),
    "watt": ("W", "watt"),
    "watt_hour": ("Wh", ""),
    "volt": ("V", "volt"),
    "volt_ampere": ("VA", ""),
    "ampere_hour": ("Ah", ""),
    "ohm": ("Ω,ohm,Ohm", "ohm"),
    "siemens": ("S", "siemens"),
    "farad": ("", "farad"),
    "henry": ("", "henry"),
    "coulomb": ("", "coulomb"),
    "hertz": ("Hz", "hertz"),
    "radian": ("rad", "radian"),
    "poise": ("P", "poise"),
    "stokes": ("St", "stokes,stoke"),
}
# The same for the units that take no prefix.
_PLAIN = {
    "minute": ("min", "minute"),
    "hour": ("h,hr", "hour"),
    "second": ("sec", ""),
    "day": ("d,day", "day"),
    "week": ("wk", "week"),
    "julian_year": ("y,yr", "year"),
    "inch": ("in", "inch,inches"),
    "foot": ("ft", "foot,feet"),
    "yard": ("yd", "yard"),
    "mile": ("mi", "mile"),
    "hectare": ("ha", "hectare"),
    "metric_ton": ("t", "tonne,metric ton"),
    "pound": ("lb,lbs,lbm", "pound,pound mass"),
    "force_pound": ("lbf", "pound force"),
    "force_kilogram": ("kgf", "kilogram force"),
    "psi": ("psi", "pound per square inch,pound per inch squared"),
    "standard_atmosphere": ("atm", "standard atmosphere"),
    "torr": ("Torr,torr", "torr"),
    "millimeter_Hg": ("mmHg", "millimetre of mercury"),
    "inch_Hg": ("inHg", "inch of mercury"),
    "millimeter_H2O": ("mmH2O,mmWC", "millimetre of water"),
    "meter_H2O": ("mH2O,mWC", "metre of water"),
    "inch_H2O": ("inH2O,inWC", "inch of water"),
    "gallon": ("gal[US],USgal", "us gallon"),
    "fluid_ounce": ("", "us fluid ounce"),
    "imperial_gallon": ("gal[UK],UKgal", "uk gallon,imperial gallon"),
    "gallon/minute": ("gpm,USgpm", ""),
    "oil_barrel": ("bbl", "barrel"),
    "oil_barrel/day": ("bpd", ""),
    "foot**3/minute": ("cfm", ""),
    "horsepower": ("hp", "horsepower"),
    "metric_horsepower": ("", "metric horsepower"),
    "Btu_it": ("Btu,BTU,Btu[IT]", "btu,british thermal unit"),
    "newton*meter": ("Nm", ""),
    "kilonewton*meter": ("kNm", ""),
    "pascal*second": ("Pas", ""),
    "millipascal*second": ("mPas", ""),
    # A revolution counts as one, so that 3000 rpm is 50 Hz.
    "1/minute": ("rpm,RPM", "revolution per minute,revolutions per minute"),
    "1/day": ("", "cycle per day"),
    "degree": ("°,deg,dega", "angular degree"),
    "degree_Celsius": ("°C", "degree celsius,celsius,degree centigrade,centigrade,degree c"),
    "degree_Fahrenheit": ("°F", "degree fahrenheit,fahrenheit,degree f"),
    "degree_Rankine": ("°R", "degree rankine,rankine"),
    "kelvin": ("°K,deltaK", "degree kelvin,delta kelvin"),
    "delta_degree_Celsius": ("deltaC", "delta celsius"),
    "delta_degree_Fahrenheit": ("deltaF", "delta fahrenheit"),
    "percent": ("%", "percent,per cent"),
    "ppm": ("ppm", "part per million,parts per million"),
}


def _table(column: int, prefixes: dict[str, str]) -> dict[str, str]:
    """Pint's name for each symbol (column 0) or name (column 1), with and without prefixes."""

    def written(units: dict[str, tuple[str, str]]) -> list[tuple[str, str]]:
        return [(each, unit) for unit in units for each in units[unit][column].split(",") if each]

    return {
        prefix + text: name + unit
        for prefix, name in {**prefixes, "": ""}.items()
        for text, unit in written(_PREFIXED)
    } | dict(written(_PLAIN))


_SYMBOLS = _table(0, _PREFIXES)
_NAMES = _table(1, {name: name for name in _PREFIXES.values()})
# Besides the common units, these mean the same in any letter case.
_ANY_CASE = {"kwh": "kWh", "kva": "kVA", "t/h": "t/h", "kg/hr": "kg/h", "m3/hr": "m3/h"}
_AMBIGUOUS = re.compile(
    r"""(?<![a-z]) [NnSsM]\ ? (m|ft) \^?3  # Normal or standard cubic metres, or millions of them.
    | ^ms\^?-  # Per millisecond, or metres per second.
    | ^(kg/[cm]m|lbs?/in) \^?2$ | ^(ft|in)\W lbs?$ | ^lbs?\W (ft|in)$  # Masses used as forces.
    | (?i: (foot|inch)\W pounds?$ | pounds?\W (foot|feet|inch|(mass\W)?mole) )""",
    re.VERBOSE,
)
_LONGEST_FIRST = "|".join(map(re.escape, sorted(_SYMBOLS, key=len, reverse=True)))
_FACTOR = re.compile(rf"({_LONGEST_FIRST})(?![^\W\d])(?:(?:\^|\*\*)?(-?[1-4])(?!\d))?[ .·⋅*]?")
_MULTIPLE = re.compile(r"(10*|0\.0*1|1[Ee]-?\d{1,2}) (?!/)")
_POWERS = {"square": 2, "cubic": 3, "reciprocal": -1}
_POWERS_AFTER = {"squared": 2, "cubed": 3}
_MOST_WORDS = 4

Powers = list[tuple[str, int]]


class Product(NamedTuple):
    """`1000 m3/h` is the `multiple` 1000 of the `powers` meter³ and hour⁻¹."""

    powers: Powers
    multiple: Fraction = Fraction(1)


def standard_symbol(text: str) -> str:
    """`kW` for `KW`. A symbol that is right as written stays: `Mm` is a megametre."""
    if text in _SYMBOLS:
        return text
    return common_symbol(text) or _ANY_CASE.get(unit_key(text).lower(), text)


def read(text: str) -> Product | None:
    """None if the text is no unit that is listed here, or is ambiguous."""
    if _AMBIGUOUS.search(text):
        return None
    symbol = standard_symbol(text)
    symbol = re.sub(r"(?i)(?:°|deg\.?) ?([CFKR])\b", lambda match: f"°{match[1].upper()}", symbol)
    multiple = _MULTIPLE.match(symbol)
    if powers := _quotient(symbol[multiple.end() :] if multiple else symbol):
        return Product(powers, Fraction(multiple[1] if multiple else 1))
    return Product(powers) if (powers := _name(text)) else None


def _quotient(symbol: str) -> Powers | None:
    """Everything after `/` is the denominator: `kJ/kg.K` is kJ/(kg·K)."""
    powers: Powers = []
    for place, part in enumerate(re.split(r"/(?![^(]*\))", symbol)):
        part = part.strip()
        if (place, part) == (0, "1"):
            continue
        bracketed = re.fullmatch(r"\(([^()]*)\)", part)
        if not (factors := _quotient(bracketed[1]) if bracketed else _product(part)):
            return None
        powers += ((unit, -power if place else power) for unit, power in factors)
    return powers


def _product(symbol: str) -> Powers | None:
    powers, position = [], 0
    while match := _FACTOR.match(symbol, position):
        powers.append((_SYMBOLS[match[1]], int(match[2] or 1)))
        position = match.end()
    return powers if position == len(symbol) else None


def _name(name: str) -> Powers | None:
    """Reads "cubic metre per hour", "METRE CUBED PER HOUR" and "MetreCubedPerHour" alike."""
    name = re.sub(r"(?i)°|\bdeg(?:rees)?\b\.?", " degree ", name)
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", name).lower().split()
    words = ["degree" if word == "degrees" else word for word in words]
    powers: Powers = []
    sign, power = 1, None
    while words:
        unit, length = _leading_unit(words)
        if unit:
            powers.append((unit, sign * (power or 1)))
            power = None
        elif words[0] == "per" and not power:
            sign = -1
        elif words[0] in _POWERS and not power:
            power = _POWERS[words[0]]
        elif words[0] in _POWERS_AFTER and powers:
            powers[-1] = powers[-1][0], powers[-1][1] * _POWERS_AFTER[words[0]]
        else:
            return None
        words = words[length:]
    return None if power else powers


def _leading_unit(words: list[str]) -> tuple[str | None, int]:
    for length in range(min(len(words), _MOST_WORDS), 0, -1):
        name = " ".join(words[:length])
        forms = [name, name.removesuffix("s")]
        if length == 2 and words[0] in _PREFIXES.values():
            forms.append("".join(words[:2]))
        if unit := next((_NAMES[each] for each in forms if each in _NAMES), None):
            return unit, length
    return None, 1
