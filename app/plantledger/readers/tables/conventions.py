"""Decides a table's decimal mark and date order, from the options or from its own cells."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from plantledger.rdf.xsd import decimal_text
from plantledger.readers.source import ReadOptions
from plantledger.readers.tables import dates, numbers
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

    def number(self, row: Row, index: int, cell: Cell) -> Decimal:
        if (value := self.number_if_clear(index, cell)) is not None:
            return value
        if found := numbers.readings(cell):
            either = " or ".join(map(decimal_text, found.values()))
            hint = "say which with --decimal point or --decimal comma"
            raise self.table.error(row, index, f"“{cell}” could be {either}", hint)
        hint = "correct it, or give the column `text = true` in a mapping file"
        raise self.table.error(row, index, f"“{text(row[index])}” is not a number", hint)

    def number_if_clear(self, index: int, cell: Cell) -> Decimal | None:
        return numbers.number(cell, self._mark(index))

    def moment(self, row: Row, index: int) -> date:
        if moment := self.moment_if_clear(row[index]):
            return moment
        written, found = text(row[index]), dates.readings(row[index])
        if not found:
            raise self.table.error(
                row, index, f"“{written}” is not a date", "write it as 2021-04-03"
            )
        if len(found) == 1:
            message = f"“{written}” is not a date when read {_ORDERS[self._order or 'dmy']}"
            raise self.table.error(row, index, message)
        either = " or ".join(f"{day.day} {day:%B %Y}" for day in found.values())
        hint = "say which with --dates dmy or --dates mdy"
        raise self.table.error(
            row, index, f"the date “{written}” is ambiguous: is it {either}?", hint
        )

    def moment_if_clear(self, cell: Cell) -> date | None:
        return dates.moment(cell, self._order)

    @cached_property
    def _order(self) -> str | None:
        return self.options.dates or dates.order_shown(self._cells(self.dated))

    def _find_mark(self, index: int) -> str | None:
        if self.options.decimal:
            return numbers.MARKS[self.options.decimal]
        for columns in ([index], self.numeric):
            cells = (numbers.split_unit(cell)[0] for cell in self._cells(columns))
            if mark := numbers.decimal_mark(cells):
                return mark
        # Where commas separate the cells, a point is a decimal point.
        has_commas = any("," in text(cell) for cell in self._cells([index]))
        return "." if self.table.sheet.delimiter == "," and not has_commas else None

    def _cells(self, columns: Iterable[int]) -> set[Cell]:
        return {row[index] for index in columns for row in self.rows}
