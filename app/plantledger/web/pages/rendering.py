"""Turns a template and its values into a page, and chooses between a page and its data."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

import jinja2
from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from plantledger.browse import Browser, LedgerReader, Reader
from plantledger.browse.text.display_names import DisplayNames
from plantledger.browse.text.wording import is_term, linked
from plantledger.errors import InputError, NeedsLedgerError
from plantledger.rdf import terms
from plantledger.reports.changes import headline
from plantledger.web.negotiation import negotiate, preferred
from plantledger.web.pages.controls import in_page_terms
from plantledger.web.pages.urls import Urls, bare
from plantledger.web.routes import responses

HTML, JSON = "text/html", "application/json"

Route = TypeVar("Route", bound=Callable[..., Any])

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Vary": "Accept",
}
_NAVIGATION = {
    "/tree/plant": "Plant",
    "/tree/library": "Library",
    "/tree/model": "Model",
    "/query": "Query",
    "/validate": "Quality",
    "/sources": "Sources",
    "/commits": "History",
    "/upload": "Upload",
}
_SCRIPT = re.compile(r"<(javascript|vbscript|data):", re.IGNORECASE)


@dataclass(frozen=True)
class Format:
    title: str
    media_type: str


AS_JSON = {"json": Format("JSON", JSON)}


def get(
    router: APIRouter, path: str, summary: str | None = None, *media_types: str
) -> Callable[[Route], Route]:
    """Adds a route for GET and HEAD. With no summary, it is left out of the OpenAPI document."""

    def add(route: Route) -> Route:
        router.head(path, include_in_schema=False)(route)
        return router.get(
            path,
            summary=summary,
            include_in_schema=summary is not None,
            response_class=Response,
            responses=responses.offering(summary or "", *(media_types or [JSON]), HTML),
        )(route)

    return add


def reading(request: Request) -> AbstractContextManager[Reader]:
    browser: Browser = request.app.state.browser
    return browser.read()


@contextmanager
def reading_ledger(request: Request) -> Iterator[LedgerReader]:
    """For the pages that a front end does not have."""
    with reading(request) as reader:
        if not isinstance(reader, LedgerReader):
            raise NeedsLedgerError("this page")
        yield reader


def wants_html(request: Request) -> bool:
    return preferred(request.headers.get("accept"), (JSON, HTML)) == HTML


def chosen(request: Request, name: str | None, formats: Mapping[str, Format]) -> str:
    """The name of the format that the request asks for by name or else by `Accept`, or "html"."""
    names = {format.media_type: key for key, format in formats.items()} | {HTML: "html"}
    if name and name not in names.values():
        raise InputError(f"there is no format {name!r}", hint=f"choose from {', '.join(formats)}")
    return name or names[negotiate(request.headers.get("accept"), list(names))]


def page(
    request: Request,
    template: str,
    words: DisplayNames | None = None,
    status: int = 200,
    /,
    **values: Any,
) -> Response:
    context = {"urls": Urls(request), "words": words or DisplayNames(), **values}
    return HTMLResponse(_templates.get_template(template).render(context), status, _HEADERS)


def data(value: object) -> Response:
    return JSONResponse(value, headers={"Vary": "Accept"})


def _plural(count: int, noun: str) -> str:
    return noun if count == 1 else f"{noun}s"


def _file_names(source: str) -> str:
    """A commit's source without the folders of its files."""
    if "<" in source:  # A graph's IRI.
        return source
    names = [PureWindowsPath(name).name for name in source.split(", ")]
    return ", ".join(names) if len(names) < 4 else f"{names[0]} and {len(names) - 1} more"


def _qualifier(literal: terms.Term) -> str | None:
    """A literal's language or datatype, or None for plain or English text."""
    if language := terms.language(literal):
        return None if language == "en" else f"@{language}"
    return None if (datatype := terms.datatype(literal)) == terms.XSD.string else datatype


_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    auto_reload=False,
)
_templates.globals |= {"navigation": _NAVIGATION, "PL": terms.PL}
_templates.tests |= {
    "term": is_term,
    "blank": terms.is_blank,
    "literal": terms.is_literal,
    "script": _SCRIPT.match,
}
_templates.filters |= {
    "address": bare,
    "file_names": _file_names,
    "headline": headline,
    "in_page_terms": in_page_terms,
    "linked": linked,
    "lexical": terms.lexical,
    "qualifier": _qualifier,
    "number": "{:,}".format,
    "plural": _plural,
    "counted": lambda count, noun: f"{count:,} {_plural(count, noun)}",
}
