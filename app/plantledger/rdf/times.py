"""The values of dates, times and durations (XML Schema 1.1, part 2), their order and arithmetic."""

import calendar
import re
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from plantledger.rdf import xsd
from plantledger.rdf.numbers import EXACT
from plantledger.rdf.terms import XSD, Term

Seconds: TypeAlias = int | Fraction

DAY = 86_400
WIDEST_ZONE = 14 * 3600
_DAYS_IN_400_YEARS = 146_097
_EPOCH = date(1970, 1, 1).toordinal()

_CLOCK = "{hour}:{minute}:{second}"
LAYOUTS = {
    XSD.dateTime: "{year}-{month}-{day}T" + _CLOCK,
    XSD.date: "{year}-{month}-{day}",
    XSD.time: _CLOCK,
    XSD.gYearMonth: "{year}-{month}",
    XSD.gYear: "{year}",
    XSD.gMonthDay: "--{month}-{day}",
    XSD.gMonth: "--{month}",
    XSD.gDay: "---{day}",
}
_FIELDS = {name: rf"(?P<{name}>\d\d)" for name in ("month", "day", "hour", "minute")} | {
    "year": r"(?P<year>-?\d+)",
    "second": r"(?P<second>[\d.]+)",
}
_READERS = {
    datatype: re.compile(layout.format(**_FIELDS) + "(?P<zone>.*)")
    for datatype, layout in LAYOUTS.items()
}
_FIELDS_OF = {datatype: re.findall(r"{(\w+)}", layout) for datatype, layout in LAYOUTS.items()}
DURATIONS = (XSD.duration, XSD.yearMonthDuration, XSD.dayTimeDuration)
_DURATION_PARTS = r"-?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?"
_DURATION_ORIGINS = ((1696, 9), (1697, 2), (1903, 3), (1903, 7))
"""One duration is less than another if it ends earlier from the start of each of these months."""


def _seconds(text: str) -> Seconds:
    return Fraction(text) if "." in text else int(text)


def decimal_seconds(seconds: Seconds) -> Decimal:
    return EXACT.divide(seconds.numerator, seconds.denominator)


def _days(year: int, month: int, day: int) -> int:
    """Since 1970. The calendar repeats every 400 years, which brings any year into Python's."""
    cycles, year = divmod(year - 1, 400)
    return date(year + 1, month, day).toordinal() - _EPOCH + cycles * _DAYS_IN_400_YEARS


@dataclass(frozen=True)
class Duration:
    datatype: Term
    months: int = 0
    seconds: Seconds = 0

    @classmethod
    def parse(cls, text: str, datatype: Term) -> "Duration":
        """`text` must be well-formed."""
        parts = re.fullmatch(_DURATION_PARTS, text)
        assert parts
        *whole, fraction = parts.groups("0")
        years, months, days, hours, minutes = map(int, whole)
        seconds = days * DAY + hours * 3600 + minutes * 60 + _seconds(fraction)
        duration = cls(datatype, years * 12 + months, seconds)
        return -duration if text.startswith("-") else duration

    def __neg__(self) -> "Duration":
        return Duration(self.datatype, -self.months, -self.seconds)

    def __add__(self, other: "Duration") -> "Duration":
        months, seconds = self.months + other.months, self.seconds + other.seconds
        if months * seconds < 0:
            raise ArithmeticError("the months and seconds of a duration have one sign")
        datatype = self.datatype if self.datatype == other.datatype else XSD.duration
        return Duration(datatype, months, seconds)

    def ends(self) -> list[Seconds]:
        """When it ends, from each of `_DURATION_ORIGINS`."""
        starts = (Moment(XSD.dateTime, year, month) for year, month in _DURATION_ORIGINS)
        return [(start + self).instant for start in starts]

    def compare(self, other: "Duration") -> int | None:
        """-1, 0 or 1; None if it depends on the month, as for P1M and P30D."""
        return _agreed([a - b for a, b in zip(self.ends(), other.ends(), strict=True)])

    def __str__(self) -> str:
        years, months = divmod(abs(self.months), 12)
        minutes, seconds = divmod(max(self.seconds, -self.seconds), 60)
        days, minutes = divmod(minutes, 24 * 60)
        day = _units("YMD", years, months, days)
        clock = _units("HMS", *divmod(minutes, 60), decimal_seconds(seconds))
        if not day and not clock:
            return "P0M" if self.datatype == XSD.yearMonthDuration else "PT0S"
        sign = "-" if self.months < 0 or self.seconds < 0 else ""
        return f"{sign}P{day}{'T' if clock else ''}{clock}"


def _units(letters: str, *amounts: int | Decimal) -> str:
    parts = zip(amounts, letters, strict=True)
    return "".join(xsd.decimal_text(Decimal(amount)) + letter for amount, letter in parts if amount)


def _agreed(differences: list[Seconds]) -> int | None:
    signs = {(each > 0) - (each < 0) for each in differences}
    return signs.pop() if len(signs) == 1 else None


@dataclass(frozen=True)
class Moment:
    """A date, a time or a part of a date. The fields that its datatype lacks have the defaults."""

    datatype: Term
    year: int = 1972
    month: int = 1
    day: int = 1
    hour: int = 0
    minute: int = 0
    second: Seconds = 0
    zone: int | None = None
    """Seconds ahead of UTC."""

    @classmethod
    def parse(cls, text: str, datatype: Term) -> "Moment":
        """`text` must be well-formed."""
        match = _READERS[datatype].fullmatch(text)
        assert match
        fields = match.groupdict()
        zone, second = _zone(fields.pop("zone")), _seconds(fields.pop("second", "0"))
        whole = {name: int(digits) for name, digits in fields.items()}
        moment = cls(datatype, **whole, second=second, zone=zone)
        return moment._at(moment._local) if moment.hour == 24 else moment

    def has(self, field: str) -> bool:
        return field in _FIELDS_OF[self.datatype]

    def cast(self, datatype: Term) -> "Moment":
        """With only the fields of another datatype."""
        kept = {name: getattr(self, name) for name in _FIELDS_OF[datatype]}
        return Moment(datatype, **kept, zone=self.zone)

    @property
    def instant(self) -> Seconds:
        """Seconds since 1970, taking it as UTC if it has no zone."""
        return self._local - (self.zone or 0)

    @property
    def _local(self) -> Seconds:
        days = _days(self.year, self.month, self.day)
        return days * DAY + self.hour * 3600 + self.minute * 60 + self.second

    def _at(self, local: Seconds) -> "Moment":
        minutes, second = divmod(local, 60)
        days, minutes = divmod(minutes, 24 * 60)
        cycles, days = divmod(days + _EPOCH - 1, _DAYS_IN_400_YEARS)
        day, (hour, minute) = date.fromordinal(days + 1), divmod(minutes, 60)
        fields = (day.year + 400 * cycles, day.month, day.day, hour, minute)
        return Moment(XSD.dateTime, *fields, second, self.zone).cast(self.datatype)

    def __add__(self, duration: Duration) -> "Moment":
        """The months are added first. A day that the new month lacks becomes its last."""
        year, month = divmod(self.year * 12 + self.month - 1 + duration.months, 12)
        day = min(self.day, calendar.monthrange(2000 + year % 400, month + 1)[1])
        moved = replace(self, year=year, month=month + 1, day=day)
        return moved._at(moved._local + duration.seconds)

    def in_zone(self, zone: int) -> "Moment":
        shift = 0 if self.zone is None else zone - self.zone
        return replace(self, zone=zone)._at(self._local + shift)

    def compare(self, other: "Moment") -> int | None:
        """-1, 0 or 1; None if it depends on the zone that one of them lacks."""
        doubt = 0 if (self.zone is None) == (other.zone is None) else WIDEST_ZONE
        difference = self.instant - other.instant
        return _agreed([difference - doubt, difference + doubt])

    @property
    def zone_text(self) -> str:
        if not self.zone:
            return "" if self.zone is None else "Z"
        hours, minutes = divmod(abs(self.zone) // 60, 60)
        return f"{'-' if self.zone < 0 else '+'}{hours:02}:{minutes:02}"

    def __str__(self) -> str:
        fields = {name: f"{getattr(self, name):02}" for name in ("month", "day", "hour", "minute")}
        fields["year"] = f"{self.year:0{4 + (self.year < 0)}}"
        fields["second"] = "0" * (self.second < 10) + xsd.decimal_text(decimal_seconds(self.second))
        return LAYOUTS[self.datatype].format(**fields) + self.zone_text


def _zone(text: str) -> int | None:
    if text in ("", "Z"):
        return 0 if text else None
    return int(text[:3]) * 3600 + int(text[0] + text[4:]) * 60
