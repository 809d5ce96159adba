"""Assembles the service from its routes and middleware."""

from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware

from plantledger.browse import Browser, LedgerBrowser, RemoteBrowser
from plantledger.store import FrontEnd, LocalStore
from plantledger.web import pages, problems
from plantledger.web.access import Access
from plantledger.web.front_end import FrontEndApp
from plantledger.web.middleware.access_control import AccessControl
from plantledger.web.middleware.metrics import Metrics, Monitor
from plantledger.web.previews import Previews
from plantledger.web.routes import (
    changes,
    docs,
    graph_store,
    monitoring,
    responses,
    sources,
    sparql,
    validation,
)
from plantledger.web.service import Service
from plantledger.web.thread_pools import ThreadPools


def create_app(store: LocalStore | FrontEnd) -> FastAPI:
    """The ASGI application for a store that is open in this process, or for a front end."""
    service = Service(store, Access(store.settings), ThreadPools(), Previews(store.settings))
    metrics = Metrics(service)
    app = (FastAPI if service.has_ledger else FrontEndApp)(
        title="plantledger",
        summary="A triple store that understands ISO 15926",
        version=version("plantledger"),
        docs_url=None,
        redoc_url=None,
        responses=responses.FAILURES,
        middleware=_middleware(service, metrics),
    )
    app.state.service, app.state.metrics, app.state.browser = service, metrics, _browser(store)
    for part in (sparql, graph_store, changes, sources, validation, monitoring, docs):
        app.include_router(part.router)
    pages.install(app)
    problems.install(app)
    return app


def _browser(store: LocalStore | FrontEnd) -> Browser:
    if isinstance(store, FrontEnd):
        return RemoteBrowser(store)
    return LedgerBrowser(store.snapshot, store.prefixes)


def _middleware(service: Service, metrics: Metrics) -> list[Middleware]:
    """Outermost first. A preflight request carries no token, so CORS precedes access control."""
    origins = service.store.settings.cors_origins
    cors = Middleware(CORSMiddleware, origins, allow_methods=["*"], allow_headers=["*"])
    return [
        Middleware(Monitor, metrics),
        *([cors] if origins else []),
        Middleware(AccessControl, service.access),
        Middleware(GZipMiddleware, minimum_size=1400, compresslevel=1),
    ]
