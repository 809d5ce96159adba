"""Lays out a life as a space-time map (ISO 15926-2, 4.5.2.1): a lane for each thing, along time.

Horizontal positions are percentages, so that the map fills any width and its text keeps its size.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from plantledger.plant.lifecycle import Timeline, times
from plantledger.plant.lifecycle.answers import Individual, Installation
from plantledger.rdf.terms import Term

_MOST_LANES = 24
_MOST_TICKS = 6
_MARGIN = 0.08
_THINNEST = 0.5
_YEAR = timedelta(days=365)
_MONTHS = (1, 2, 3, 6, *(12 * years for years in (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000)))
_MINUTES = (1, 5, 15, 60, 180, 360, 720, *(1440 * days for days in (1, 2, 7, 14)))

Extent = Individual[Term] | Installation[Term]


@dataclass(frozen=True)
class Bar:
    extent: Extent
    x: float
    width: float


@dataclass(frozen=True)
class Map:
    """The first lane is the thing itself. `left_out` counts the earliest of too many lanes."""

    thing: Term
    lanes: dict[Term, list[Bar]]
    left_out: int
    ticks: list[tuple[float, str]]
    marker: float | None


@dataclass(frozen=True)
class _Axis:
    start: datetime
    end: datetime

    def place(self, moment: datetime) -> float:
        return round(100 * (moment - self.start) / (self.end - self.start), 2)

    def bar(self, extent: Extent) -> Bar:
        x = self.place(_moment(extent.beginning) or self.start)
        return Bar(extent, x, max(self.place(_moment(extent.ending) or self.end) - x, _THINNEST))

    def ticks(self) -> list[tuple[float, str]]:
        """At round times, and clear of the edges, where their text would be cut."""
        placed = ((self.place(moment), text) for moment, text in self._round_times())
        return [tick for tick in placed if 4 <= tick[0] <= 96]

    def _round_times(self) -> Iterator[tuple[datetime, str]]:
        least = (self.end - self.start) / _MOST_TICKS
        if minutes := next((n for n in _MINUTES if timedelta(minutes=n) >= least), None):
            step, midnight = (
                timedelta(minutes=minutes),
                self.start.replace(hour=0, minute=0, second=0, microsecond=0),
            )
            for n in range((self.end - midnight) // step + 1):
                moment = midnight + n * step
                yield (
                    moment,
                    f"{moment:%H:%M}" if moment.hour or moment.minute else str(moment.date()),
                )
            return
        months = next(n for n in _MONTHS if n * _YEAR / 12 >= least)
        first, last = (12 * each.year + each.month - 1 for each in (self.start, self.end))
        for month in range(first + -first % months, last + 1, months):
            moment = datetime(month // 12, month % 12 + 1, 1)
            yield moment, moment.isoformat()[: 7 if months < 12 else 4]


def drawn(life: Timeline[Term], on: Term | None = None) -> Map:
    """A tag's map has a lane for each item installed at it, and an item's for each of its tags."""
    stays = {stay.iri for stay in life.installations}
    lanes: dict[Term, list[Extent]] = {}
    for stay in life.installations:
        lanes.setdefault(stay.tag if stay.item == life.iri else stay.item, []).append(stay)
    lanes |= {part.iri: [part] for part in life.temporal_parts if part.iri not in stays}
    shown: dict[Term, list[Extent]] = {life.iri: [life], **dict(list(lanes.items())[-_MOST_LANES:])}
    bounds = (
        time for lane in shown.values() for each in lane for time in (each.beginning, each.ending)
    )
    moments = [moment for time in (*bounds, on) if (moment := _moment(time))]
    axis = _around(moments or [datetime(2000, 1, 1)])
    asked = _moment(on)
    return Map(
        thing=life.iri,
        lanes={name: [*map(axis.bar, lane)] for name, lane in shown.items()},
        left_out=max(len(lanes) - _MOST_LANES, 0),
        ticks=axis.ticks() if moments else [],
        marker=axis.place(asked) if asked else None,
    )


def _around(moments: list[datetime]) -> _Axis:
    """An axis that spans the moments, with a margin for the bars that have an open end."""
    first, last = min(moments), max(moments)
    margin = max((last - first) * _MARGIN, timedelta(minutes=1)) if last > first else _YEAR
    return _Axis(
        first - min(margin, first - datetime.min), last + min(2 * margin, datetime.max - last)
    )


def _moment(time: Term | None) -> datetime | None:
    return span.first if time and (span := times.span_of(time)) else None
