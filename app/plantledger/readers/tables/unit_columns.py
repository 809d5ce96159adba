"""Works out which columns of values each column of units stands for."""

import re
from collections.abc import Callable, Mapping, Sequence

from plantledger.readers.plant.resolver import NameResolver, is_quantity
from plantledger.readers.tables import ranges, vocabulary
from plantledger.readers.tables.column import Column, is_unit_of, measure
from plantledger.readers.tables.headings import heading_key, unit_column_of
from plantledger.readers.tables.sheet import Cell, text
from plantledger.units import dimensions

# The code of a process unit, such as 07 or U-200.
_PROCESS_UNIT = re.compile(r"\d+[A-Z]?|[A-Za-z]*[- ]?\d\d+")
# "Eng. unit" is as general as "Unit". "Process unit" and "Flow unit" are not.
_GENERAL = {"eng", "engg", "engr", "engineering", "measuring", "measurement", "si", "display"}


def served(
    columns: Sequence[Column],
    cells: Callable[[Column], list[Cell]],
    values: int | None,
    resolver: NameResolver,
) -> Mapping[int, int]:
    """The index of the unit column for each column that has one.

    `values` is the column of values in a list with a row for each value.
    """
    return _Matching(columns, cells, values, resolver).match()


class _Matching:
    def __init__(
        self,
        columns: Sequence[Column],
        cells: Callable[[Column], list[Cell]],
        values: int | None,
        resolver: NameResolver,
    ) -> None:
        self.cells = cells
        self.values = values
        self.resolver = resolver
        self.subjects = {
            column: subject
            for column in columns
            if (subject := unit_column_of(column.name)) is not None
            and not column.holds
            and not _are_process_units(cells(column))
        }
        self.free = [c for c in columns if c not in self.subjects and not c.holds]
        self.found: dict[int, int] = {}

    def match(self) -> dict[int, int]:
        """The closest match of names comes first, so that no column takes another's values."""
        by_detail = sorted(self.subjects, key=lambda units: -len(self.subjects[units]))
        for rule in (self._named_exactly, self._named_in_part):
            for units in by_detail:
                if self.subjects[units]:
                    self._assign(units, rule(units))
        for units, subject in self.subjects.items():
            if units.index not in self.found.values() and vocabulary.stem(subject) <= _GENERAL:
                self._assign(units, self._beside(units))
        return self.found

    def _assign(self, units: Column, columns: list[Column]) -> None:
        self.found |= {column.index: units.index for column in columns}
        self.free = [column for column in self.free if column not in columns]

    def _named_exactly(self, units: Column) -> list[Column]:
        """The heading "Range unit" stands for "Range" and "Range value"."""
        subject = self.subjects[units]
        wanted = heading_key(subject), heading_key(f"{subject} value")
        return [c for c in self.free if heading_key(c.name) in wanted and self._has_values(c)][:1]

    def _named_in_part(self, units: Column) -> list[Column]:
        """It stands for "Range min" too, and "Temp. unit" for "Design temperature"."""
        subject = self.subjects[units]
        named = set(vocabulary.words_of(subject))
        wanted = vocabulary.measure(subject) if len(named) == 1 else ""
        return [
            column
            for column in self.free
            if self._may_take(column, units)
            and (
                (wanted and wanted == self._measure(column))
                or (
                    named <= set(vocabulary.words_of(column.name))
                    and vocabulary.stem(column.name) <= named
                )
            )
        ]

    def _beside(self, units: Column) -> list[Column]:
        """A plain "Unit" stands for the nearest values, and for others of the same quantity."""
        takers = [column for column in self.free if self._may_take(column, units)]
        if not self._holds_units(units, takers):
            return []
        if by_row := [column for column in self.free if column.index == self.values]:
            return by_row
        others = [each.index for each in self.subjects if each != units]
        near = [c for c in takers if not any(_is_between(i, c.index, units.index) for i in others)]

        def is_plausible(column: Column) -> bool:
            return abs(column.index - units.index) == 1 or self._is_likely(column, units)

        first = min(
            filter(is_plausible, near),
            key=lambda column: (bool(column.unit), abs(column.index - units.index), column.index),
            default=None,
        )
        if not first:
            return []
        # Where there are more columns of units, each stands for the values on one side of it.
        is_before = first.index < units.index
        side = [c for c in near if not others or (c.index < units.index) == is_before]
        return [column for column in side if self._are_alike(column, first, units)]

    def _holds_units(self, units: Column, takers: list[Column]) -> bool:
        """A heading such as "UoM" says so. Under any other, as "Unit", a cell must show it."""
        if not self.subjects[units] and heading_key(units.name) not in ("unit", "einheit"):
            return bool(self.cells(units))
        return any(
            is_unit_of(column.name, each, self.resolver) or (each[1:] and dimensions.of_unit(each))
            for each in map(text, self.cells(units))
            for column in takers
        )

    def _may_take(self, column: Column, units: Column) -> bool:
        if column.index == self.values:
            return True
        if column.unit:  # Under "Flow [m3/h]", the A of a process unit is no ampere.
            return self._dimensions(units) == {dimensions.of_unit(column.unit)} != {None}
        entry = self.resolver.known_property(column.name)
        is_measured = is_quantity(entry) if entry else not vocabulary.takes_no_unit(column.name)
        # A rating may be a pressure class, unless its unit follows it.
        is_rating = column.index == units.index - 1 and column.name.lower().endswith("rating")
        return (is_measured or is_rating) and self._has_values(column)

    def _has_values(self, column: Column) -> bool:
        cells = self.cells(column)
        return not cells or any(map(ranges.is_value, cells))

    def _is_likely(self, column: Column, units: Column) -> bool:
        """Whether its name alone makes it a value in these units."""
        if space := self._measure(column):
            return not dimensions.of_space(space).isdisjoint(self._dimensions(units))
        return len(vocabulary.stem(column.name)) < len(vocabulary.words_of(column.name))

    def _are_alike(self, column: Column, first: Column, units: Column) -> bool:
        stem, space = vocabulary.stem(column.name), self._measure(column)
        if column == first or not stem or stem == vocabulary.stem(first.name):
            return not column.unit or column == first
        if space and not column.unit:
            return space == self._measure(first) or self._is_likely(column, units)
        return False

    def _measure(self, column: Column) -> str:
        return measure(column.name, self.resolver)

    def _dimensions(self, units: Column) -> set[str | None]:
        return {dimensions.of_unit(text(cell)) for cell in self.cells(units)}


def _are_process_units(cells: list[Cell]) -> bool:
    return 2 * sum(bool(_PROCESS_UNIT.fullmatch(text(cell))) for cell in cells) > len(cells)


def _is_between(index: int, one: int, other: int) -> bool:
    return min(one, other) < index < max(one, other)
