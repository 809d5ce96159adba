"""Answers every failure as `application/problem+json` (RFC 9457), or as a page for a browser."""

import io
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from plantledger import errors, reports
from plantledger.sparql.results.xml_output import UnfitForXmlError
from plantledger.store import RefusedError
from plantledger.web import pages
from plantledger.web.access import CHALLENGE, UnauthorizedError
from plantledger.web.negotiation import NotAcceptableError, preferred
from plantledger.web.parameters import complaint
from plantledger.web.routes import summaries
from plantledger.web.uploads import Reading

PROBLEM = "application/problem+json"

# Readers word their hints for the command line.
_FLAG = re.compile(rf"--({'|'.join(Reading.model_fields)})\b")
_STATUSES: Mapping[type, int] = {
    errors.PlantledgerError: 400,
    UnauthorizedError: 401,
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    NotAcceptableError: 406,
    UnfitForXmlError: 406,
    errors.StoreChangedError: 409,
    errors.TooLargeError: 413,
    errors.UnsupportedFormatError: 415,
    errors.RunawayError: 422,
    RefusedError: 422,
    errors.MemoryLimitError: 503,
    errors.QueryAbortedError: 503,
    errors.StoreError: 503,
    errors.TimeLimitError: 503,
    errors.DiskFullError: 507,
}


def install(app: FastAPI) -> None:
    async def handle(request: Request, error: Exception) -> Response:
        return respond(request, error)

    expected = (errors.PlantledgerError, HTTPException, RequestValidationError, ClientDisconnect)
    for kind in (*expected, Exception):
        app.add_exception_handler(kind, handle)


def respond(request: Request, error: Exception) -> Response:
    headers = {"WWW-Authenticate": CHALLENGE} if isinstance(error, UnauthorizedError) else {}
    match error:
        case errors.BadCellsError() if _wants_workbook(request):
            return _workbook(error)
        case errors.PlantledgerError():
            problem = _describe(error, _status(error, request))
        case RequestValidationError():
            problem = _describe(complaint(error.errors()), 400)
        case ClientDisconnect():
            problem = _describe(errors.InputError("the request broke off before its end"), 400)
        case HTTPException(status_code=status):
            code = HTTPStatus(status).phrase.lower().replace(" ", "-")
            problem = _problem(status, code, f"{request.method} {request.url.path}: {error.detail}")
            headers.update(error.headers or {})
            if "Allow" in headers:
                headers["Allow"] = _methods(request) or headers["Allow"]
        case _:
            problem = _problem(500, "internal-error", "the service failed; its log has the cause")
            headers["Connection"] = "close"  # Uvicorn is about to close it.
    response = _render(request, problem, error)
    response.headers.update(headers)
    return response


def _wants_workbook(request: Request) -> bool:
    workbook = reports.MEDIA_TYPES["xlsx"]
    return preferred(request.headers.get("accept"), [PROBLEM, workbook]) == workbook


def _workbook(error: errors.BadCellsError) -> Response:
    reports.write_bad_cells(_cells(error), stream := io.BytesIO())
    headers = {"Content-Disposition": 'attachment; filename="bad-cells.xlsx"'}
    return Response(stream.getvalue(), 400, headers, reports.MEDIA_TYPES["xlsx"])


def _cells(error: errors.BadCellsError) -> list[errors.BadCell]:
    return [replace(cell, hint=_for_http(cell.hint)) for cell in error.cells]


def _for_http(hint: str | None) -> str | None:
    return hint and _FLAG.sub(r"the parameter \1", hint)


def _methods(request: Request) -> str:
    """The router names only those of the first route that has the path."""
    methods = [*request.app.openapi()["paths"].get(request.scope["path"], ())]
    return ", ".join([*methods, "head"] if "get" in methods else methods).upper()


def _render(request: Request, problem: dict[str, Any], error: Exception) -> Response:
    if pages.wants_html(request):
        return pages.error_page(request, problem, error)
    return Response(json.dumps(problem), problem["status"], media_type=PROBLEM)


def _status(error: errors.PlantledgerError, request: Request) -> int:
    if isinstance(error, errors.NotFoundError) and request.scope["path"] == "/sparql":
        return 400  # SPARQL clients take 404 to mean that there is no endpoint.
    if isinstance(error, errors.UnsupportedFormatError) and request.method in ("GET", "HEAD"):
        return 406
    if isinstance(error, errors.TooLargeError) and error.setting == "max_result":
        return 503
    return next(_STATUSES[kind] for kind in type(error).__mro__ if kind in _STATUSES)


def _describe(error: errors.PlantledgerError, status: int) -> dict[str, Any]:
    hint = _for_http(error.hint)
    detail = str(errors.PlantledgerError(error.message, error.place, hint))
    details: dict[str, Any] = {"detail": detail, "hint": hint}
    if error.place:
        details |= asdict(error.place)
    if isinstance(error, errors.LimitError):
        details["setting"] = f"PLANTLEDGER_{error.setting.upper()}"
    if isinstance(error, errors.BadCellsError):
        details["cells"] = list(map(asdict, _cells(error)))
    if isinstance(error, RefusedError):
        details |= summaries.as_json(error.summary)
    known = {name: value for name, value in details.items() if value is not None}
    return _problem(status, error.code, error.message) | known


def _problem(status: int, code: str, message: str) -> dict[str, Any]:
    return {
        "type": f"urn:plantledger:problem:{code}",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "code": code,
        "message": message,
        "detail": message,
    }
