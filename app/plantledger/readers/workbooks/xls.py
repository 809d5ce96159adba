"""Reads the xls of Excel 97 to 2003, with xlrd."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path

import xlrd
from xlrd import compdoc

from plantledger.readers.workbooks.grid import ERROR_CODES, Area, Grid, PasswordError
from plantledger.readers.workbooks.number_formats import Styles

# An xlsx file with a password is wrapped in the container of xls, as a stream of this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_BEGIN, _END = 0x0809, 0x000A
_CONDITIONAL_FORMATS = (0x01B1, 0x087A)  # The records CF and CF12.


def grids(path: Path) -> Iterator[Grid]:
    book = _open(path.read_bytes())
    codes = {id: each.format_str for id, each in book.format_map.items()}
    styles = Styles((style.format_key for style in book.xf_list), codes, bool(book.datemode))
    for sheet in book.sheets():
        grid = Grid(sheet.name, is_hidden=bool(sheet.visibility))
        if not grid.is_hidden:
            _fill(grid, sheet, styles)
            records = _record_types(book.mem or b"", book._sh_abs_posn[sheet.number])
            grid.conditional_formats = sum(kind in _CONDITIONAL_FORMATS for kind in records)
        yield grid


def _open(content: bytes) -> xlrd.Book:
    try:
        if content.startswith(compdoc.SIGNATURE):
            _check_chains(compdoc.CompDoc(content, logfile=io.StringIO()))
        book = xlrd.open_workbook(
            file_contents=content or b"\0",  # Given nothing, xlrd looks for a file name.
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # Sound files from some programs fail this check.
            on_demand=True,  # This keeps the records, some of which xlrd does not read.
            logfile=io.StringIO(),
        )
        book.sheets()
    except Exception as error:  # xlrd has no one class for a damaged file.
        if _ENCRYPTED in content or "encrypted" in str(error):
            raise PasswordError from None
        raise ValueError(str(error) or "it is damaged") from None
    return book


def _record_types(stream: bytes, position: int) -> Iterator[int]:
    """Those of the sheet that starts at `position`. A chart in it begins and ends too."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        if (depth := depth + (kind == _BEGIN) - (kind == _END)) <= 0:
            return
        yield kind
        position += 4 + size


def _check_chains(container: compdoc.CompDoc) -> None:
    """A small stream is a chain of sectors. xlrd would follow a circular one out of memory."""
    for entry in container.dirlist:
        is_workbook = entry.name.lower() in ("workbook", "book")
        if is_workbook and entry.tot_size < container.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors form a circle")
                seen.add(sector)
                sector = container.SSAT[sector]


def _fill(grid: Grid, sheet: xlrd.sheet.Sheet, styles: Styles) -> None:
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            value, format = sheet.cell_value(row, column), styles[sheet.cell_xf_index(row, column)]
            if kind == xlrd.XL_CELL_TEXT:
                grid.put_text(row, column, value, format)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                grid.put_truth(row, column, value)
            elif kind == xlrd.XL_CELL_ERROR:
                grid.put_error(row, column, ERROR_CODES.get(value))
            else:
                grid.put(row, column, format.number(value))
    grid.merged += (
        Area(top, end - 1, left, stop - 1) for top, end, left, stop in sheet.merged_cells
    )
    grid.hidden_rows |= {row for row, about in sheet.rowinfo_map.items() if about.hidden}
    grid.hidden_columns += (
        range(c, c + 1) for c, about in sheet.colinfo_map.items() if about.hidden
    )
