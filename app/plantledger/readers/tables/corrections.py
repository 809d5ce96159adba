"""Finds a table of corrections in a file, or makes one of corrections that were typed."""

from collections.abc import Sequence
from dataclasses import astuple

from plantledger.errors import InputError, Place
from plantledger.readers import formats
from plantledger.readers.document import Document
from plantledger.readers.encoding import in_utf8, is_binary
from plantledger.readers.job import Job
from plantledger.readers.source import Correction, Source
from plantledger.readers.tables import delimited
from plantledger.readers.tables.headings import TAG_LIST, heading_key, split_brackets
from plantledger.readers.tables.mapping import Role
from plantledger.readers.tables.sheet import Row, Sheet, cleaned, text
from plantledger.readers.tables.table import Table
from plantledger.readers.unpacking import documents

THING: Role = "tag"
REASON: Role = "description"
UNIT: Role = "code"

_HEADINGS: dict[Role, str] = {
    THING: f"thing, {TAG_LIST['tag']}, iri, item, name, {TAG_LIST['serial']}",
    "property": f"{TAG_LIST['property']}, field",
    "value": f"corrected value, correct value, new value, correction, new, {TAG_LIST['value']}",
    REASON: "reason, why, justification, comment, remark, remarks, note, message",
    UNIT: "unit, units, uom, unit of measure, unit of measure name",
}
_NEEDED: tuple[Role, ...] = (THING, "property", "value")
_MOST_TITLE_ROWS = 50


def typed(corrections: Sequence[Correction]) -> Table:
    """Its sheet has no name, and a point is its decimal mark."""
    rows = [Row(n, [*map(cleaned, astuple(each))]) for n, each in enumerate(corrections, 1)]
    head = Row(0, ["thing", "property", "value", "reason"])
    return Table(Sheet("", rows, delimiter=","), "tags", head, _columns(head), {}, rows)


def in_file(source: Source, job: Job) -> list[Table]:
    sheets = [sheet for document in documents([source], job) for sheet in _sheets(document, job)]
    tables = [_table(sheet) for sheet in sheets]
    if not any(tables):
        message = "no row has the headings of a sheet of corrections"
        hint = "they are Thing (or Tag), Property, Value and Reason"
        raise InputError(message, Place(source.name or source.path.name), hint)
    for sheet, table in zip(sheets, tables, strict=True):
        if table is None and sheet.rows:
            job.note(str(sheet), "skipped: it has no headings of corrections", topic="sheet")
    return [table for table in tables if table]


def _sheets(document: Document, job: Job) -> list[Sheet]:
    if formats.is_workbook(document):
        from plantledger.readers.workbooks import reader as workbook

        return workbook.read(document, job)
    if document.bundled and is_binary(document):
        return []
    return [delimited.read(in_utf8(document, job), lambda row: len(_columns(row)))]


def _table(sheet: Sheet) -> Table | None:
    for at, row in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
        columns = _columns(row)
        if all(role in columns for role in _NEEDED):
            table = Table(sheet, "tags", row, columns, {}, sheet.rows[at + 1 :])
            for first, *others in columns.values():
                for other in others:
                    message = f"column {sheet.letters(first)} has this heading too"
                    table.reject(row, other, message, "rename or remove one of them")
            return table
    return None


def _columns(row: Row) -> dict[Role, list[int]]:
    """For each role, the columns that have the best of its headings."""
    keys = [heading_key(split_brackets(text(cell))[0]) for cell in row.cells]
    columns: dict[Role, list[int]] = {}
    for role, listed in _HEADINGS.items():
        if best := next((k for k in map(heading_key, listed.split(", ")) if k in keys), None):
            columns[role] = [index for index, key in enumerate(keys) if key == best]
    return columns
