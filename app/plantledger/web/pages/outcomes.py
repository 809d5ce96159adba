"""The pages that show the outcome of a request: an error, or the summary of a commit."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request, Response

from plantledger.browse.text.display_names import DisplayNames, display_names
from plantledger.rdf.terms import Term
from plantledger.store import CommitSummary, RefusedError
from plantledger.web.pages.rendering import page, reading


def error_page(request: Request, problem: Mapping[str, Any], error: Exception) -> Response:
    """`problem` is what another client would get as `application/problem+json`."""
    summary = error.summary if isinstance(error, RefusedError) else None
    return page(request, "outcome.html", None, problem["status"], problem=problem, summary=summary)


def written_page(
    request: Request, summary: CommitSummary, thing: Term | None = None, status: int = 200
) -> Response:
    """`thing` is the one whose page the write came from."""
    words = DisplayNames()
    if thing:
        with reading(request) as reader:
            words = display_names(reader, thing)
    return page(request, "outcome.html", words, status, summary=summary, thing=thing)
