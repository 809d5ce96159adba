"""Speaks the SPARQL and Graph Store protocols to the remote store."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, Self

import httpx

from plantledger.errors import InputError, StoreError

if TYPE_CHECKING:
    from plantledger.settings import Settings

JSON_RESULTS = "application/sparql-results+json"

_PAUSES = (0.1, 0.4, 1.6)
_CONNECT_SECONDS = 5
# Virtuoso answers 200 with a part of the result, and admits it only in these.
_CUT_SHORT = {
    "X-SPARQL-MaxRows": "raise ResultSetMaxRows in its virtuoso.ini",
    "X-SQL-State": "raise MaxQueryExecutionTime in its virtuoso.ini",
}


class RemoteIndexError(StoreError):
    code = "remote-index"


@dataclass(frozen=True)
class Endpoint:
    """Addresses and credentials. It pickles; each process has connections of its own."""

    query_url: str
    update_url: str
    graphs_url: str | None
    seconds: float
    credentials: tuple[str, str] | None = field(repr=False)

    @classmethod
    def of(cls, settings: "Settings") -> Self:
        assert settings.index
        given = (settings.index, settings.index_update or settings.index, settings.index_graphs)
        query, update, graphs = (_address(text) if text else None for text in given)
        assert query
        assert update
        user = settings.index_user or query.username
        secret = settings.index_password
        password = secret.get_secret_value() if secret else query.password
        return cls(
            _bare(query),
            _bare(update),
            _bare(graphs) if graphs else None,
            settings.query_timeout,
            (user, password) if user else None,
        )

    def query(self, text: str, accept: str, dataset: Mapping[str, Sequence[str]]) -> httpx.Response:
        form = {"query": text, **dataset}
        response = self._post(self.query_url, (), data=form, headers={"Accept": accept})
        for header, hint in _CUT_SHORT.items():
            if header in response.headers:
                raise RemoteIndexError("the remote index cut the result short", hint=hint)
        return response

    def rows(self, select: str, graph: str) -> list[dict[str, str]]:
        """The plain values of a query of our own."""
        response = self.query(select, JSON_RESULTS, {"default-graph-uri": [graph]})
        rows = results_of(response).get("results", {}).get("bindings", [])
        return [{name: cell["value"] for name, cell in row.items()} for row in rows]

    def update(self, text: str) -> None:
        """It may be sent several times, so it must be safe to repeat."""
        self._post(self.update_url, _PAUSES, data={"update": text})

    def add(self, graph: str, triples: str) -> None:
        if self.graphs_url:
            url = str(httpx.URL(self.graphs_url).copy_merge_params({"graph": graph}))
            headers = {"Content-Type": "text/turtle"}  # Not every store takes N-Triples by name.
            self._post(url, _PAUSES, content=triples.encode(), headers=headers)
        else:
            self.update(f"INSERT DATA {{ GRAPH <{graph}> {{\n{triples}\n}} }}")

    def remove(self, graph: str, triples: str) -> None:
        self.update(f"DELETE DATA {{ GRAPH <{graph}> {{\n{triples}\n}} }}")

    def remove_literals(self, graph: str, pairs: str) -> None:
        """Remove every literal that these `(subject predicate)` pairs have."""
        pattern = f"GRAPH <{graph}> {{ ?s ?p ?o }}"
        where = f"VALUES (?s ?p) {{\n{pairs}\n}} {pattern} FILTER isLiteral(?o)"
        self.update(f"DELETE {{ {pattern} }} WHERE {{ {where} }}")

    def clearing(self, graph: str, most: int) -> Iterator[None]:
        """Empties a graph a batch a step: over one CLEAR, a store may take hours."""
        pattern = f"GRAPH <{graph}> {{ ?s ?p ?o }}"
        batch = f"DELETE {{ {pattern} }} WHERE {{ {{ SELECT * {{ {pattern} }} LIMIT {most} }} }}"
        beyond, before = f"SELECT * {{ ?s ?p ?o }} LIMIT 1 OFFSET {most}", None
        # Virtuoso cannot match some literals to delete them, so stop when nothing moves.
        while (row := self.rows(beyond, graph)) and row != before:
            self.update(batch)
            before = row
            yield
        self.update(f"CLEAR SILENT GRAPH <{graph}>")

    def _post(self, url: str, pauses: Sequence[float], **request: Any) -> httpx.Response:
        for pause in (*pauses, None):
            try:
                response = self._send(url, request)
            except httpx.HTTPError as error:
                fault = f"cannot be reached: {error or type(error).__name__}"
            else:
                if response.is_success:
                    return response
                reason = " ".join(response.text.partition("SPARQL query:")[0].split())[:300]
                fault = f"answered {response.status_code}: {reason or response.reason_phrase}"
                if response.status_code == 400 and "query" in request.get("data", ()):
                    raise InputError(f"the remote index {fault}")
                if response.status_code < 500 and response.status_code != 429:
                    break
            time.sleep(pause or 0)
        raise RemoteIndexError(f"the remote index at {url.partition('?')[0]} {fault}")

    def _send(self, url: str, request: Mapping[str, Any]) -> httpx.Response:
        client = _client(self)
        response = client.post(url, **request)
        if response.status_code == 401 and self.credentials and not client.auth:
            digest = "digest" in response.headers.get("WWW-Authenticate", "").lower()
            client.auth = (httpx.DigestAuth if digest else httpx.BasicAuth)(*self.credentials)
            return client.post(url, **request)
        return response


def results_of(response: httpx.Response) -> dict[str, Any]:
    try:
        results: dict[str, Any] = response.json()
        results["head"]
    except (ValueError, LookupError, TypeError):
        hint = "is that the address of its SPARQL query service?"
        raise RemoteIndexError(f"{response.url} sent no SPARQL results", hint=hint) from None
    return results


@cache
def _client(endpoint: Endpoint) -> httpx.Client:
    loopback = httpx.URL(endpoint.query_url).host in ("localhost", "127.0.0.1", "::1")
    timeout = httpx.Timeout(endpoint.seconds, connect=_CONNECT_SECONDS)
    return httpx.Client(timeout=timeout, trust_env=not loopback)


def _address(text: str) -> httpx.URL:
    try:
        if (url := httpx.URL(text)).scheme in ("http", "https") and url.host:
            return url
    except httpx.InvalidURL:
        pass
    # Without the text, which may hold a password.
    raise InputError("an address of the remote index is no http or https URL")


def _bare(url: httpx.URL) -> str:
    return str(url.copy_with(userinfo=b""))
