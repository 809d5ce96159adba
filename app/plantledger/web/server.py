"""Runs the service on a socket, and stops it cleanly."""

import errno
import socket
import sys

import uvicorn

from plantledger.errors import InputError
from plantledger.settings import Settings
from plantledger.store import FrontEnd, LocalStore
from plantledger.web.app import create_app
from plantledger.web.service import Service

_LONGEST_HEAD = 4 << 20  # Clients send long queries by GET.
_GRACE_SECONDS = 5


def bind(settings: Settings) -> socket.socket:
    """A socket on the settings' address, which takes connections once a `Server` runs on it."""
    listener = None
    try:
        found = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        # asyncio turns Nagle's delay off only where a socket names its protocol.
        listener = socket.socket(family, kind, protocol or socket.IPPROTO_TCP)
        if sys.platform != "win32":  # There it would let two services share a port.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        listener.listen()
    except (OSError, UnicodeError) as error:
        if listener:
            listener.close()
        reason = getattr(error, "strerror", None) or error
        busy = getattr(error, "errno", None) in (errno.EADDRINUSE, errno.EACCES)
        hint = "choose another with --port" if busy else "choose another with --host"
        message = f"cannot listen on {settings.host} port {settings.port}: {reason}"
        raise InputError(message, hint=hint) from None
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class Server(uvicorn.Server):
    def __init__(self, store: LocalStore | FrontEnd) -> None:
        app = create_app(store)
        self.service: Service = app.state.service
        config = uvicorn.Config(
            app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            headers=[("X-Content-Type-Options", "nosniff")],
            h11_max_incomplete_event_size=_LONGEST_HEAD,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        super().__init__(config)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Before the grace period starts, so that a long commit is still acknowledged.
        await self.service.threads.close()
        self.service.previews.close()
        await super().shutdown(sockets)
