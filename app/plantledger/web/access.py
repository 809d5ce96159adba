"""Who may read and who may write, by the Host header, the token and the origin of a request."""

import base64
import hashlib
import hmac
import ipaddress
import re
import socket
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from starlette.datastructures import Headers

from plantledger.errors import ForbiddenError, InputError, PlantledgerError
from plantledger.settings import Settings

CHALLENGE = 'Basic realm="plantledger", charset="UTF-8", Bearer realm="plantledger"'

_ANONYMOUS = "anonymous"
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{0,5})?", re.ASCII)


class UnauthorizedError(PlantledgerError):
    code = "unauthorized"


@dataclass(frozen=True)
class _Token:
    name: str
    writes: bool
    digests: tuple[bytes, bytes] = field(repr=False)  # Of `secret`, and of `name:secret`.


class Access:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._tokens = [*_tokens(settings, writes=True), *_tokens(settings, writes=False)]
        self._local = is_loopback(settings.host)
        own = [] if self._local else [settings.host, socket.gethostname()]
        self._hosts = [name.lower() for name in (*own, *settings.allowed_hosts)]

    @property
    def read_only(self) -> bool:
        """With no write token, only a service that is local and asks for no token is writable."""
        if self._settings.front_end:
            return True
        return not self._settings.write_tokens and (not self._local or bool(self._tokens))

    @property
    def knows_authors(self) -> bool:
        return bool(self._tokens)

    def check_host(self, headers: Headers) -> None:
        """Stops DNS rebinding, where a foreign page points its own host name at our address."""
        host = headers.get("host", "localhost").lower()
        match = _HOST.fullmatch(host)
        if not match or not self._answers_to(host, (match[1] or match[2]).rstrip(".")):
            hint = "to allow a name, list it in the setting PLANTLEDGER_ALLOWED_HOSTS"
            raise ForbiddenError(f"the service does not answer to the name {host!r}", hint=hint)

    def check_reader(self, headers: Headers) -> None:
        if self._settings.read_tokens:
            self._authenticate(headers, "reading")

    def check_writer(self, headers: Headers) -> str:
        """Raise unless the request may write. Returns the author: the name of its token."""
        if self.read_only:
            hint = "to allow writes, set PLANTLEDGER_WRITE_TOKENS to name:secret"
            raise ForbiddenError("the service is read-only", hint=hint)
        self._check_origin(headers)
        if not self._tokens:
            return self._settings.author or _ANONYMOUS
        token = self._authenticate(headers, "writing")
        if not token.writes:
            raise ForbiddenError(f"the token of {token.name} may only read")
        return token.name

    def _answers_to(self, host: str, name: str) -> bool:
        if is_loopback(name) or (not self._local and _address(name)):
            return True
        return any(fnmatchcase(name, pattern) or host == pattern for pattern in self._hosts)

    def _check_origin(self, headers: Headers) -> None:
        origin, site = headers.get("origin"), headers.get("sec-fetch-site")
        if site:
            is_own = site in ("same-origin", "none")
        else:
            is_own = origin is None or origin.partition("://")[2] == headers.get("host")
        # A browser adds remembered Basic credentials by itself, but never a Bearer token.
        deliberate = self._tokens and headers.get("authorization", "").lower().startswith("bearer ")
        if not is_own and not (deliberate and {origin, "*"} & set(self._settings.cors_origins)):
            hint = "it needs a Bearer token, and its origin in the setting PLANTLEDGER_CORS_ORIGINS"
            raise ForbiddenError("a page on another origin may not write", hint=hint)

    def _authenticate(self, headers: Headers, purpose: str) -> _Token:
        shown = _digest(_credentials(headers.get("authorization", "")))
        matches = [
            token
            for token in self._tokens
            for digest in token.digests
            if hmac.compare_digest(digest, shown)
        ]
        if not matches:
            hint = "send `Authorization: Bearer SECRET`, or the name and secret as Basic"
            raise UnauthorizedError(f"{purpose} needs a valid token", hint=hint)
        return matches[0]


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else f".{host.lower()}".endswith(".localhost")


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _tokens(settings: Settings, *, writes: bool) -> Iterator[_Token]:
    for number, entry in enumerate(settings.write_tokens if writes else settings.read_tokens, 1):
        name, _, secret = entry.get_secret_value().partition(":")
        if not name or not secret:
            setting = f"PLANTLEDGER_{'WRITE' if writes else 'READ'}_TOKENS"
            raise InputError(f"bad setting {setting}: entry {number} is not name:secret")
        yield _Token(name, writes, (_digest(secret.encode()), _digest(f"{name}:{secret}".encode())))


def _credentials(authorization: str) -> bytes:
    scheme, _, value = authorization.encode("latin-1").partition(b" ")
    try:
        if scheme.lower() == b"basic":
            return base64.b64decode(value)
    except ValueError:
        return b""
    return value.strip() if scheme.lower() == b"bearer" else b""


def _digest(secret: bytes) -> bytes:
    """Digests have one length, so a comparison's time tells nothing of a secret's."""
    return hashlib.sha256(secret).digest()
