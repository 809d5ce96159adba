"""Dates and times as intervals in UTC, so that a year, a month and a day each have a length.

This reads more than XSD does: a space for the T, a time without seconds, and a leap second.
"""

import calendar
import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from plantledger.errors import InputError
from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term, datatype, lexical, literal

_TIME = re.compile(
    rf"""(?P<year>\d\d\d\d) (?: -(?P<month>\d\d) (?: -(?P<day>\d\d)
    (?: [T\ ] (?P<clock>\d\d:\d\d) (?: :(?P<second>\d\d (?:\.\d+)?) )? )? )? )?
    (?P<zone>{xsd.ZONE})?""",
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
    year, month, day = (found[name] or "01" for name in ("year", "month", "day"))
    # XSD has no leap second, so one counts as the last moment of its minute.
    second = re.sub(r"^60.*", "59.999999", found["second"] or "00")
    clock = f"{found['clock'] or '00:00'}:{second}{found['zone'] or ''}"
    if not (first := xsd.instant(f"{year}-{month}-{day}T{clock}")):
        return None
    if found["clock"]:
        return Span(first, first)
    if found["month"]:
        days = 1 if found["day"] else calendar.monthrange(int(year), int(month))[1]
    else:
        days = 365 + calendar.isleap(int(year))
    try:
        return Span(first, first + (timedelta(days) - _TICK))
    except OverflowError:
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
    fields = len(re.sub(xsd.ZONE, "", text).split("-"))
    return literal(text.strip(), _DATATYPES[fields - 1])


def start_of(time: Term) -> Term | None:
    """The first moment of a year, month, day or time, as an xsd:dateTime in UTC."""
    meant = span_of(time)
    return _instant(meant.first) if meant else None


def gregorian(*fields: Term) -> Term | None:
    """The time for a year and, as far as they are given, a month, day, hour, minute and second."""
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
