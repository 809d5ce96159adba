"""The pages: routes that answer a browser with HTML, and any other client with JSON or RDF."""

from urllib.parse import unquote, urlsplit

from fastapi import FastAPI

from plantledger.web.pages import (
    deciding,
    handover,
    history,
    home,
    lifecycle,
    ontologies,
    previewing,
    proofs,
    quality,
    things,
    trees,
    upload,
    workbench,
)
from plantledger.web.pages.outcomes import error_page, written_page
from plantledger.web.pages.rendering import wants_html

__all__ = ["error_page", "install", "wants_html", "written_page"]


def install(app: FastAPI) -> None:
    """Call it last: its route for the things under the base IRI matches any remaining path."""
    browsing = (home, things, lifecycle, proofs, trees, ontologies)
    for part in (*browsing, workbench, quality, handover, history):
        app.include_router(part.router)
    for part in (upload, previewing, deciding):
        app.include_router(part.router)
    base = urlsplit(app.state.service.store.settings.base or "")
    if base.scheme in ("http", "https"):
        path = f"{unquote(base.path.rpartition('/')[0])}/{{name:path}}"
        app.add_api_route(path, things.under_base, methods=["GET", "HEAD"], include_in_schema=False)
