"""Decides a table's decimal mark and date order, from the options or from its own cells."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from plantledger.rdf.xsd import decimal_text
from plantledger.readers.source import ReadOptions
from plantledger.readers.tables import dates, numbers, ranges
from plantledger.readers.tables.sheet import Cell, Row, text
from plantledger.readers.tables.table import Table

_ORDERS = {"dmy": "day first", "mdy": "month first"}


class Conventions:
    """`numeric` and `dated` are the columns whose cells may serve as evidence."""

    def __init__(
        self,
        table: Table,
        rows: list[Row],
        options: ReadOptions,
        numeric: Iterable[int],
        dated: Iterable[int],
    ) -> None:
        self.table = table
        self.rows = rows
        self.options = options
        self.numeric = tuple(numeric)
        self.dated = tuple(dated)
        self._mark = cache(self._find_mark)

    def number(self, row: Row, index: int, cell: Cell) -> Decimal | None:
        """`cell` is the row's cell or a part of it. If that is no number, the cell is rejected."""
        if (value := self.number_if_clear(index, cell)) is not None:
            return value
        found = numbers.readings(cell)
        if len(found) > 1:
            either = " or ".join(map(decimal_text, found.values()))
            hint = "say which with --decimal point or --decimal comma"
            self.table.reject(row, index, f"“{cell}” could be {either}", hint)
        else:
            hint = "correct the number, or give its column `text = true` in a mapping file"
            self.table.reject(row, index, f"“{text(row[index])}” is not a number", hint)
        return None

    def number_if_clear(self, index: int, cell: Cell) -> Decimal | None:
        return numbers.number(cell, self._mark(index))

    def moment(self, row: Row, index: int) -> date | None:
        """If the cell is no date, it is rejected."""
        if moment := self.moment_if_clear(row[index]):
            return moment
        written, found = text(row[index]), dates.readings(row[index])
        if not found:
            problem, hint = f"“{written}” is not a date", "write a date as 2021-04-03"
        elif len(found) == 1:
            problem = f"“{written}” is not a date when read {_ORDERS[self._order or 'dmy']}"
            hint = None
        else:
            either = " or ".join(f"{day.day} {day:%B %Y}" for day in found.values())
            problem = f"the date “{written}” is ambiguous: is it {either}?"
            hint = "say which with --dates dmy or --dates mdy"
        self.table.reject(row, index, problem, hint)
        return None

    def moment_if_clear(self, cell: Cell) -> date | None:
        return dates.moment(cell, self._order)

    @cached_property
    def _order(self) -> str | None:
        return self.options.dates or dates.order_shown(self._cells(self.dated))

    def _find_mark(self, index: int) -> str | None:
        if self.options.decimal:
            return numbers.MARKS[self.options.decimal]
        for columns in ([index], self.numeric):
            cells = (each for cell in self._cells(columns) for each in ranges.numbers_in(cell))
            if mark := numbers.decimal_mark(cells):
                return mark
        # Where commas separate the cells, a point is a decimal point.
        has_commas = any("," in text(cell) for cell in self._cells([index]))
        return "." if self.table.sheet.delimiter == "," and not has_commas else None

    def _cells(self, columns: Iterable[int]) -> set[Cell]:
        return {row[index] for index in columns for row in self.rows}
