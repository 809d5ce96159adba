"""The formats that a report comes in."""

import json
from collections.abc import Mapping
from typing import BinaryIO, Literal

from plantledger.errors import UnsupportedFormatError
from plantledger.findings import Report
from plantledger.reports.data import as_json
from plantledger.reports.text import summary
from plantledger.reports.w3c import write_turtle
from plantledger.reports.workbook import write_workbook

Format = Literal["text", "json", "turtle", "xlsx"]

MEDIA_TYPES: Mapping[Format, str] = {
    "text": "text/plain",
    "json": "application/json",
    "turtle": "text/turtle",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def write(report: Report, format: str, stream: BinaryIO) -> None:
    match format:
        case "text":
            stream.write(f"{summary(report)}\n".encode())
        case "json":
            stream.write(f"{json.dumps(as_json(report), ensure_ascii=False, indent=1)}\n".encode())
        case "turtle":
            write_turtle(report, stream)
        case "xlsx":
            write_workbook(report, stream)
        case _:
            hint = f"choose from {', '.join(MEDIA_TYPES)}"
            raise UnsupportedFormatError(f"a report cannot be written as {format!r}", hint=hint)
