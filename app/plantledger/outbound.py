"""Fetches what users' data, queries and updates name, from `outbound_hosts` only."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urljoin, urlsplit

from plantledger.errors import ForbiddenError, InputError, TooLargeError

if TYPE_CHECKING:
    from http.client import HTTPResponse

    from plantledger.settings import Settings

_ACCEPT = (
    "text/turtle, application/trig, application/n-triples, application/n-quads, "
    "application/ld+json, application/rdf+xml, */*;q=0.1"
)
_MOST_REDIRECTS = 5
HINT = "to allow a host, list it in the setting PLANTLEDGER_OUTBOUND_HOSTS"


def is_allowed(url: str, hosts: Collection[str]) -> bool:
    """Whether a web address is on one of `hosts`, each a `name` or a `name:port`."""
    try:
        parts = urlsplit(url)
        port = parts.port or {"http": 80, "https": 443}.get(parts.scheme)
    except ValueError:
        return False
    if parts.scheme not in ("http", "https") or "@" in parts.netloc:
        return False
    names = {parts.hostname, f"{parts.hostname}:{port}", parts.netloc.lower()}
    return any(host.lower() in names for host in hosts)


def fetch(url: str, settings: "Settings", target: Path) -> str | None:
    """Save a document in `target`, and return its media type. Each redirect is checked too."""
    for _ in range(_MOST_REDIRECTS + 1):
        with _request(url, settings, {"Accept": _ACCEPT}) as response:
            if not (300 <= response.status < 400 and (location := response.getheader("Location"))):
                return _save(response, url, target, settings, "max_upload")
            url = urljoin(url, location)
    raise InputError(f"<{url}> redirects more than {_MOST_REDIRECTS} times")


def ask(url: str, query: str, accept: str, settings: "Settings", target: Path) -> str | None:
    """Save an endpoint's answer to a query in `target`, and return its media type."""
    headers = {"Accept": accept, "Content-Type": "application/sparql-query"}
    with _request(url, settings, headers, query.encode()) as response:
        return _save(response, url, target, settings, "max_result")


@contextmanager
def _request(
    url: str, settings: "Settings", headers: Mapping[str, str], body: bytes | None = None
) -> Iterator["HTTPResponse"]:
    import http.client  # Slow to import, and seldom needed.

    if not is_allowed(url, settings.outbound_hosts):
        raise ForbiddenError(f"fetching <{url}> is not allowed", hint=HINT)
    parts = urlsplit(url)
    connect = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    connection = connect(parts.netloc, timeout=settings.query_timeout)
    try:
        resource = parts._replace(scheme="", netloc="", fragment="").geturl() or "/"
        connection.request("POST" if body else "GET", resource, body, headers)
        yield connection.getresponse()
    except (OSError, http.client.HTTPException, UnicodeError) as error:
        raise InputError(f"<{url}> could not be fetched: {error}") from None
    finally:
        connection.close()


def _save(
    response: "HTTPResponse", url: str, target: Path, settings: "Settings", size_setting: str
) -> str | None:
    if response.status != 200:
        raise InputError(f"<{url}> answered {response.status} {response.reason}")
    limit = getattr(settings, size_setting)
    with target.open("wb") as file:
        while block := response.read(1 << 20):
            file.write(block)
            if file.tell() > limit:
                raise TooLargeError(f"<{url}> is larger than {limit:,} bytes", size_setting)
    if response.length:
        raise InputError(f"<{url}> broke off {response.length:,} bytes before its end")
    return (response.getheader("Content-Type") or "").partition(";")[0].strip() or None
