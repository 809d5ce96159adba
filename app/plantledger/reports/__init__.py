"""Writes a validation report: for people, for programs, for SHACL tools and for a spreadsheet."""

from plantledger.reports.bad_cells import is_bad_cells, write_bad_cells
from plantledger.reports.data import as_json
from plantledger.reports.formats import MEDIA_TYPES, Format, write
from plantledger.reports.names import verdict
from plantledger.reports.text import summary
from plantledger.reports.workbook import write_table

__all__ = [
    "MEDIA_TYPES",
    "Format",
    "as_json",
    "is_bad_cells",
    "summary",
    "verdict",
    "write",
    "write_bad_cells",
    "write_table",
]
