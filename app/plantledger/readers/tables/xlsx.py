"""Reads what calamine leaves out of an xlsx file: number formats, and the extent of a sheet."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial, reduce
from typing import TypeAlias
from xml.etree import ElementTree

from plantledger.errors import InputError, Place
from plantledger.readers.document import Document
from plantledger.readers.tables.sheet import Cell

Display: TypeAlias = Callable[[Cell], Cell]
Displays: TypeAlias = dict[tuple[int, int], Display]

DAMAGE = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, RuntimeError, KeyError)

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/])>(<f\b[^>]*>[^<]*(?:</f>)?)?(<v>[^<]+)?")
_REFERENCE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"')
_STYLE = re.compile(rb'\bs="(\d{1,9})"')
_BUILT_IN = {"9": "0%", "10": "0.00%"}
# calamine holds the whole rectangle that the cells span, and aborts if it cannot.
_LARGEST_RECTANGLE = 40_000_000


def displays(document: Document) -> dict[str, Displays]:
    """For each sheet, the cells that show another value than they hold: 007 for 7, 5% for 0.05."""
    with zipfile.ZipFile(document.path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        styles = _styles(archive)
        return {
            name: _scan(archive.read(part), styles, Place(f"{document.name}, sheet {name}"))
            for name, part in _parts(archive).items()
        }


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): posixpath.join("xl", link.get("Target", "")) for link in links}
    return {
        sheet.get("name", ""): parts[value].lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, value in sheet.items()
        if attribute.endswith("}id") and value
    }


def _styles(archive: zipfile.ZipFile) -> dict[int, Display]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind(".//{*}numFmt")}
    codes = [
        (_BUILT_IN | own).get(xf.get("numFmtId", ""), "") for xf in root.iterfind("{*}cellXfs/*")
    ]
    return {index: display for index, code in enumerate(codes) if (display := _display(code))}


def _display(code: str) -> Display | None:
    if re.fullmatch("00+", code):
        return lambda cell: f"{cell:f}".zfill(len(code)) if isinstance(cell, Decimal) else cell
    if re.fullmatch(r"[0#.,]+\\? ?%", code):
        return lambda cell: f"{cell.scaleb(2):f} %" if isinstance(cell, Decimal) else cell
    return None


def _scan(sheet: bytes, styles: dict[int, Display], place: Place) -> Displays:
    found: Displays = {}
    height = width = 0
    for attributes, formula, value in _FILLED_CELL.findall(sheet):
        if reference := _REFERENCE.search(attributes):
            row, column = int(reference[2]), _column_number(reference[1])
            height, width = max(height, row), max(width, column)
            if b't="e"' in attributes or (formula and not value and b't="str"' not in attributes):
                found[row - 1, column - 1] = partial(_failure, value[3:].decode(errors="replace"))
            elif styles and (style := _STYLE.search(attributes)) and int(style[1]) in styles:
                found[row - 1, column - 1] = styles[int(style[1])]
    if height * width > _LARGEST_RECTANGLE:
        message = f"the cells span {height:,} rows by {width:,} columns, which is too many"
        raise InputError(message, place, "delete stray cells, or save the sheet as CSV")
    return found


def _failure(shown: str, _: Cell) -> Cell:
    """calamine gives nothing for a formula that failed, or that was never calculated."""
    return shown or "#CALC!"


@cache
def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - ord("A") + 1, letters, 0)
