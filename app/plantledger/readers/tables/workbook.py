"""Reads the sheets of a workbook: xlsx, xlsb, xls or ods."""

import math
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

import python_calamine as calamine

from plantledger.errors import InputError, Place
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.tables import xlsx
from plantledger.readers.tables.sheet import Cell, Row, Sheet, cleaned

# Excel writes a control character so, and calamine leaves some as they are.
_ESCAPED = re.compile(r"_x00(0[9AD])_")


def read(document: Document, job: Job) -> list[Sheet]:
    try:
        displays = xlsx.displays(document) if zipfile.is_zipfile(document.path) else {}
        with document.path.open("rb") as stream, calamine.load_workbook(stream) as workbook:
            return [
                _sheet(document, sheet, displays.get(sheet.name, {}))
                for sheet in _visible(workbook, document, job)
            ]
    except calamine.PasswordError:
        raise InputError("the workbook has a password", Place(document.name)) from None
    except (calamine.CalamineError, *xlsx.DAMAGE) as error:
        raise InputError(f"cannot be read as a workbook: {error}", Place(document.name)) from None


def _visible(
    workbook: calamine.CalamineWorkbook, document: Document, job: Job
) -> Iterator[calamine.CalamineSheet]:
    for about in workbook.sheets_metadata:
        if about.visible != calamine.SheetVisibleEnum.Visible:
            job.note(document.name, f"skipped the hidden sheet {about.name}")
        elif about.typ == calamine.SheetTypeEnum.WorkSheet:
            yield workbook.get_sheet_by_name(about.name)


def _sheet(document: Document, sheet: calamine.CalamineSheet, displays: xlsx.Displays) -> Sheet:
    grid = [list(map(_cell, values)) for values in sheet.to_python(skip_empty_area=False)]
    for (row, column), display in displays.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = display(grid[row][column])
    # A cell merged downwards holds for each of its rows.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:
            if left < len(cells) and any(cell != "" for cell in cells):
                cells[left] = grid[top][left]
    rows = [Row(n, cells) for n, cells in enumerate(grid, 1) if any(c != "" for c in cells)]
    return Sheet(document.name, rows, sheet.name)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return cleaned(_ESCAPED.sub(lambda escape: chr(int(escape[1], 16)), value))
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float) and not math.isfinite(value):
        return "#NUM!"
    if isinstance(value, int | float):
        return Decimal(f"{value:.15g}")  # Excel keeps 15 digits; the rest is binary noise.
    return value if isinstance(value, date) else str(value)
