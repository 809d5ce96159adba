"""Writes the changes between two commits, or those of a dry run with its findings."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO, Literal

from plantledger.changes import KINDS, Change, Changes
from plantledger.errors import UnsupportedFormatError
from plantledger.findings import Report
from plantledger.reports import data, formats, text, workbook
from plantledger.reports.delimited import csv_text
from plantledger.reports.names import counted

Format = Literal["text", "csv", "json", "xlsx"]
FORMATS: Mapping[Format, str] = {
    "text": "text/plain",
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": formats.MEDIA_TYPES["xlsx"],
}
_COLUMNS = {"thing": 28, "change": 10, "property": 34, "old": 40, "new": 40, "source": 30}


def write(
    changes: Changes, format: str, stream: BinaryIO, findings: Mapping[str, Report] | None = None
) -> None:
    """`findings` are a dry run's, as `introduced` and `mended`. CSV has no place for them."""
    reports = findings or {}
    match format:
        case "text":
            parts = (
                f"\nFindings {name}:\n\n" + text.summary(each, sys.maxsize, with_verdict=False)
                for name, each in reports.items()
                if each.totals or each.contradictions
            )
            stream.write("\n".join([as_text(changes), *parts, ""]).encode())
        case "csv":
            stream.write(csv_text([list(_COLUMNS), *map(_cells, changes.rows)]).encode())
        case "json":
            whole = as_json(changes) | {name: data.as_json(each) for name, each in reports.items()}
            stream.write(f"{json.dumps(whole, ensure_ascii=False, indent=1)}\n".encode())
        case "xlsx":
            summary = [[line] for line in (headline(changes), *changes.notes)]
            tables = [
                workbook.Table("Changes", _COLUMNS, map(_cells, changes.rows)),
                workbook.Table("Summary", {"Summary": 120}, summary),
            ]
            for name, each in reports.items():
                tables += workbook.findings_tables(each, f"Findings {name}")
            workbook.write_tables(stream, tables)
        case _:
            hint = f"choose from {', '.join(FORMATS)}"
            raise UnsupportedFormatError(f"changes cannot be written as {format!r}", hint=hint)


def headline(changes: Changes) -> str:
    """Such as `5 tags added, 1 tag probably renamed, 24 values changed.`"""
    counts = Counter(
        ("value" if row.change == "changed" else row.noun, _verb(row)) for row in changes.rows
    )
    parts = (f"{counted(count, noun)} {verb}" for (noun, verb), count in counts.items())
    return f"{', '.join(parts) or 'No thing or value changed'}."


def as_text(changes: Changes, most: int | None = None) -> str:
    """`most` limits the lines of each kind of change."""
    lines = [headline(changes)]
    for kind in KINDS:
        if rows := changes.of(kind):
            shown = rows[:most]
            lines += ["", f"{kind.capitalize()}:", *(f"  {_line(row)}" for row in shown)]
            lines += [f"  ... and {len(rows) - len(shown):,} more"] * (len(shown) < len(rows))
    lines += [""] * bool(changes.notes) + [f"Note: {note}" for note in changes.notes]
    return "\n".join(map(text.printable, lines))


def as_json(changes: Changes) -> dict[str, Any]:
    return {
        "from": changes.start,
        "to": changes.end,
        "summary": headline(changes),
        "counts": {kind: changes.count(kind) for kind in KINDS},
        "triples": {"added": changes.added, "removed": changes.removed},
        "changes": [vars(row) | {"iri": data.bare(row.iri)} for row in changes.rows],
        "notes": list(changes.notes),
    }


def _cells(row: Change) -> list[str]:
    return [getattr(row, column) for column in _COLUMNS]


def _verb(row: Change) -> str:
    return row.change if row.certain else f"probably {row.change}"


def _line(row: Change) -> str:
    return "".join(_pieces(row))


def _pieces(row: Change) -> Iterator[str]:
    if row.change == "changed":
        yield f"{row.thing}, {row.property}: {row.old or '(none)'} -> {row.new or '(none)'}"
    elif row.change == "renamed":
        yield f"{row.old} -> {row.new}{'' if row.certain else ' (probably)'}"
    else:
        yield f"{row.thing} ({classes})" if (classes := row.old or row.new) else row.thing
        yield ", which other lists or drawings have too" * row.elsewhere
    yield f"  [{row.source}]" * bool(row.source)
