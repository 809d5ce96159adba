"""A real server on a loopback port, over a real store, for any test that speaks HTTP."""

import threading
import time
from contextlib import contextmanager
from dataclasses import dataclass

import httpx

from plantledger.settings import Settings
from plantledger.store import LocalStore, open_local
from plantledger.web.server import Server, address_of, bind

PREFIX = "PREFIX : <http://e/>\n"
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


@dataclass(frozen=True)
class Served:
    """`:` is <http://e/> in the texts that the methods take."""

    url: str
    store: LocalStore
    client: httpx.Client

    def query(self, text, headers=None, **parameters):
        form = {"query": PREFIX + text, **parameters}
        return self.client.post("/sparql", data=form, headers=headers)

    def update(self, text, headers=None, **parameters):
        form = {"update": PREFIX + text, **parameters}
        return self.client.post("/sparql", data=form, headers=headers)

    def load(self, turtle, headers=None, **parameters):
        return self.client.post(
            "/data", content=PREFIX + turtle, params=parameters, headers=headers
        )

    def ask(self, pattern, **parameters):
        return self.query(f"ASK {{ {pattern} }}", **parameters).raise_for_status().json()["boolean"]

    def values(self, select, **parameters):
        """The values of all solutions, in one list."""
        rows = self.query(select, **parameters).raise_for_status().json()["results"]["bindings"]
        return [cell["value"] for row in rows for cell in row.values()]


@contextmanager
def serving(folder, **overrides):
    """Serve a folder under these settings. Whatever `host` says, it is on loopback."""
    with (
        open_local(Settings(store=folder, port=0, **overrides)) as store,
        served_by(store) as served,
    ):
        yield served


@contextmanager
def served_by(store):
    """`store` may be a front end."""
    with bind(Settings(host="127.0.0.1", port=0)) as listener:
        server, url = Server(store), address_of(listener)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                client.get("/health").raise_for_status()
                yield Served(url, store, client)
        finally:
            server.should_exit = True
            thread.join()


def problem(response, status, code=None):
    """The body of a response that must be this failure."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert code in (None, response.json()["code"]), response.text
    return response.json()


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found
