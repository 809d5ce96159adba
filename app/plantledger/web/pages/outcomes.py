"""The pages that show the outcome of a request: an error, or the summary of a commit."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request, Response

from plantledger.web.pages.rendering import page


def error_page(request: Request, problem: Mapping[str, Any]) -> Response:
    """`problem` is what another client would get as `application/problem+json`."""
    summary = problem if "report" in problem else None
    return page(request, "outcome.html", None, problem["status"], problem=problem, summary=summary)


def summary_page(request: Request, summary: Mapping[str, Any], status: int = 200) -> Response:
    return page(request, "outcome.html", None, status, summary=summary)
