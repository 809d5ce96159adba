"""The values of literals, for the datatypes of OWL 2 RL (OWL 2 Syntax, section 4) and xsd:date."""

import math
import re
import struct
from collections.abc import Callable, Mapping
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from plantledger.rdf.terms import OWL, RDF, RDFS, XSD, Term, datatype, language, lexical, literal

_INTEGERS: Mapping[Term, tuple[float, float]] = {
    XSD.integer: (-math.inf, math.inf),
    XSD.nonNegativeInteger: (0, math.inf),
    XSD.positiveInteger: (1, math.inf),
    XSD.nonPositiveInteger: (-math.inf, 0),
    XSD.negativeInteger: (-math.inf, -1),
    **{
        XSD[name]: (-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
        for name, bits in (("long", 64), ("int", 32), ("short", 16), ("byte", 8))
    },
    **{
        XSD[f"unsigned{name}"]: (0, 2**bits - 1)
        for name, bits in (("Long", 64), ("Int", 32), ("Short", 16), ("Byte", 8))
    },
}
_STRINGS: Mapping[Term, str] = {
    XSD.string: r"(?s:.*)",
    XSD.normalizedString: r"[^\t\n\r]*",
    XSD.token: r"([^\t\n\r ]+( [^\t\n\r ]+)*)?",
    XSD.language: r"[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    XSD.Name: r"([^\W\d]|:)[\w.:-]*",
    XSD.NCName: r"[^\W\d][\w.-]*",
    XSD.NMTOKEN: r"[\w.:-]+",
}
_DECIMAL = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)"
_ZONE = r"(Z|[+-]\d\d:\d\d)?"
_DATE_TIME = re.compile(rf"(-?\d{{4,}}-\d\d-\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?{_ZONE}", re.ASCII)


def _matching(pattern: str, text: str) -> str:
    if not re.fullmatch(pattern, text):
        raise ValueError(text)
    return text


def _decimal(text: str) -> str:
    digits = f"{Decimal(_matching(_DECIMAL, text)):f}"
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return "0" if digits == "-0" else digits


def _double(text: str) -> str:
    return repr(float(_matching(rf"{_DECIMAL}([eE][+-]?[0-9]+)?|[+-]?INF|NaN", text)))


def _float(text: str) -> str:
    value = float(_double(text))
    try:
        return repr(struct.unpack("f", struct.pack("f", value))[0])
    except OverflowError:
        return repr(math.copysign(math.inf, value))


def _boolean(text: str) -> str:
    return str(_matching("true|false|1|0", text) in ("true", "1")).lower()


def _date_time(text: str) -> str:
    if not (match := _DATE_TIME.fullmatch(text)):
        raise ValueError(text)
    day, hour, minute, second, fraction, zone = match.groups("")
    if not "0002" <= day[:-6] <= "9998" or len(day) != len("0000-00-00"):
        return text  # Beyond Python's calendar.
    midnight = (hour, minute, second) == ("24", "00", "00")
    time = datetime.fromisoformat(f"{day}T{'00' if midnight else hour}:{minute}:{second}{zone}")
    time = (time.astimezone(UTC) if zone else time) + timedelta(days=midnight)
    return f"{time.isoformat()[:19]}{fraction.rstrip('0').rstrip('.')}{'Z' if zone else ''}"


def _date(text: str) -> str:
    _date_time(f"{text[:10]}T00:00:00{text[10:]}")
    return re.sub(r"[+-]00:00$", "Z", text)


# Each primitive datatype, with what gives the one spelling of a value or raises ValueError.
_PRIMITIVES: Mapping[Term, Callable[[str], str]] = {
    XSD.decimal: _decimal,
    XSD.double: _double,
    XSD.float: _float,
    XSD.boolean: _boolean,
    XSD.dateTime: _date_time,
    XSD.date: _date,
    XSD.anyURI: str,
    XSD.hexBinary: lambda text: _matching("([0-9a-fA-F]{2})*", text).upper(),
    XSD.base64Binary: lambda text: _matching("[A-Za-z0-9+/]*={0,2}", "".join(text.split())),
}
_KNOWN = {*_PRIMITIVES, *_INTEGERS, *_STRINGS, XSD.dateTimeStamp, RDF.langString, RDF.PlainLiteral}
_NUMBERS = (OWL.real, OWL.rational)


def canonical(term: Term) -> Term | None:
    """The one literal that stands for a literal's value; None if that value is not known."""
    kind = datatype(term)
    if kind == XSD.string:
        return term
    if kind == RDF.langString:
        return literal(lexical(term), language=str(language(term)).lower())
    if kind not in _KNOWN:
        return None
    try:
        value = _typed_value(lexical(term), str(kind))
    except ValueError:
        return None
    return value if _holds(str(kind), value) else None


def _typed_value(text: str, kind: Term) -> Term:
    if kind in _STRINGS:
        return literal(text)
    if kind == RDF.PlainLiteral:
        text, _, tag = _matching("(?s:.*@.*)", text).rpartition("@")
        return literal(text, language=tag.lower())
    text = text.strip()
    if kind in _INTEGERS:
        text, kind = _matching("[+-]?[0-9]+", text), XSD.decimal
    kind = XSD.dateTime if kind == XSD.dateTimeStamp else kind
    return literal(_PRIMITIVES[kind](text), kind)


def _holds(kind: Term, value: Term) -> bool:
    """Whether a canonical literal is in a datatype's value space."""
    primitive, text = datatype(value), lexical(value)
    if kind in _INTEGERS:
        low, high = _INTEGERS[kind]
        return primitive == XSD.decimal and "." not in text and low <= Decimal(text) <= high
    if kind in _STRINGS:
        return primitive == XSD.string and bool(re.fullmatch(_STRINGS[kind], text))
    if kind == XSD.dateTimeStamp:
        return primitive == XSD.dateTime and text.endswith("Z")
    if kind == RDF.PlainLiteral:
        return primitive in (XSD.string, RDF.langString)
    return primitive == (XSD.decimal if kind in _NUMBERS else kind)


def is_in(term: Term, kind: Term) -> bool:
    """Whether a literal's value is known to belong to a datatype."""
    if kind in (RDFS.Literal, OWL.Thing):  # The RDF-based semantics makes everything a thing.
        return datatype(term) is not None
    if value := canonical(term):
        return _holds(kind, value)
    return datatype(term) == kind and kind not in _KNOWN


def is_outside(term: Term, kind: Term) -> bool:
    """Whether a literal is known not to belong to a datatype. An ill-formed one belongs to none."""
    return kind in _KNOWN and datatype(term) in _KNOWN and not is_in(term, kind)
