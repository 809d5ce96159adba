"""Reads xlsx a row at a time. The libraries hold a sheet's whole rectangle, or pad each row."""

import re
from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from plantledger.readers.workbooks.grid import NOT_CALCULATED, Area, Grid
from plantledger.readers.workbooks.number_formats import Styles
from plantledger.readers.workbooks.package import Package

_ESCAPE = re.compile(r"_x([0-9A-Ca-cE-Fe-f][0-9A-Fa-f]{3})_")  # A character, such as _x000D_.
_TRUE = ("1", "true")
_PLACEHOLDER = "a formula has the result 0 in a workbook that was saved without being calculated"


def grids(package: Package) -> Iterator[Grid]:
    book = _root(package, package.workbook)
    reader = _Reader(package, book)
    for sheet in book.iterfind("{*}sheets/*"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        grid = Grid(sheet.get("name", ""), sheet.get("state", "visible") != "visible")
        if grid.is_hidden:
            yield grid
        elif package.links[link].kind == "worksheet":
            reader.fill(grid, package.open(package.links[link].part))
            yield grid


class _Reader:
    def __init__(self, package: Package, book: Element) -> None:
        self.strings = _shared_strings(package)
        self.is_uncalculated = _is_set(book, "{*}calcPr", "fullCalcOnLoad")
        styles = _root(package, package.find("styles"))
        self.conditional_styles = {
            str(id) for id, each in enumerate(styles.iterfind("{*}dxfs/*")) if _has_format(each)
        }
        self.styles = Styles(
            (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/*")),
            {
                int(each.get("numFmtId", 0)): each.get("formatCode", "")
                for each in styles.iterfind("{*}numFmts/*")
            },
            _is_set(book, "{*}workbookPr", "date1904"),
        )

    def fill(self, grid: Grid, stream: IO[bytes]) -> None:
        row = -1
        for _, element in ElementTree.iterparse(stream):
            name = _local(element.tag)
            if name == "row":
                row = int(element.get("r", row + 2)) - 1
                self._row(grid, row, element)
                element.clear()
            elif name == "mergeCell":
                grid.merged.append(_area(element.get("ref", "")))
            elif name == "cfRule":
                is_shared = element.get("dxfId") in self.conditional_styles
                grid.conditional_formats += is_shared or _has_format(element)
            elif name == "col" and element.get("hidden") in _TRUE:
                first, last = int(element.get("min", 1)), int(element.get("max", 1))
                grid.hidden_columns.append(range(first - 1, last))

    def _row(self, grid: Grid, row: int, element: Element) -> None:
        if element.get("hidden") in _TRUE:
            grid.hidden_rows.add(row)
        column = -1
        for cell in element:
            reference = cell.get("r")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            if len(cell):
                self._cell(grid, row, column, cell)

    def _cell(self, grid: Grid, row: int, column: int, cell: Element) -> None:
        namespace = cell.tag[:-1]
        kind, value = cell.get("t"), cell.findtext(f"{namespace}v")
        format = self.styles[int(cell.get("s") or 0)]
        is_formula = cell.find(f"{namespace}f") is not None
        if (inline := cell.find(f"{namespace}is")) is not None:
            grid.put_text(row, column, _rich_text(inline), format)
        elif kind in ("str", "inlineStr") and value is not None:
            grid.put_text(row, column, _unescaped(value), format)
        elif not value:
            if is_formula:
                grid.put_error(row, column, NOT_CALCULATED)
        elif kind == "s":
            grid.put_text(row, column, self.strings[int(value)], format)
        elif kind == "e":
            grid.put_error(row, column, value)
        elif kind == "b":
            grid.put_truth(row, column, value.lower() in _TRUE)
        elif kind == "d":
            grid.put_moment(row, column, value)
        else:
            try:
                grid.put(row, column, format.number(float(value)))
            except ValueError:  # Some programs write text without saying so.
                grid.put_text(row, column, value)
            if is_formula and value == "0" and self.is_uncalculated:
                grid.doubts[_PLACEHOLDER].append((row, column))


def _root(package: Package, part: str | None) -> Element:
    return ElementTree.parse(package.open(part)).getroot() if part else Element("none")


def _is_set(book: Element, path: str, attribute: str) -> bool:
    return any(each.get(attribute) in _TRUE for each in book.iterfind(path))


def _has_format(element: Element) -> bool:
    return element.find(".//{*}numFmt") is not None


def _shared_strings(package: Package) -> list[str]:
    strings = []
    if part := package.find("sharedStrings"):
        for _, element in ElementTree.iterparse(package.open(part)):
            if _local(element.tag) == "si":
                strings.append(_rich_text(element))
                element.clear()
    return strings


def _rich_text(element: Element) -> str:
    """The text of all runs, without the phonetic guides of Japanese."""
    runs = [element, *(child for child in element if _local(child.tag) == "r")]
    return _unescaped("".join(t.text or "" for run in runs for t in run if _local(t.tag) == "t"))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


def _area(reference: str) -> Area:
    corners = re.findall(r"([A-Za-z]+)\$?(\d+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top) - 1, int(bottom) - 1, _column(left), _column(right))


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"“{letters}” is no column")
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters.upper(), 0) - 1
