"""What a write answers with."""

from dataclasses import asdict, fields
from typing import Any

from fastapi import Request, Response
from fastapi.responses import JSONResponse

from plantledger import reports
from plantledger.reports import changes
from plantledger.store import CommitSummary
from plantledger.web import pages


def respond(request: Request, summary: CommitSummary, status: int = 200) -> Response:
    if pages.wants_html(request):
        return pages.written_page(request, summary, status=status)
    return JSONResponse(as_json(summary), status)


def as_json(summary: CommitSummary) -> dict[str, Any]:
    values = {field.name: getattr(summary, field.name) for field in fields(summary)}
    values["resembles"] = [*map(asdict, summary.resembles)]
    values["mended_report"] = reports.as_json(summary.mended_report)
    values["changes"] = summary.changes and changes.as_json(summary.changes)
    return {**values, "report": reports.as_json(summary.report)}
