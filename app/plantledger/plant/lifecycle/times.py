"""Dates and times, read as stretches of UTC: a year, a month and a day each have a length."""

import calendar
import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from plantledger.errors import InputError
from plantledger.rdf.terms import XSD, Term, datatype, lexical, literal

_TIME = re.compile(
    r"""(?P<year>\d{4}) (?: -(?P<month>\d\d) (?: -(?P<day>\d\d)
    (?: [T\ ] (?P<hour>\d\d) : (?P<minute>\d\d) (?: :(?P<second>\d\d (?:\.\d+)?) )? )? )? )?
    (?: Z | (?P<sign>[+-]) (?P<hours>0\d|1[0-4]) : (?P<minutes>[0-5]\d) )?""",
    re.ASCII | re.VERBOSE,
)
_DATATYPES = (XSD.gYear, XSD.gYearMonth, XSD.date, XSD.dateTime, XSD.dateTimeStamp)
_TICK = timedelta(microseconds=1)


class Span(NamedTuple):
    """The first and the last microsecond of a time, in UTC with no zone attached."""

    first: datetime
    last: datetime


def span(text: str) -> Span | None:
    """None unless the text is ISO 8601, and the calendar has that time."""
    if not (found := _TIME.fullmatch(text.strip())):
        return None
    year, month, day = (int(found[name] or 1) for name in ("year", "month", "day"))
    hour, minute = int(found["hour"] or 0), int(found["minute"] or 0)
    second = float(found["second"] or 0)
    if minute > 59 or second >= 61 or (hour, minute, second) > (24, 0, 0):
        return None
    zone = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    # Python has no leap second, so one counts as the last moment of its minute.
    clock = timedelta(hours=hour, minutes=minute, seconds=min(second, 59.999999))
    try:
        first = datetime(year, month, day) + (clock + (zone if found["sign"] == "-" else -zone))
        if found["hour"]:
            return Span(first, first)
        days = (
            calendar.monthrange(year, month)[1] if found["month"] else 365 + calendar.isleap(year)
        )
        return Span(first, first + (timedelta(1 if found["day"] else days) - _TICK))
    except (ValueError, OverflowError):
        return None


def span_of(time: Term) -> Span | None:
    return span(lexical(time)) if datatype(time) in _DATATYPES else None


def asked(text: str | None) -> Term:
    """The literal for a time that a user typed. With none, it is the present moment."""
    if text is None or not text.strip():
        return _instant(datetime.now(UTC).replace(tzinfo=None, microsecond=0))
    if not (meant := span(text)):
        hint = "write a day as 2021-03-04, or a moment as 2021-03-04T10:30:00Z"
        raise InputError(f"{text!r} is not a date in the calendar", hint=hint)
    if meant.first == meant.last:
        return _instant(meant.first)
    fields = len(re.sub(r"Z|[+-]\d\d:\d\d", "", text).split("-"))
    return literal(text.strip(), _DATATYPES[fields - 1])


def start_of(time: Term) -> Term | None:
    """The first moment of a year, month, day or time, as an xsd:dateTime in UTC."""
    meant = span_of(time)
    return _instant(meant.first) if meant else None


def gregorian(*fields: Term) -> Term | None:
    """The time that a year, and as many of the following attributes as are given, stand for."""
    try:
        whole = [int(lexical(field)) for field in fields[:5]]
        second = float(lexical(fields[5])) if fields[5:] else 0.0
    except ValueError:
        return None
    day = "-".join(f"{n:0{width}}" for n, width in zip(whole, (4, 2, 2), strict=False))
    if len(whole) <= 3:
        return literal(day, _DATATYPES[len(whole) - 1]) if min(whole) > 0 and span(day) else None
    hour, minute = (*whole[3:], 0)[:2]
    meant = span(f"{day}T{hour:02}:{minute:02}:{second:09.6f}")
    return _instant(meant.first) if meant else None


def _instant(moment: datetime) -> Term:
    text = moment.isoformat()
    return literal(f"{text.rstrip('0') if moment.microsecond else text}Z", XSD.dateTime)
