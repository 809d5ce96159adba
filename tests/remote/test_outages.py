"""A remote index that goes away, breaks off, or belongs to someone else."""

import shutil
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from plantledger.errors import InputError
from plantledger.store.remote.endpoint import RemoteIndexError
from tests.remote import remotes
from tests.store.stores import ask, everything, held, load, update
from tests.web.server import serving


def eventually(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.2)


@pytest.mark.slow
def test_health_shows_the_lag_and_the_remote_catches_up_by_itself(tmp_path):
    port = remotes.free_port()
    remote = remotes.oxigraph(tmp_path, port)
    with serving(tmp_path / "store", **remote.__enter__()) as served:

        def index():
            return served.client.get("/health").json()["index"]

        served.update("INSERT DATA { :Pump rdfs:subClassOf :Eq . :p1 a :Pump }").raise_for_status()
        assert index() == {"commit": 1, "lag": 0, "error": None}
        remote.__exit__(None, None, None)
        assert "has yet to be indexed" in served.load(":p2 a :Pump .").raise_for_status().text
        assert (index()["lag"], "cannot be reached" in index()["error"]) == (1, True)
        assert served.query("ASK {}").json()["code"] == "remote-index"
        shutil.rmtree(tmp_path / "oxigraph")
        with remotes.oxigraph(tmp_path, port):
            eventually(lambda: index()["lag"] == 0)
            assert served.ask(":p1 a :Eq . :p2 a :Eq")


@contextmanager
def faulty(url, fault):
    """Passes each request on to `url`, and answers with the status that `fault` gives, if any."""

    class Relay(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            headers = {"Content-Type": self.headers["Content-Type"]}
            status = client.post(url, content=body, headers=headers).status_code
            self.send_response(fault(body) or status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with (
        httpx.Client(trust_env=False) as client,
        ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.mark.slow
def test_batches_are_repeated_and_a_feed_that_broke_off_is_finished(tmp_path):
    faults, folder = [], tmp_path / "store"
    with (
        remotes.oxigraph(tmp_path) as direct,
        faulty(direct["index_update"], lambda _: faults and faults.pop(0)) as relay,
    ):
        with held(folder, **direct) as store:
            load(store, ":Pump rdfs:subClassOf :Eq . :p1 a :Pump . :p2 a :Pump .")
        through = {"index": direct["index"], "index_update": relay, "index_batch": 2}
        with held(folder, **through) as store:
            faults += [503, None, 503]
            assert update(store, "DELETE DATA { :p1 a :Pump }").notes == ()
            faults += [None, None, *[403] * 9]
            change = "DELETE DATA { :p2 a :Pump } ; INSERT DATA { :p3 a :Pump . :p4 a :Pump }"
            assert "answered 403" in update(store, change).notes[0]
        with held(folder) as store:
            update(store, "DELETE DATA { :p3 a :Pump } ; INSERT DATA { :p2 a :Pump }")
            expected = everything(store)
        with held(folder, **direct) as store:
            assert everything(store) == expected

        with held(tmp_path / "another", **direct) as store:
            with pytest.raises(RemoteIndexError, match="another store feeds"):
                ask(store, "?s ?p ?o")
            store.reindex()
            assert not ask(store, ":p4 ?p ?o")


def test_a_bad_address_is_named_without_its_password(tmp_path):
    with pytest.raises(InputError) as error, held(tmp_path, index="ftp://me:secret@127.0.0.1/"):
        pass
    assert "secret" not in str(error.value)
