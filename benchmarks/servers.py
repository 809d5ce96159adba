"""Starts our service and its peers on loopback, and talks to them with as little work as can be."""

import json
import socket
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.plant import LIBRARY, PLANT
from plantledger.rdf.terms import PREFIXES

_OXIGRAPH = Path(sysconfig.get_path("scripts"), "oxigraph")
_PREFIXES = {**PREFIXES, "plant": PLANT, "lib": LIBRARY}
_EMPTY_ROUTE = """
import sys, fastapi, uvicorn
app = fastapi.FastAPI()
@app.post("/sparql")
async def nothing(): return {}
uvicorn.run(app, port=int(sys.argv[1]), access_log=False)
"""


class Client:
    def __init__(self, port: int, path: str) -> None:
        self._port, self._path = port, path
        self._connection = HTTPConnection("127.0.0.1", port, timeout=600)

    def another(self) -> "Client":
        return Client(self._port, self._path)

    def close(self) -> None:
        self._connection.close()

    def get(self, address: str) -> bytes:
        return self._request("GET", address, None, {"Accept": "text/html"})

    def send(self, text: str, kind: str = "query") -> bytes:
        used = "".join(f"PREFIX {n}: <{iri}> " for n, iri in _PREFIXES.items() if f"{n}:" in text)
        headers = {"Content-Type": f"application/sparql-{kind}", "Accept": "application/json"}
        return self._request("POST", self._path, (used + text).encode(), headers)

    def rows(self, select: str) -> list[tuple[str, ...]]:
        answer: dict[str, Any] = json.loads(self.send(select))
        names, rows = answer["head"]["vars"], answer["results"]["bindings"]
        return sorted(tuple(row[name]["value"] for name in names) for row in rows)

    def _request(self, verb: str, path: str, body: bytes | None, headers: dict[str, str]) -> bytes:
        try:
            self._connection.request(verb, path, body, headers)
            response = self._connection.getresponse()
        except (ConnectionResetError, BrokenPipeError):  # The server closed an idle connection.
            self.close()
            self._connection.request(verb, path, body, headers)
            response = self._connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise RuntimeError(f"{response.status}: {content[:300]!r}")
        return content


def plantledger(store: Path, *options: str) -> AbstractContextManager[Client]:
    command = [sys.executable, "-m", "plantledger", "serve", "--store", store, *options]
    return _running([*command, "--port", "{port}"], "/sparql")


def oxigraph(quads: Path, store: Path) -> AbstractContextManager[Client]:
    """Loaded and then compacted, as its manual advises."""
    for step in (["load", "--file", str(quads)], ["optimize"]):
        subprocess.run([_OXIGRAPH, *step, "--location", store], check=True, capture_output=True)
    command = [_OXIGRAPH, "serve-read-only", "--location", store, "--bind", "127.0.0.1:{port}"]
    return _running(command, "/query")


def empty_route() -> AbstractContextManager[Client]:
    return _running([sys.executable, "-c", _EMPTY_ROUTE, "{port}"], "/sparql")


@contextmanager
def _running(command: Sequence[object], path: str) -> Iterator[Client]:
    """Yields once the server has given its first answer."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    words = [str(word).replace("{port}", str(port)) for word in command]
    with (
        subprocess.Popen(words, stderr=subprocess.DEVNULL) as server,
        closing(Client(port, path)) as client,
    ):
        try:
            while not _answers(client):
                if server.poll() is not None:
                    raise RuntimeError(f"{' '.join(words)} ended with {server.returncode}")
                time.sleep(0.01)
            yield client
        finally:
            server.terminate()


def _answers(client: Client) -> bool:
    with suppress(ConnectionError):
        return bool(client.send("SELECT ?c { plant:T7 a ?c }"))
    client.close()
    return False
