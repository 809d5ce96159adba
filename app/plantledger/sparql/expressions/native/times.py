"""Dates and dateTimes in SQL, for four-digit years and whole microseconds."""

from dataclasses import dataclass

from plantledger.ledger import sql_text
from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD
from plantledger.rdf.times import Moment
from plantledger.rdf.values import value_of
from plantledger.relational import expressions as term_sql
from plantledger.relational.literals import zone_offset
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    Guards,
    NotNativeError,
    Operand,
    is_typed,
    literal_pattern,
    matches,
    when,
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
    datatype: str


def instant_of(term: str) -> Instant:
    """For a term that matches one of `PATTERNS`."""
    lexical = term_sql.plain_lexical(term)
    has_offset = f"({lexical}[-6:] GLOB '[+-]??:??')"
    offset = when(has_offset, f"{MICROSECONDS} * {zone_offset(f'{lexical}[-6:]')}", "0")
    # A cast to TIMESTAMP ignores the zone, but does not take one after a date.
    local = f"CASE WHEN {term}[12] = 'T' THEN {lexical} ELSE {term}[2:11] END"
    sql = f"(epoch_us(TRY_CAST({local} AS TIMESTAMP)) - {offset})"
    return Instant(sql, f"""(contains({term}, 'Z"') OR {has_offset})""", term_sql.suffix(term))


def instant(guards: Guards, operand: Operand) -> Instant:
    match operand:
        case str() if isinstance(moment := value_of(operand), Moment):
            microseconds = moment.instant * MICROSECONDS
            fits = microseconds.denominator == 1 and -(2**62) < microseconds < 2**62
            if moment.datatype in PATTERNS and fits:
                is_zoned = NEVER if moment.zone is None else ALWAYS
                return Instant(f"({microseconds})", is_zoned, sql_text(f"^^{moment.datatype}"))
        case Value(sql, Kind.TERM):
            guards.assume(matches(sql, *PATTERNS.values()))
            return instant_of(sql)
    raise NotNativeError


def field(name: str, guards: Guards, operand: Operand) -> Value:
    if not isinstance(operand, Value) or operand.kind is not Kind.TERM:
        raise NotNativeError
    patterns = (each for datatype, each in PATTERNS.items() if Moment(datatype).has(name))
    guards.require(is_typed(operand.sql))
    guards.assume(matches(operand.sql, *patterns))
    return Value(f"TRY_CAST({operand.sql}[{_SLICES[name]}] AS BIGINT)", Kind.INTEGER)
