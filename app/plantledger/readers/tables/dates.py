"""Reads dates as people type them."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from plantledger.readers.plant.names import key
from plantledger.readers.tables.sheet import Cell, text

# In English, German, French, Dutch and Norwegian. Three letters or more of a name will do.
_MONTHS = (
    "january januar janvier januari",
    "february februar fevrier februari",
    "march marz mrz mars maart mrt",
    "april avril",
    "may mai mei",
    "june juni juin",
    "july juli juillet",
    "august aout augustus",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember decembre desember",
)
_TIME = re.compile(
    r"(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)([.,]\d+)?)? *([ap]m)?"
    r" *(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.IGNORECASE)
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b(?: of)?", re.IGNORECASE)
_GAP = r"[-/., ]*?(?:(?<!\d)|(?!\d))"  # It may be empty, as in 03APR2021, but not between digits.
_THREE_PARTS = re.compile(rf"(\d{{1,4}}|[^\W\d]++){_GAP}(\d\d?|[^\W\d]++){_GAP}(\d{{1,4}})\.?")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_EXCEL_DAYS = re.compile(r"[1-7]\d{4}(\.\d+)?")
_FIRST_YEAR_OF_LAST_CENTURY = 50


@lru_cache(maxsize=10_000)
def readings(cell: Cell) -> Mapping[str, date]:
    """The date under each order, `dmy` or `mdy`, that makes it one."""
    if isinstance(cell, date):
        return _either(_without_midnight(cell))
    if _EXCEL_DAYS.fullmatch(written := text(cell)):
        seconds = round(Decimal(written) * 86_400)
        return _either(_without_midnight(_EXCEL_EPOCH + timedelta(seconds=seconds)))
    clock = _TIME.search(written)
    days = _days(written[: clock.start()] if clock else written)
    try:
        return {order: _at(day, clock) if clock else day for order, day in days.items()}
    except ValueError:
        return {}


def order_shown(cells: Iterable[Cell]) -> str | None:
    """The order that the cells show, as 25/12/2020 does, if some do and these agree."""
    shown = orders(cells)
    return shown.pop() if len(shown) == 1 else None


def orders(cells: Iterable[Cell]) -> set[str]:
    return {next(iter(found)) for found in map(readings, cells) if len(found) == 1}


def moment(cell: Cell, order: str | None) -> date | None:
    """None for what is no date, and for 03/04/2021 when there is no `order` to settle it."""
    found = readings(cell)
    if order:
        return found.get(order)
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    # Nobody who writes the month first separates it with a full stop.
    return found.get("dmy") if re.match(r"\d+\.", text(cell)) else None


def _days(written: str) -> dict[str, date]:
    written = _ORDINAL.sub("", _WEEKDAY.sub("", written))
    match = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", written) or _THREE_PARTS.fullmatch(written)
    if not match:
        return {}
    first, second, third = match.groups()
    if first.isdigit() and len(first) == 4:
        return _either(_day(first, second, third))
    if not first.isdigit():
        return _either(_day(third, first, second))
    if not second.isdigit():
        return _either(_day(third, second, first))
    both = {"dmy": _day(third, second, first), "mdy": _day(third, first, second)}
    return {order: day for order, day in both.items() if day}


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) == 2:
        year = ("19" if int(year) >= _FIRST_YEAR_OF_LAST_CENTURY else "20") + year
    with suppress(ValueError):
        if len(year) == 4:
            return date(int(year), int(month) if month.isdigit() else _month(month), int(day))
    return None


def _month(written: str) -> int:
    start = key(written)
    [number] = (
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(start) >= 3 and any(name.startswith(start) for name in names.split())
    )
    return number


def _at(day: date, clock: re.Match[str]) -> date:
    hour, minute, second, fraction, half, zone = (part or "" for part in clock.groups())
    hours = int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)
    zone = "Z" if zone.isalpha() else zone
    of_day = time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}{fraction}{zone}")
    return _without_midnight(datetime.combine(day, of_day))


def _without_midnight(moment: date) -> date:
    """Exports write a plain date as midnight."""
    is_midnight = (
        isinstance(moment, datetime) and moment.time() == time() and not moment.utcoffset()
    )
    return date(moment.year, moment.month, moment.day) if is_midnight else moment


def _either(day: date | None) -> dict[str, date]:
    return {"dmy": day, "mdy": day} if day else {}
