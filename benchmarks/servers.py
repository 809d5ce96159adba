"""Starts our service and its peers on loopback, and talks to them with as little work as can be."""

import json
import shutil
import socket
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import urlencode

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
_SPARQ = """
import http.server, sys, sparq
graph = sparq.Graph.load(sys.argv[1])
class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True
    def do_POST(self):
        query = self.rfile.read(int(self.headers["Content-Length"])).decode()
        try: status, body = 200, graph.query_json(query).encode()
        except Exception as error: status, body = 400, str(error).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)
http.server.ThreadingHTTPServer(("127.0.0.1", int(sys.argv[2])), Handler).serve_forever()
"""
# The buffers are those that Virtuoso's manual advises for 4 GB of memory.
_VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
TransactionFile = virtuoso.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxQueryMem = 2G
DirsAllowed = ., {quads}
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 8
MaxKeepAlives = 10
KeepAliveTimeout = 60
[SPARQL]
ResultSetMaxRows = 1000000
"""
_GRAPH = "urn:plant"
_VIRTUOSO_PATH = f"/sparql?default-graph-uri={_GRAPH}"
_RESULTS = "application/sparql-results+json"

Rows: TypeAlias = list[tuple[str, ...]]


class Client:
    def __init__(self, port: int, path: str, timeout: float = 600) -> None:
        self._port, self._path = port, path
        self._connection = HTTPConnection("127.0.0.1", port, timeout=timeout)

    def another(self, parameters: str = "", timeout: float = 600) -> "Client":
        return Client(self._port, self._path + (parameters and f"?{parameters}"), timeout)

    def close(self) -> None:
        self._connection.close()

    def get(self, address: str) -> bytes:
        return self._request("GET", address, None, {"Accept": "text/html"})

    def send(self, text: str, kind: str = "query") -> bytes:
        used = (name for name in _PREFIXES if f"{name}:" in text and f"PREFIX {name}:" not in text)
        prologue = "".join(f"PREFIX {name}: <{_PREFIXES[name]}> " for name in used)
        accepted = _RESULTS if kind == "query" else "application/json"
        media_type, body = f"application/sparql-{kind}", prologue + text
        if self._path == _VIRTUOSO_PATH:  # It never answers a query that is posted as it is.
            media_type, body = "application/x-www-form-urlencoded", urlencode({kind: body})
        headers = {"Content-Type": media_type, "Accept": accepted}
        return self._request("POST", self._path, body.encode(), headers)

    def rows(self, select: str) -> Rows:
        """The answer in a form that servers can agree on."""
        answer: dict[str, Any] = json.loads(self.send(select))
        names, rows = sorted(answer["head"]["vars"]), answer["results"]["bindings"]
        return sorted(tuple(_comparable(row.get(name)) for name in names) for row in rows)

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
    """Loaded and then compacted, as its manual advises, unless `store` exists."""
    for step in () if store.exists() else (["load", "--file", str(quads)], ["optimize"]):
        subprocess.run([_OXIGRAPH, *step, "--location", store], check=True, capture_output=True)
    command = [_OXIGRAPH, "serve-read-only", "--location", store, "--bind", "127.0.0.1:{port}"]
    return _running(command, "/query")


def sparq(quads: Path) -> AbstractContextManager[Client]:
    """It is a library with its data in memory, so it gets the smallest of servers."""
    return _running([sys.executable, "-c", _SPARQ, quads, "{port}"], "/")


@contextmanager
def virtuoso(quads: Path, store: Path) -> Iterator[Client]:
    """Filled by its bulk loader, unless `store` exists."""
    is_new, port, sql_port = not store.exists(), _free_port(), _free_port()
    store.mkdir(exist_ok=True)
    ini = _VIRTUOSO_INI.format(port=port, sql_port=sql_port, quads=quads.parent)
    (store / "virtuoso.ini").write_text(ini, "utf-8")
    with _running(
        ["virtuoso-t", "-f", "-c", "virtuoso.ini"], _VIRTUOSO_PATH, port, store
    ) as client:
        if is_new:  # A new database has the account dba.
            load = f"ld_add('{quads}', '{_GRAPH}'); rdf_loader_run(); checkpoint;"
            isql = [shutil.which("isql-vt") or "isql", f"127.0.0.1:{sql_port}", "dba", "dba"]
            subprocess.run([*isql, f"exec={load}"], check=True, capture_output=True)
        yield client


def empty_route() -> AbstractContextManager[Client]:
    return _running([sys.executable, "-c", _EMPTY_ROUTE, "{port}"], "/sparql")


def _comparable(term: dict[str, str] | None) -> str:
    """Virtuoso writes a double with six digits, and each server has its own blank node labels."""
    if term is None or term["type"] == "bnode":
        return "_" if term else ""
    is_fraction = term.get("datatype", "").endswith(("#double", "#float", "#decimal"))
    return f"{float(term['value']):.6g}" if is_fraction else term["value"]


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _running(
    command: Sequence[object], path: str, port: int | None = None, folder: Path | None = None
) -> Iterator[Client]:
    """Yields once the server has given its first answer."""
    port = port or _free_port()
    words = [str(word).replace("{port}", str(port)) for word in command]
    with (
        subprocess.Popen(words, cwd=folder, stderr=subprocess.DEVNULL) as server,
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
