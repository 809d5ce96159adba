"""The application of a front end: the usual routes, less those that need the ledger."""

from typing import Any

from fastapi import Depends, FastAPI, Request, Response

from plantledger.browse.workbench.examples import examples
from plantledger.errors import NeedsLedgerError
from plantledger.web.negotiation import negotiate
from plantledger.web.pages.rendering import HTML, JSON, data, page, reading
from plantledger.web.service import Service

# Any other route answers that it needs the ledger.
_SERVED = frozenset(
    {
        *("/sparql", "/health", "/metrics", "/docs", "/static/{release}/{name}"),
        *("/", "/query", "/query/completions", "/search", "/resource"),
    }
)


class FrontEndApp(FastAPI):
    def __init__(self, **options: Any) -> None:
        super().__init__(dependencies=[Depends(_refuse_unless_served)], **options)
        self.add_api_route("/", _home, methods=["GET", "HEAD"], include_in_schema=False)

    def openapi(self) -> dict[str, Any]:
        whole = super().openapi()
        return whole | {"paths": {p: each for p, each in whole["paths"].items() if p in _SERVED}}


async def _refuse_unless_served(request: Request) -> None:
    route = request.scope["route"]
    if route.path not in _SERVED and route.name != "under_base":
        raise NeedsLedgerError(f"{request.method} {request.url.path}")


def _home(request: Request) -> Response:
    with reading(request) as reader:
        queries = examples(reader)
    commit = Service.of(request).store.head()
    if negotiate(request.headers.get("accept"), (HTML, JSON)) == HTML:
        return page(request, "front_end.html", commit=commit, examples=queries)
    return data({"commit": commit})
