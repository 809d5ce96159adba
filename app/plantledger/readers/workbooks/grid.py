"""The filled cells of one sheet, whatever the format of its file."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from typing import NamedTuple

from plantledger.readers.tables.sheet import FAILURES, Cell, Row, Sheet, cleaned, column_letters
from plantledger.readers.workbooks.number_formats import NumberFormat

NOT_CALCULATED = "#CALC!"
# The errors of the two binary formats.
ERROR_CODES = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
}  # fmt: skip
# The most cells that a sheet may gain from repetition, or from the gaps in its rows.
MOST_ADDED_CELLS = 10_000_000

_WIDEST_GAP = 32


class UnreadableError(Exception):
    """The message says why a workbook cannot be read."""


class PasswordError(UnreadableError):
    def __init__(self) -> None:
        super().__init__("the workbook has a password")


class TooManyCellsError(UnreadableError):
    def __init__(self, sheet: str, cause: str) -> None:
        super().__init__(f"sheet {sheet} {cause}, which makes over {MOST_ADDED_CELLS:,} cells")


class Area(NamedTuple):
    """Rows and columns count from 0, and the last ones are included."""

    top: int
    bottom: int
    left: int
    right: int


class Grid:
    def __init__(self, name: str, is_hidden: bool = False) -> None:
        self.name = name
        self.is_hidden = is_hidden
        self.merged: list[Area] = []
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[range] = []
        self.conditional_formats = 0  # Rules that may show a cell in another number format.
        self.doubts: dict[str, list[tuple[int, int]]] = defaultdict(list)
        self._rows: dict[int, dict[int, Cell]] = defaultdict(dict)

    def put(self, row: int, column: int, cell: Cell) -> None:
        if isinstance(cell, str) and cell == "":
            self.doubts["hidden by the number format, and read as no value"].append((row, column))
        else:
            self._rows[row][column] = cell

    def put_text(
        self, row: int, column: int, text: str, format: NumberFormat | None = None
    ) -> None:
        if text := cleaned(text):
            self.put(row, column, format.text(text) if format else text)

    def put_truth(self, row: int, column: int, truth: object) -> None:
        self.put(row, column, "true" if truth else "false")

    def put_moment(self, row: int, column: int, written: str) -> None:
        """A date or a time in the form of ISO 8601."""
        try:
            moment = datetime.fromisoformat(written)
        except ValueError:
            self.put_text(row, column, written)
        else:
            self.put(row, column, moment.date() if moment.time() == time() else moment)

    def put_error(self, row: int, column: int, shown: str | None) -> None:
        self.put(row, column, shown if shown in FAILURES else "#VALUE!")

    def sheet(self, source: str) -> Sheet:
        self._merge()
        columns = self._columns()
        places = {column: place for place, column in enumerate(columns)}
        rows = []
        room = MOST_ADDED_CELLS
        for number, filled in sorted(self._rows.items()):
            if filled:
                cells: list[Cell] = [""] * (places[max(filled)] + 1)
                for column, cell in filled.items():
                    cells[places[column]] = cell
                rows.append(Row(number + 1, cells))
                # A wide list may well be sparse, so each filled cell earns some empty ones.
                if (room := room + _WIDEST_GAP * len(filled) - len(cells)) < 0:
                    raise TooManyCellsError(self.name, "has cells scattered far apart")
        return Sheet(source, rows, self.name, columns=columns)

    def remarks(self) -> Iterator[str]:
        """What a reader of the sheet would not expect."""
        for doubt, cells in self.doubts.items():
            row, column = cells[0]
            others = f" and {len(cells) - 1:,} more" if cells[1:] else ""
            yield f"cell {column_letters(column)}{row + 1}{others}: {doubt}"
        if self.conditional_formats:
            yield (
                "cells were read in their own number formats; any that conditional formatting "
                f"gives them were not seen ({self.conditional_formats:,} rule(s))"
            )
        rows = sum(bool(self._rows.get(row)) for row in self.hidden_rows)
        columns = sum(any(c in span for span in self.hidden_columns) for c in self._used_columns())
        for count, noun in (rows, "rows"), (columns, "columns"):
            if count:
                yield f"hidden {noun} were read like the others ({count:,})"

    def _merge(self) -> None:
        """A merged area shows its first cell only, which holds for each row that it spans."""
        numbers = sorted(self._rows)
        for top, bottom, left, right in self.merged:
            first = self._rows.get(top, {}).get(left)
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                cells = self._rows[number]
                for column in [each for each in cells if left <= each <= right]:
                    del cells[column]
                if first is not None and (cells or number == top):
                    cells[left] = first

    def _used_columns(self) -> set[int]:
        return {column for cells in self._rows.values() for column in cells}

    def _columns(self) -> list[int]:
        """The columns to keep. A wide run of empty ones is cut short, so that rows stay short."""
        columns: list[int] = []
        for used in sorted(self._used_columns()):
            start = columns[-1] + 1 if columns else 0
            columns += range(start, used) if used - start <= _WIDEST_GAP else [start]
            columns.append(used)
        return columns
