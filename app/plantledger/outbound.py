"""Fetches the documents that users' data and updates name, from `outbound_hosts` only."""

from collections.abc import Collection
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
    import http.client  # Slow to import, and seldom needed.

    for _ in range(_MOST_REDIRECTS + 1):
        if not is_allowed(url, settings.outbound_hosts):
            raise ForbiddenError(f"fetching <{url}> is not allowed", hint=HINT)
        parts = urlsplit(url)
        connect = (
            http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
        )
        connection = connect(parts.netloc, timeout=settings.query_timeout)
        try:
            resource = parts._replace(scheme="", netloc="", fragment="").geturl() or "/"
            connection.request("GET", resource, headers={"Accept": _ACCEPT})
            response = connection.getresponse()
            if 300 <= response.status < 400 and (location := response.getheader("Location")):
                url = urljoin(url, location)
                continue
            _save(response, url, target, settings.max_upload)
            return (response.getheader("Content-Type") or "").partition(";")[0].strip() or None
        except (OSError, http.client.HTTPException, UnicodeError) as error:
            raise InputError(f"<{url}> could not be fetched: {error}") from None
        finally:
            connection.close()
    raise InputError(f"<{url}> redirects more than {_MOST_REDIRECTS} times")


def _save(response: "HTTPResponse", url: str, target: Path, limit: int) -> None:
    if response.status != 200:
        raise InputError(f"<{url}> answered {response.status} {response.reason}")
    with target.open("wb") as file:
        while block := response.read(1 << 20):
            file.write(block)
            if file.tell() > limit:
                raise TooLargeError(f"<{url}> is larger than {limit:,} bytes", "max_upload")
    if response.length:
        raise InputError(f"<{url}> broke off {response.length:,} bytes before its end")
