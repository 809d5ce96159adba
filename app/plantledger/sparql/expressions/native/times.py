"""Dates and dateTimes in SQL, for four-digit years and whole microseconds."""

from dataclasses import dataclass

from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.times import Moment
from plantledger.rdf.values import value_of
from plantledger.relational import expressions as term_sql
from plantledger.relational.literals import zone_offset
from plantledger.sparql.expressions.native.numbers import has_datatype
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    Guards,
    NotNativeError,
    Operand,
    is_typed,
    literal_pattern,
    matches,
)
from plantledger.sparql.expressions.scope import Kind, Value

MICROSECONDS = 1_000_000
# The 29th of February is left to Python, so that this need not know the leap years.
_DAY = rf"[1-9]\d{{3}}-{xsd.MONTH_DAY}"
_CLOCK = r"T([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?"
PATTERNS = {
    XSD.dateTime: literal_pattern(f"{_DAY}{_CLOCK}{xsd.ZONE}?", XSD.dateTime),
    XSD.date: literal_pattern(f"{_DAY}{xsd.ZONE}?", XSD.date),
}
# Where each field is in the N-Triples text.
_SLICES = {"year": "2:5", "month": "7:8", "day": "10:11", "hour": "13:14", "minute": "16:17"}


@dataclass(frozen=True)
class Instant:
    """`sql` is microseconds since 1970, taking a time with no zone as UTC."""

    sql: str
    is_zoned: str


def instant_of(term: str) -> Instant:
    """For a term that matches one of `PATTERNS`."""
    lexical = term_sql.plain_lexical(term)
    zone = f"regexp_extract({lexical}[11:], '[Z+-].*')"
    # A cast to TIMESTAMP ignores the zone, but does not take one after a date.
    local = f"CASE WHEN {term}[12] = 'T' THEN {lexical} ELSE {term}[2:11] END"
    sql = f"(epoch_us(TRY_CAST({local} AS TIMESTAMP)) - {MICROSECONDS} * {zone_offset(zone)})"
    return Instant(sql, f"({zone} <> '')")


def instant(datatype: Term, guards: Guards, operand: Operand) -> Instant:
    match operand:
        case str() if isinstance(moment := value_of(operand), Moment):
            microseconds = moment.instant * MICROSECONDS
            fits = microseconds.denominator == 1 and abs(microseconds) < 2**62
            if moment.datatype == datatype and fits:
                return Instant(f"({microseconds})", NEVER if moment.zone is None else ALWAYS)
        case Value(sql, Kind.TERM):
            guards.assume(has_datatype(sql, datatype))
            guards.assume(matches(sql, PATTERNS[datatype]))
            return instant_of(sql)
    raise NotNativeError


def field(name: str, guards: Guards, operand: Operand) -> Value:
    if not isinstance(operand, Value) or operand.kind is not Kind.TERM:
        raise NotNativeError
    patterns = (each for datatype, each in PATTERNS.items() if Moment(datatype).has(name))
    guards.require(is_typed(operand.sql))
    guards.assume(matches(operand.sql, *patterns))
    return Value(f"TRY_CAST({operand.sql}[{_SLICES[name]}] AS BIGINT)", Kind.INTEGER)
