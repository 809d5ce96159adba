"""`/health`, `/metrics` and the request log."""

import logging
import time
from collections.abc import Callable
from http import HTTPMethod
from typing import Any

import prometheus_client as prometheus
from fastapi import APIRouter, Request, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from plantledger.errors import StoreError
from plantledger.store import LocalStore
from plantledger.web.routes import responses
from plantledger.web.service import Service

_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300)
_log = logging.getLogger("plantledger.requests")

router = APIRouter(tags=["Operations"])


class Metrics:
    def __init__(self, service: Service) -> None:
        self.registry = registry = prometheus.CollectorRegistry()
        prometheus.ProcessCollector(registry=registry)
        self._requests = prometheus.Counter(
            "plantledger_requests",
            "Requests answered.",
            ["method", "route", "status"],
            registry=registry,
        )
        self._seconds = prometheus.Histogram(
            "plantledger_request_seconds",
            "Time to answer.",
            ["route"],
            registry=registry,
            buckets=_SECONDS,
        )
        for name, meaning, read in (
            ("commit", "The number of the last commit.", service.store.head),
            ("workers", "Live query workers.", lambda: len(service.store.workers.pids())),
            ("writes_pending", "Writes running or queued.", lambda: service.threads.writes_pending),
        ):
            self._gauge(name, meaning, read)
        if service.has_ledger:
            meaning = "1 while an index awaits compaction, and joins are slower."
            self._gauge("index_uncompacted", meaning, service.local_store.awaits_compaction)

    def _gauge(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        prometheus.Gauge(f"plantledger_{name}", meaning, registry=self.registry).set_function(read)

    def count(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from closed sets, or clients could make series without end.
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        route = getattr(scope.get("route"), "path", "other")
        self._requests.labels(method, route, status).inc()
        self._seconds.labels(route).observe(seconds)


class Monitor:
    """Counts and logs each request. Headers and parameters may hold secrets, and are left out."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        status, start = 500, time.perf_counter()

        async def noting_status(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, noting_status)
        finally:
            seconds = time.perf_counter() - start
            self._metrics.count(scope, status, seconds)
            client, path = (scope.get("client") or ["-"])[0], scope["raw_path"].decode("latin-1")
            _log.info("%s %s %s %d %.1f ms", client, scope["method"], path, status, seconds * 1e3)


@router.head("/health", include_in_schema=False)
@router.get("/health", summary="Health")
def health(request: Request) -> dict[str, Any]:
    """Answers 200 while the ledger, or a front end's remote index, can be read. Needs no token."""
    store = Service.of(request).store
    if isinstance(store, LocalStore):
        return _health_of(store)
    if error := store.replication_status().error:
        raise StoreError(error)
    return {"status": "ok", "index": {"commit": store.head()}}


def _health_of(store: LocalStore) -> dict[str, Any]:
    store.folder.check_ledger()
    with store.snapshot() as db:
        head = db.head()
    if not (status := store.replication_status()):
        return {"status": "ok"}
    held = status.holds and status.holds.commit
    index = {"commit": held, "lag": max(head - (held or 0), 0), "error": status.error}
    return {"status": "degraded" if status.error else "ok", "index": index}


@router.get(
    "/metrics",
    summary="Metrics",
    responses=responses.offering("Prometheus text", "text/plain"),
    response_class=Response,
)
def metrics(request: Request) -> Response:
    """Requests, their times, and the state of the store, for Prometheus."""
    text = prometheus.generate_latest(request.app.state.metrics.registry)
    return Response(text, media_type="text/plain; version=0.0.4")
