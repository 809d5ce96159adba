"""Counts, times and logs every request, and keeps the gauges that `/metrics` shows."""

import logging
import time
from collections.abc import Callable
from http import HTTPMethod

import prometheus_client as prometheus
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from plantledger.web.service import Service

_SECONDS = (0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60, 300)
_log = logging.getLogger("plantledger.requests")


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
            ("workers", "Queries that may run at once.", lambda: service.store.settings.workers),
            ("queries_running", "Queries running.", service.store.queries_running),
            ("writes_pending", "Writes running or queued.", lambda: service.threads.writes_pending),
        ):
            self._gauge(name, meaning, read)
        if service.has_ledger:
            self._gauge("index_uncompacted", "Always 0, as the ledger needs no compaction.", int)

    def _gauge(self, name: str, meaning: str, read: Callable[[], float]) -> None:
        prometheus.Gauge(f"plantledger_{name}", meaning, registry=self.registry).set_function(read)

    def count(self, scope: Scope, status: int, seconds: float) -> None:
        # Labels come from closed sets, or clients could create any number of series.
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
