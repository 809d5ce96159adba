"""Literals in SQL: whether one is well-formed, and how two compare."""

from collections.abc import Collection, Mapping
from typing import NamedTuple, Self

from plantledger.ledger import sql_text
from plantledger.rdf.terms import XSD, Term

_INTEGER = r"[+-]?\d+"
_DECIMAL = r"[+-]?(\d+(\.\d*)?|\.\d+)"
_DOUBLE = rf"{_DECIMAL}([eE][+-]?\d+)?|[+-]?INF|NaN"
_YEAR = r"-?([1-9]\d{3,}|0\d{3})"
_MONTH = r"(0[1-9]|1[0-2])"
_DAY_OF_MONTH = rf"({_MONTH}-(0[1-9]|1\d|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_LEAP_YEAR = r"-?\d*(\d\d(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)"
_DATE = rf"({_YEAR}-{_DAY_OF_MONTH}|{_LEAP_YEAR}-02-29)"
_TIME = r"(([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)"
_ZONE = r"(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))"
_MONTHS = r"(\d+Y(\d+M)?|\d+M)"
_CLOCK = r"T(\d+H(\d+M)?(\d+(\.\d+)?S)?|\d+M(\d+(\.\d+)?S)?|\d+(\.\d+)?S)"
_DAYS = rf"(\d+D({_CLOCK})?|{_CLOCK})"
_BASE64 = r"([A-Za-z0-9+/] ?)"
_NAME_START, _NAME_PART = r"\pL_", r"\pL\pN\pM_.\x{B7}\-"

_BOUNDS: Mapping[Term, range] = {
    XSD.byte: range(-(2**7), 2**7),
    XSD.short: range(-(2**15), 2**15),
    XSD.int: range(-(2**31), 2**31),
    XSD.long: range(-(2**63), 2**63),
    XSD.unsignedByte: range(2**8),
    XSD.unsignedShort: range(2**16),
    XSD.unsignedInt: range(2**32),
    XSD.unsignedLong: range(2**64),
}
INTEGERS: Mapping[Term, str] = {
    **dict.fromkeys((XSD.integer, *_BOUNDS), _INTEGER),
    XSD.nonNegativeInteger: r"\+?\d+|-0+",
    XSD.positiveInteger: r"\+?0*[1-9]\d*",
    XSD.nonPositiveInteger: r"-\d+|\+?0+",
    XSD.negativeInteger: r"-0*[1-9]\d*",
}
_LEXICAL_SPACES: Mapping[Term, str] = {
    **INTEGERS,
    XSD.decimal: _DECIMAL,
    XSD.double: _DOUBLE,
    XSD.float: _DOUBLE,
    XSD.boolean: "true|false|1|0",
    XSD.dateTime: f"{_DATE}T{_TIME}{_ZONE}?",
    XSD.dateTimeStamp: f"{_DATE}T{_TIME}{_ZONE}",
    XSD.date: f"{_DATE}{_ZONE}?",
    XSD.time: f"{_TIME}{_ZONE}?",
    XSD.gYear: f"{_YEAR}{_ZONE}?",
    XSD.gYearMonth: f"{_YEAR}-{_MONTH}{_ZONE}?",
    XSD.gMonth: f"--{_MONTH}{_ZONE}?",
    XSD.gMonthDay: f"--({_DAY_OF_MONTH}|02-29){_ZONE}?",
    XSD.gDay: rf"---(0[1-9]|[12]\d|3[01]){_ZONE}?",
    XSD.duration: f"-?P({_MONTHS}{_DAYS}?|{_DAYS})",
    XSD.yearMonthDuration: f"-?P{_MONTHS}",
    XSD.dayTimeDuration: f"-?P{_DAYS}",
    XSD.hexBinary: "([0-9a-fA-F]{2})*",
    XSD.base64Binary: f"({_BASE64}{{4}})*({_BASE64}{{3}}=|{_BASE64}{{2}}= ?=)?",
    XSD.normalizedString: r"[^\t\n\r]*",
    XSD.token: r"([^ \t\n\r]+( [^ \t\n\r]+)*)?",
    XSD.language: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    XSD.NMTOKEN: f"[:{_NAME_PART}]+",
    XSD.Name: f"[:{_NAME_START}][:{_NAME_PART}]*",
    XSD.NCName: f"[{_NAME_START}][{_NAME_PART}]*",
}
# A family of times is named by the format that makes timestamps of its members.
_FAMILIES: Mapping[Term, str] = {
    **dict.fromkeys((*INTEGERS, XSD.decimal, XSD.double, XSD.float), "number"),
    XSD.string: "string",
    XSD.boolean: "boolean",
    XSD.dateTime: "{}",
    XSD.dateTimeStamp: "{}",
    XSD.date: "{} 00:00:00",
    XSD.gYearMonth: "{}-01",
    XSD.gYear: "{}-01-01",
    XSD.time: "1972-12-31 {}",
}
_SECONDS = """
    epoch(TRY_CAST(format(family, left(lexical, length(lexical) - length(zone))) AS TIMESTAMP))
    - coalesce(TRY_CAST(zone[:3] AS INT) * 3600 + TRY_CAST(zone[1] || zone[5:] AS INT) * 60, 0)
"""


def well_formed(datatype: Term, lexical: str) -> str:
    """Whether the expression `lexical` is in the lexical space of a datatype that we know."""
    if datatype not in _LEXICAL_SPACES:
        return "true"
    matches = f"regexp_full_match({lexical}, '{_LEXICAL_SPACES[datatype]}')"
    if datatype not in _BOUNDS:
        return matches
    bounds = _BOUNDS[datatype]
    within = f"TRY_CAST({lexical} AS HUGEINT) BETWEEN {bounds.start} AND {bounds.stop - 1}"
    return f"{matches} AND ({within}) IS TRUE"


class Ordered(NamedTuple):
    """Expressions for what orders a literal. Only literals of one family compare."""

    family: str
    number: str
    exact: str
    zoned: str
    lexical: str

    @classmethod
    def columns_of(cls, table: str) -> Self:
        return cls(*(f"{table}.{name}" for name in cls._fields))


def with_order(literals: str, datatypes: Collection[Term]) -> str:
    """The rows of a query that has `lexical` and `datatype`, and the other columns of `Ordered`.

    Only `datatypes` occur in it.
    """
    present = sorted(_FAMILIES.keys() & datatypes)
    families = " ".join(
        f"WHEN datatype = {sql_text(each)} AND {well_formed(each, 'lexical')} "
        f"THEN '{_FAMILIES[each]}'"
        for each in present
    )
    has_times = any("{}" in _FAMILIES[each] for each in present)
    zone = f"regexp_extract(lexical, '{_ZONE}$')" if has_times else "''"
    return f"""
        SELECT *, zone <> '' AS zoned,
            CASE WHEN family = 'number' THEN TRY_CAST(lexical AS DOUBLE)
                 WHEN family = 'boolean' THEN (lexical IN ('true', '1'))::DOUBLE
                 {f"WHEN family <> 'string' THEN {_SECONDS}" if has_times else ""}
            END AS number,
            CASE WHEN family = 'number' AND datatype NOT IN ('{XSD.double}', '{XSD.float}')
                 THEN TRY_CAST(lexical AS DECIMAL(38, 18)) END AS exact
        FROM (
            SELECT *, {zone} AS zone,
                CASE WHEN lexical = 'NaN' AND datatype <> '{XSD.string}' THEN NULL::VARCHAR
                {families} END AS family
            FROM ({literals})
        )
    """


def compare(a: Ordered, operator: str, b: Ordered) -> str:
    """Whether `a operator b` holds in SPARQL. Literals that do not compare give false."""
    # A time with no zone is anywhere within 14 hours of UTC, so its order can be unknown.
    return f"""CASE
        WHEN ({a.family} = {b.family}) IS NOT TRUE THEN false
        WHEN {a.family} = 'string' THEN {a.lexical} {operator} {b.lexical}
        WHEN {a.zoned} <> {b.zoned} AND abs({a.number} - {b.number}) <= 14 * 3600 THEN false
        ELSE coalesce(CASE WHEN {a.number} = {b.number} THEN {a.exact} {operator} {b.exact} END,
                      {a.number} {operator} {b.number}, false) END"""
