"""Reads ods, in which each cell has both its value and the text that it shows."""

import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from plantledger.readers.tables.sheet import FAILURES, Cell, cleaned
from plantledger.readers.workbooks.grid import (
    MOST_ADDED_CELLS,
    NOT_CALCULATED,
    Area,
    Grid,
    PasswordError,
    TooManyCellsError,
)
from plantledger.readers.workbooks.number_formats import decimal, decorated, duration, scaled

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_MANIFEST = "META-INF/manifest.xml"
_BREAKS = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
_LONGEST_RUN_OF_SPACES = 255
_DAY_ZERO = "1899-12-30"  # The date of a bare time, and of a reference to an empty cell.
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN = re.compile(
    r"""(?P<before>\D*?) (?P<digits>[.,]?\d+ (?:[.,]\d+|[ '\u2019]\d{3}(?![\d/]))*) [.,]?
    (?P<notation>[Ee][-+]?\d+ | (?:\ +\d+)?/\d+)? (?P<after>(?![-/:.]?\d).*)""",
    re.VERBOSE | re.DOTALL,
)


def grids(archive: zipfile.ZipFile) -> Iterator[Grid]:
    if _MANIFEST in archive.namelist() and b"encryption-data" in archive.read(_MANIFEST):
        raise PasswordError
    hidden_styles: set[str | None] = set()
    table = _Table()
    for _, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table-row":
            table.add_rows(element)
            element.clear()
        elif element.tag == f"{_TABLE}table-column":
            table.add_columns(element)
        elif element.tag == f"{_TABLE}table":
            table.grid.name = element.get(f"{_TABLE}name", "")
            table.grid.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            if table.room < 0 and not table.grid.is_hidden:
                raise TooManyCellsError(table.grid.name, "repeats a filled cell or row")
            # A table with no name, or one that names a file, is the cache of a link.
            if table.grid.name and not table.grid.name.startswith("'file:"):
                yield table.grid
            table = _Table()
        elif element.tag == f"{_STYLE}style" and any(
            each.get(f"{_TABLE}display") == "false" for each in element
        ):
            hidden_styles.add(element.get(f"{_STYLE}name"))


class _Table:
    """Equal neighbours are written once, with a count: a million empty rows are one element."""

    def __init__(self) -> None:
        self.grid = Grid("")
        self.room = MOST_ADDED_CELLS
        self._row = self._column = 0

    def add_columns(self, element: Element) -> None:
        columns = range(self._column, self._column + _count(element, "columns-repeated"))
        self._column = columns.stop
        if _is_hidden(element):
            self.grid.hidden_columns.append(columns)

    def add_rows(self, element: Element) -> None:
        rows = range(self._row, self._row + _count(element, "rows-repeated"))
        self._row = rows.stop
        columns = range(0)
        for cell in element:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if cell.tag == f"{_TABLE}table-cell" and (cell.attrib or len(cell)):
                self._add_cells(cell, rows, columns, _is_hidden(element))

    def _add_cells(self, cell: Element, rows: range, columns: range, is_hidden: bool) -> None:
        shown = cleaned("\n".join(map(_text, cell.findall(f"{_TEXT}p"))))
        if not (shown or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula")):
            return
        self.room -= len(rows) * len(columns) - 1
        if self.room < 0:
            return
        height, width = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if is_hidden:
            self.grid.hidden_rows.update(rows)
        for row in rows:
            for column in columns:
                self._put(row, column, cell, shown)
                if height > 1:
                    self.grid.merged.append(Area(row, row + height - 1, column, column + width - 1))

    def _put(self, row: int, column: int, cell: Element, shown: str) -> None:
        grid, kind = self.grid, cell.get(f"{_OFFICE}value-type")
        value = cell.get(f"{_OFFICE}value") or cell.get(f"{_OFFICE}{kind}-value")
        is_formula = f"{_TABLE}formula" in cell.attrib
        is_error = "error" in (kind, cell.get(f"{_CALC}value-type"))
        if is_error or (is_formula and (shown in FAILURES or shown.startswith("Err:"))):
            grid.put_error(row, column, shown or value)
        elif is_formula and not kind and not len(cell):
            grid.put_error(row, column, NOT_CALCULATED)
        elif not value or kind == "string":
            grid.put_text(row, column, shown or value or "")
        elif kind == "boolean":
            grid.put_truth(row, column, value.lower() in ("true", "1"))
        elif kind == "date" and value.startswith(_DAY_ZERO):
            grid.put(row, column, "" if value == _DAY_ZERO else value.partition("T")[2])
        elif kind == "date":
            grid.put_moment(row, column, value)
        elif kind == "time":
            grid.put(row, column, _time(value) or shown)
        elif not shown and cell.find(f"{_TEXT}p") is not None:
            grid.put(row, column, "")
        else:
            grid.put(row, column, _number(decimal(float(value)), shown, kind))


def _number(value: Decimal, shown: str, kind: str | None) -> Cell:
    """The value with all its digits, on the scale and with the unit that the cell shows."""
    if not value.is_finite():
        return "#NUM!"
    match = _SHOWN.fullmatch(shown)
    if kind == "currency" or (not match and not shown.strip("#-\u2013 $€£")):
        return decorated(scaled(value, 2), "", "", "%") if kind == "percentage" else value
    if not match:
        return shown.lower() if shown in ("TRUE", "FALSE") else shown
    own, every = (re.sub(r"\D", "", each) for each in (match["digits"], shown))
    if own != every and Decimal(every) == value:  # Text between its digits makes a code.
        return shown
    for power in (2, 0) if kind == "percentage" else (0, 2, -3, -6):
        number = scaled(value, power)
        digits = (
            f"{abs(number):f}" if match["notation"] else _rounding(match["digits"], abs(number))
        )
        if digits:
            return decorated(number, match["before"], digits, match["after"])
    return shown


def _rounding(digits: str, number: Decimal) -> str | None:
    """The digits without grouping and with a decimal point, if they are the number rounded."""
    for mark in ".,":
        whole, _, decimals = digits.partition(mark)
        if decimals.isdigit() or not decimals:
            plain = re.sub(r"\D", "", whole) + f".{decimals}" * bool(decimals)
            if abs(Decimal(plain) - number) <= Decimal("0.5").scaleb(-len(decimals)):
                return plain
    return None


def _time(value: str) -> str | None:
    if not (match := _DURATION.fullmatch(value)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
    return duration(round(((days * 24 + hours) * 60 + minutes) * 60 + seconds))


def _text(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _LONGEST_RUN_OF_SPACES)
    if element.tag == f"{_OFFICE}annotation":
        return ""
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return _BREAKS.get(element.tag, (element.text or "") + inner)


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
