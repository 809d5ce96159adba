"""Another host, on loopback, that notes each request made to it."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pyoxigraph as ox


class Elsewhere(ThreadingHTTPServer):
    """By path: `documents` holds (media type, text), `endpoints` Turtle, `redirects` addresses."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.url = f"http://{self.host}"
        self.requests = []
        self.documents = {}
        self.endpoints = {}
        self.redirects = {}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        mock = self.server
        mock.requests.append(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if self.path in mock.redirects:
            self._answer(307, {"Location": mock.redirects[self.path]})
        elif self.path in mock.documents:
            media_type, text = mock.documents[self.path]
            self._answer(200, {"Content-Type": media_type}, text.encode())
        elif self.path in mock.endpoints:
            store = ox.Store()
            store.load(mock.endpoints[self.path], ox.RdfFormat.TURTLE)
            results = store.query(body.decode()).serialize(format=ox.QueryResultsFormat.JSON)
            self._answer(200, {"Content-Type": "application/sparql-results+json"}, results)
        else:
            self._answer(404, {})

    def do_POST(self):
        self.do_GET()

    def _answer(self, status, headers, body=b""):
        self.send_response(status)
        for name, value in {**headers, "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def elsewhere():
    with Elsewhere() as mock:
        threading.Thread(target=mock.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield mock
        finally:
            mock.shutdown()
