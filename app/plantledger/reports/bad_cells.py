"""The cells for which a load was refused, as a workbook."""

import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from plantledger.errors import BadCell
from plantledger.reports.workbook import write_table

_SHEET = "Bad cells"
_COLUMNS = {
    "File": 28,
    "Sheet": 16,
    "Row": 7,
    "Column": 8,
    "Heading": 30,
    "Value": 24,
    "Problem": 80,
    "To mend": 60,
}


def write_bad_cells(cells: Iterable[BadCell], stream: BinaryIO) -> None:
    rows = (
        (c.file, c.sheet or "", str(c.row), c.column, c.heading, c.value, c.problem, c.hint or "")
        for c in cells
    )
    write_table(stream, _SHEET, _COLUMNS, rows)


def is_bad_cells(path: Path) -> bool:
    """Whether a file is such a report, and so may be replaced by the next. A list may not."""
    try:
        with zipfile.ZipFile(path) as workbook:
            return f'name="{_SHEET}"'.encode() in workbook.read("xl/workbook.xml")
    except (zipfile.BadZipFile, KeyError):
        return path.stat().st_size == 0
