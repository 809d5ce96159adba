"""Reads xlsb, whose parts are sequences of binary records. No library gives its number formats."""

import struct
from collections.abc import Iterator
from enum import IntEnum

from plantledger.readers.workbooks.grid import ERROR_CODES, Area, Grid
from plantledger.readers.workbooks.number_formats import NumberFormat, Styles
from plantledger.readers.workbooks.package import Package


class Record(IntEnum):
    ROW = 0
    BLANK = 1
    SMALL_NUMBER = 2
    ERROR = 3
    TRUTH = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_TRUTH = 10
    FORMULA_ERROR = 11
    SHARED_STRING = 19
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    END_SHEET = 130
    PROPERTIES = 153
    SHEET = 156
    MERGED = 176
    CONDITIONAL_FORMAT = 463
    BEGIN_CELL_STYLES = 617
    END_CELL_STYLES = 618


# These stand for BLANK to SHARED_TEXT in the column after the last cell, and leave the column out.
_SHORT_CELLS = range(12, 19)


def grids(package: Package) -> Iterator[Grid]:
    book = list(_records(package, package.workbook))
    styles = _styles(package, any(kind == Record.PROPERTIES and data[0] & 1 for kind, data in book))
    strings = [
        _string(data, 1)[0]
        for kind, data in _records(package, package.find("sharedStrings"))
        if kind == Record.SHARED_STRING
    ]
    for kind, data in book:
        if kind == Record.SHEET:
            link, end = _string(data, 8)
            grid = Grid(_string(data, end)[0], is_hidden=bool(data[0]))
            if grid.is_hidden:
                yield grid
            elif package.links[link].kind == "worksheet":
                _fill(grid, _records(package, package.links[link].part), strings, styles)
                yield grid


def _styles(package: Package, is_1904: bool) -> Styles:
    ids, codes, is_of_cells = [], {}, False
    for kind, data in _records(package, package.find("styles")):
        if kind == Record.FORMAT:
            codes[struct.unpack_from("<H", data)[0]] = _string(data, 2)[0]
        elif kind in (Record.BEGIN_CELL_STYLES, Record.END_CELL_STYLES):
            is_of_cells = kind == Record.BEGIN_CELL_STYLES
        elif kind == Record.STYLE and is_of_cells:
            ids.append(struct.unpack_from("<H", data, 2)[0])
    return Styles(ids, codes, is_1904)


def _fill(
    grid: Grid, records: Iterator[tuple[int, bytes]], strings: list[str], styles: Styles
) -> None:
    row, column = 0, -1
    for kind, data in records:
        if kind in _SHORT_CELLS:
            kind, data = kind - 11, struct.pack("<I", column + 1) + data
        if kind == Record.ROW:
            row, column = struct.unpack_from("<I", data)[0], -1
            if data[11] & 0x10:
                grid.hidden_rows.add(row)
        elif kind <= Record.FORMULA_ERROR or kind == Record.RICH_TEXT:
            column, style = struct.unpack_from("<II", data)
            _put(grid, row, column, kind, data[8:], strings, styles[style & 0xFFFFFF])
        elif kind == Record.MERGED:
            grid.merged.append(Area(*struct.unpack_from("<4I", data)))
        elif kind == Record.CONDITIONAL_FORMAT:
            grid.conditional_formats += 1
        elif kind == Record.COLUMNS and data[16] & 1:
            first, last = struct.unpack_from("<II", data)
            grid.hidden_columns.append(range(first, last + 1))
        elif kind == Record.END_SHEET:
            return
    raise EOFError(f"sheet {grid.name} is cut short")


def _put(
    grid: Grid,
    row: int,
    column: int,
    kind: int,
    value: bytes,
    strings: list[str],
    format: NumberFormat,
) -> None:
    match kind:
        case Record.SMALL_NUMBER:
            grid.put(row, column, format.number(_small_number(value[:4])))
        case Record.NUMBER | Record.FORMULA_NUMBER:
            grid.put(row, column, format.number(struct.unpack_from("<d", value)[0]))
        case Record.TEXT | Record.FORMULA_TEXT:
            grid.put_text(row, column, _string(value, 0)[0], format)
        case Record.RICH_TEXT:
            grid.put_text(row, column, _string(value, 1)[0], format)
        case Record.SHARED_TEXT:
            grid.put_text(row, column, strings[struct.unpack_from("<I", value)[0]], format)
        case Record.TRUTH | Record.FORMULA_TRUTH:
            grid.put_truth(row, column, value[0])
        case Record.ERROR | Record.FORMULA_ERROR:
            grid.put_error(row, column, ERROR_CODES.get(value[0]))


def _records(package: Package, part: str | None) -> Iterator[tuple[int, bytes]]:
    content = package.open(part).read() if part else b""
    position = 0
    while position < len(content):
        kind, position = _variable_integer(content, position)
        size, position = _variable_integer(content, position)
        yield kind, content[position : position + size]
        position += size


def _variable_integer(content: bytes, start: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; and the position after it."""
    value = 0
    for count in range(4):
        value |= (content[start + count] & 0x7F) << 7 * count
        if content[start + count] < 0x80:
            break
    return value, start + count + 1


def _string(data: bytes, start: int) -> tuple[str, int]:
    """The text, and the position after it. A length of -1 stands for none."""
    end = start + 4 + 2 * max(struct.unpack_from("<i", data, start)[0], 0)
    return data[start + 4 : end].decode("utf-16-le", "replace"), end


def _small_number(data: bytes) -> float:
    """Thirty bits of an integer or of a double. The other two say which, and "divide by 100"."""
    (bits,) = struct.unpack("<i", data)
    value: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return value / 100 if bits & 1 else value
