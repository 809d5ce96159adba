"""The functions on dates and times (SPARQL 1.1 Query, 17.4.5), and ADJUST."""

from decimal import Decimal

from plantledger.rdf.numbers import DECIMAL, INTEGER, Number
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.times import WIDEST_ZONE, Duration, Moment, decimal_seconds
from plantledger.rdf.values import String
from plantledger.sparql.expressions.exact.arguments import read, require

FIELDS = {
    "YEAR": "year",
    "MONTH": "month",
    "DAY": "day",
    "HOURS": "hour",
    "MINUTES": "minute",
    "SECONDS": "second",
}


def field(name: str, term: Term) -> Number:
    moment = read(term, Moment)
    require(moment.has(name))
    if name == "second":
        return Number(DECIMAL, decimal_seconds(moment.second))
    return Number(INTEGER, Decimal(getattr(moment, name)))


def zone(term: Term) -> Duration:
    seconds = read(term, Moment).zone
    require(seconds is not None)
    return Duration(XSD.dayTimeDuration, seconds=seconds or 0)


def zone_text(term: Term) -> String:
    return String(read(term, Moment).zone_text)


def adjust(term: Term, zone: Term) -> Moment:
    offset = read(zone, Duration)
    require(not offset.months and offset.seconds in range(-WIDEST_ZONE, WIDEST_ZONE + 1, 60))
    return read(term, Moment).in_zone(int(offset.seconds))
