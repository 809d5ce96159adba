"""The checks that every request passes before it is routed."""

from fastapi import Request
from starlette.types import ASGIApp, Receive, Scope, Send

from plantledger.errors import PlantledgerError
from plantledger.web import problems
from plantledger.web.access import Access


class AccessControl:
    """Checks the right to read. A route that writes asks `Access.check_writer` as well."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = self._app
        if scope["type"] == "http" and not _is_public(scope["path"]):
            request = Request(scope)
            try:
                self._access.check_host(request.headers)
                self._access.check_reader(request.headers)
            except PlantledgerError as error:
                app = problems.respond(request, error)
        await app(scope, receive, send)


def _is_public(path: str) -> bool:
    """These tell nothing about the data."""
    return path == "/health" or path.startswith("/static/")
