"""Reads the sheets of a workbook, whose content tells its format."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree.ElementTree import ParseError

from plantledger.errors import InputError, Place
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.tables.sheet import Sheet
from plantledger.readers.workbooks import ods, xls, xlsb, xlsx
from plantledger.readers.workbooks.grid import Grid, TooManyCellsError, UnreadableError
from plantledger.readers.workbooks.package import Package

# What a damaged archive, record, number or reference raises.
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ParseError, struct.error,
    LookupError, ValueError, ArithmeticError,
)  # fmt: skip


def read(document: Document, job: Job) -> list[Sheet]:
    sheets = []
    place = Place(document.name)
    try:
        for grid in _grids(document):
            if grid.is_hidden:
                job.note(document.name, f"skipped the hidden sheet {grid.name}")
                continue
            sheets.append(grid.sheet(document.name))
            for remark in grid.remarks():
                job.note(str(sheets[-1]), remark)
    except TooManyCellsError as error:
        raise InputError(str(error), place, "delete the cells outside the list") from None
    except UnreadableError as error:
        raise InputError(str(error), place) from None
    except _DAMAGE as error:
        hint = "open it in a spreadsheet program and save it again"
        raise InputError(f"cannot be read as a workbook: {error}", place, hint) from None
    return sheets


def _grids(document: Document) -> Iterator[Grid]:
    if not document.head().startswith(b"PK"):
        yield from xls.grids(document.path)
        return
    with zipfile.ZipFile(document.path) as archive:
        if "content.xml" in archive.namelist():
            yield from ods.grids(archive)
        else:
            package = Package(archive)
            yield from (xlsb if package.workbook.endswith(".bin") else xlsx).grids(package)
