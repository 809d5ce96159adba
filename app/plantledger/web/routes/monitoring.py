"""`/health` and `/metrics`."""

from typing import Any

import prometheus_client as prometheus
from fastapi import APIRouter, Request, Response

from plantledger.errors import StoreError
from plantledger.store import LocalStore
from plantledger.web.routes import responses
from plantledger.web.service import Service

router = APIRouter(tags=["Operations"])


@router.head("/health", include_in_schema=False)
@router.get("/health", summary="Health")
def health(request: Request) -> dict[str, Any]:
    """Answers 200 while the ledger, or a front end's remote index, can be read. Needs no token."""
    store = Service.of(request).store
    if isinstance(store, LocalStore):
        return _health_of(store)
    if (status := store.replication_status()) and status.error:
        raise StoreError(status.error)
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
