"""The XSD datatypes (XML Schema 1.1, part 2): their lexical spaces, and which of them compare.

Python's `re` and DuckDB's RE2 read these patterns alike. As RDF prescribes, white space around a
lexical form is not removed, so `" 7"^^xsd:integer` is ill-formed.
"""

import re
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from plantledger.rdf.terms import XSD, Term

_INTEGER = r"[+-]?\d+"
_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
FINITE_NUMBER = rf"{_DECIMAL}([eE][+-]?\d+)?"
_DOUBLE = f"{FINITE_NUMBER}|[+-]?INF|NaN"

_YEAR = r"-?([1-9]\d{3,}|0\d{3})"
_LEAP_YEAR = r"-?([1-9]\d*)?(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_MONTH = r"(0[1-9]|1[0-2])"
MONTH_DAY = rf"({_MONTH}-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_DATE = rf"({_YEAR}-{MONTH_DAY}|{_LEAP_YEAR}-02-29)"
_TIME = r"(([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)"
ZONE = r"(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))"

_MONTHS = r"(\d+Y(\d+M)?|\d+M)"
_CLOCK = r"T(\d+H(\d+M)?(\d+(\.\d+)?S)?|\d+M(\d+(\.\d+)?S)?|\d+(\.\d+)?S)"
_DAYS = rf"(\d+D({_CLOCK})?|{_CLOCK})"

_BASE64 = r"([A-Za-z0-9+/] ?)"
# The characters of XML 1.0 names. They are not regex escapes, which differ between the engines.
_NAME_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_NAME_PART = f"{_NAME_START}0-9.\xb7\u0300-\u036f\u203f\u2040-"


class Datatype(NamedTuple):
    """A datatype's lexical space is what matches `pattern` and, for integers, lies in `bounds`.

    Its values are among those of `primitive`. SPARQL's `<` orders two literals of one `family`.
    """

    primitive: Term
    pattern: str | None = None
    family: str | None = None
    bounds: range | None = None


def _integer(pattern: str = _INTEGER, bounds: range | None = None) -> Datatype:
    return Datatype(XSD.decimal, pattern, "number", bounds)


INTEGERS: Mapping[Term, Datatype] = {
    XSD.integer: _integer(),
    XSD.int: _integer(bounds=range(-(2**31), 2**31)),
    XSD.long: _integer(bounds=range(-(2**63), 2**63)),
    XSD.short: _integer(bounds=range(-(2**15), 2**15)),
    XSD.byte: _integer(bounds=range(-(2**7), 2**7)),
    XSD.nonNegativeInteger: _integer(r"\+?\d+|-0+"),
    XSD.positiveInteger: _integer(r"\+?0*[1-9]\d*"),
    XSD.nonPositiveInteger: _integer(r"-\d+|\+?0+"),
    XSD.negativeInteger: _integer(r"-0*[1-9]\d*"),
    XSD.unsignedLong: _integer(bounds=range(2**64)),
    XSD.unsignedInt: _integer(bounds=range(2**32)),
    XSD.unsignedShort: _integer(bounds=range(2**16)),
    XSD.unsignedByte: _integer(bounds=range(2**8)),
}
DATATYPES: Mapping[Term, Datatype] = {
    **INTEGERS,
    XSD.decimal: Datatype(XSD.decimal, _DECIMAL, "number"),
    XSD.double: Datatype(XSD.double, _DOUBLE, "number"),
    XSD.float: Datatype(XSD.float, _DOUBLE, "number"),
    XSD.boolean: Datatype(XSD.boolean, "true|false|1|0", "boolean"),
    XSD.dateTime: Datatype(XSD.dateTime, f"{_DATE}T{_TIME}{ZONE}?", "dateTime"),
    XSD.dateTimeStamp: Datatype(XSD.dateTime, f"{_DATE}T{_TIME}{ZONE}", "dateTime"),
    XSD.date: Datatype(XSD.date, f"{_DATE}{ZONE}?", "date"),
    XSD.time: Datatype(XSD.time, f"{_TIME}{ZONE}?", "time"),
    XSD.gYear: Datatype(XSD.gYear, f"{_YEAR}{ZONE}?", "gYear"),
    XSD.gYearMonth: Datatype(XSD.gYearMonth, f"{_YEAR}-{_MONTH}{ZONE}?", "gYearMonth"),
    XSD.gMonth: Datatype(XSD.gMonth, f"--{_MONTH}{ZONE}?", "gMonth"),
    XSD.gMonthDay: Datatype(XSD.gMonthDay, f"--({MONTH_DAY}|02-29){ZONE}?", "gMonthDay"),
    XSD.gDay: Datatype(XSD.gDay, rf"---(0[1-9]|[12]\d|3[01]){ZONE}?", "gDay"),
    XSD.duration: Datatype(XSD.duration, f"-?P({_MONTHS}{_DAYS}?|{_DAYS})", "duration"),
    XSD.yearMonthDuration: Datatype(XSD.duration, f"-?P{_MONTHS}", "duration"),
    XSD.dayTimeDuration: Datatype(XSD.duration, f"-?P{_DAYS}", "duration"),
    XSD.hexBinary: Datatype(XSD.hexBinary, "([0-9a-fA-F]{2})*"),
    XSD.base64Binary: Datatype(
        XSD.base64Binary, f"({_BASE64}{{4}})*({_BASE64}{{3}}=|{_BASE64}{{2}}= ?=)?"
    ),
    XSD.anyURI: Datatype(XSD.anyURI),
    XSD.string: Datatype(XSD.string, family="string"),
    XSD.normalizedString: Datatype(XSD.string, r"[^\t\n\r]*"),
    XSD.token: Datatype(XSD.string, r"([^ \t\n\r]+( [^ \t\n\r]+)*)?"),
    XSD.language: Datatype(XSD.string, "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*"),
    XSD.NMTOKEN: Datatype(XSD.string, f"[:{_NAME_PART}]+"),
    XSD.Name: Datatype(XSD.string, f"[:{_NAME_START}][:{_NAME_PART}]*"),
    XSD.NCName: Datatype(XSD.string, f"[{_NAME_START}][{_NAME_PART}]*"),
}
FIRST_INSTANT: Mapping[str, str] = {
    "dateTime": "{}",
    "date": "{}T00:00:00",
    "gYearMonth": "{}-01T00:00:00",
    "gYear": "{}-01-01T00:00:00",
    "time": "1972-12-31T{}",
}
"""For each family of times, the format that makes a dateTime of a lexical form without its zone."""


def is_well_formed(datatype: Term, text: str) -> bool:
    """Whether a text is in a datatype's lexical space. An unknown datatype takes any text."""
    known = DATATYPES.get(datatype)
    if not known or not known.pattern:
        return True
    if not re.fullmatch(known.pattern, text, re.ASCII):
        return False
    return not known.bounds or known.bounds.start <= Decimal(text) < known.bounds.stop


def decimal_text(value: Decimal) -> str:
    """The canonical form: no exponent, and no zeros at the end of a fraction."""
    digits = f"{value:f}"
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return "0" if digits == "-0" else digits


def instant(text: str) -> datetime | None:
    """The value of an xsd:dateTime as a naive datetime, moved to UTC if it has a zone.

    None if it is ill-formed, or outside Python's years 1 to 9999.
    """
    if not is_well_formed(XSD.dateTime, text):
        return None
    day, hours, minutes, seconds, zone = re.split(r"T(..):(..):([\d.]+)", text)
    # The time is added to the day, since Python does not read 24:00:00.
    clock = timedelta(hours=int(hours), minutes=int(minutes))
    clock += timedelta(seconds=min(float(seconds), 59.999999))
    try:
        moment = datetime.fromisoformat(f"{day}T00:00{zone or 'Z'}") + clock
        return moment.astimezone(UTC).replace(tzinfo=None)
    except (ValueError, OverflowError):
        return None
