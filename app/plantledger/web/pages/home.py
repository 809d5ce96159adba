"""The home page and the static files."""

from pathlib import PurePath

from fastapi import APIRouter, Request, Response

from plantledger.browse.listings.overview import overview
from plantledger.browse.text.display_names import display_names
from plantledger.browse.workbench.examples import examples
from plantledger.errors import NotFoundError
from plantledger.web.negotiation import negotiate
from plantledger.web.pages.rendering import HTML, JSON, data, get, page, reading_ledger
from plantledger.web.pages.urls import STATIC, bare
from plantledger.web.service import Service

# Not from `mimetypes`, which on Windows may call JavaScript plain text.
_STATIC_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}

router = APIRouter(tags=["Browsing"])


@get(router, "/", "What the store holds")
def home(request: Request) -> Response:
    """Counts the store's facts, graphs and findings."""
    store = Service.of(request).local_store
    report = store.findings(examples=0)
    with reading_ledger(request) as reader:
        contents, queries = reader.cached(overview), examples(reader)
        words = display_names(reader, contents)
    if negotiate(request.headers.get("accept"), (HTML, JSON)) == HTML:
        latest = store.log(3)
        return page(
            request,
            "home.html",
            words,
            overview=contents,
            report=report,
            examples=queries,
            latest=latest,
        )
    return data(
        {
            "commit": contents.commit,
            "asserted": contents.asserted,
            "inferred": contents.inferred,
            "graphs": contents.graph_count,
            "violations": report.violations,
            "warnings": report.warnings,
            "contradictions": len(report.contradictions),
            "classes": {bare(c.term): c.count for c in contents.classes if c.term},
        }
    )


@get(router, "/static/{release}/{name}")
def static(name: str) -> Response:
    if name not in STATIC:
        raise NotFoundError(f"there is no static file {name!r}")
    headers = {"Cache-Control": "max-age=31536000, immutable"}
    return Response(STATIC[name].read_bytes(), 200, headers, _STATIC_TYPES[PurePath(name).suffix])
