"""Each limit refuses by name, and the service lives on."""

import gzip
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import quote

import psutil
import pytest

from tests.web.server import problem, serving, wait_for

ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
DIGITS = " ".join(f"VALUES ?{name} {{ 0 1 2 3 4 5 6 7 8 9 }}" for name in "abcd")


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    sizes = dict.fromkeys(["max_upload", "max_sparql", "max_result"], "100kB")
    folder = tmp_path_factory.mktemp("limited")
    with serving(folder, plain=True, worker_memory="200MiB", **sizes) as served:
        yield served


def assert_refused(served, response, status, setting):
    assert problem(response, status)["setting"] == f"PLANTLEDGER_{setting}"
    assert served.ask("")


def busy_worker(served):
    """Waits for a worker to be deep in a query."""
    before = {pid: psutil.Process(pid).cpu_times().user for pid in served.store.workers.pids()}

    def busy():
        workers = map(psutil.Process, served.store.workers.pids())
        return [w for w in workers if w.cpu_times().user > before.get(w.pid, 0.2) + 0.2]

    return wait_for(busy)[0]


def test_the_time_limit_ends_a_query_or_an_update_and_frees_the_core(tmp_path):
    with serving(tmp_path, plain=True, query_timeout=2, workers=1) as served:
        served.load(f":a :b {', '.join(map(str, range(3000)))} .").raise_for_status()
        [worker] = served.store.workers.pids()
        update = f"DELETE DATA {{ :a :b 1 }} ; INSERT {{ :a :n ?n }} WHERE {{ {ENDLESS} }}"
        assert_refused(served, served.update(update), 503, "QUERY_TIMEOUT")
        assert not psutil.pid_exists(worker)
        assert served.ask(":a :b 1")
        [worker] = served.store.workers.pids()
        assert_refused(served, served.query(ENDLESS), 503, "QUERY_TIMEOUT")
        assert not psutil.pid_exists(worker)


def test_a_query_stops_when_its_client_leaves(pumps):
    with closing(HTTPConnection(pumps.url.removeprefix("http://"))) as leaving:
        leaving.request("GET", f"/sparql?query={quote(ENDLESS)}")
        worker = busy_worker(pumps)
    wait_for(lambda: not worker.is_running())


def test_a_long_query_blocks_no_other_and_its_killed_worker_is_replaced(pumps):
    with ThreadPoolExecutor() as pool:
        long = pool.submit(pumps.query, ENDLESS)
        worker = busy_worker(pumps)
        assert pumps.ask(":P1 a :Pump")
        worker.kill()
        problem(long.result(), 503, "query-aborted")
    assert pumps.ask(":P1 a :Pump")


def test_worker_memory(limited):
    wide = f"BIND (CONCAT(STRUUID(), '{'x' * 50_000}') AS ?wide)"
    response = limited.query(f"SELECT ?wide {{ {DIGITS} {wide} }} ORDER BY ?wide")
    assert_refused(limited, response, 503, "WORKER_MEMORY")


def test_result_size(limited):
    assert_refused(limited, limited.query(f"SELECT * {{ {DIGITS} }}"), 503, "MAX_RESULT")


def test_sparql_size(limited):
    assert_refused(limited, limited.query("ASK {}" + " " * 100_000), 413, "MAX_SPARQL")


@pytest.mark.parametrize(
    "request_",
    [
        {"content": b" " * 200_000},
        {"content": [b" " * 10_000] * 20},
        {"content": gzip.compress(b" " * 200_000), "headers": {"content-encoding": "gzip"}},
        {"files": {"file": ("a.ttl.gz", gzip.compress(b" " * 200_000))}},
    ],
    ids=["declared", "chunked", "encoded", "archived"],
)
def test_upload_size_counts_after_decompression(limited, request_):
    assert_refused(limited, limited.client.post("/data", **request_), 413, "MAX_UPLOAD")
    assert not list(limited.store.folder.scratch.iterdir())


@pytest.mark.parametrize("brackets", ["()", "{}", "[]"])
def test_nesting_in_sparql(service, brackets):
    nested = brackets[0] * 20_000 + "1" + brackets[1] * 20_000
    assert_refused(service, service.query(f"ASK {{ FILTER {nested} }}"), 400, "MAX_DEPTH")
    update = f"INSERT {{}} WHERE {{ FILTER {nested} }}"
    assert_refused(service, service.update(update), 400, "MAX_DEPTH")


def test_what_real_queries_nest_and_chain_is_answered(pumps):
    assert pumps.ask(f"FILTER {'(' * 150}1{')' * 150}")
    assert pumps.ask(f"BIND (399 AS ?n) FILTER ({' || '.join(f'?n = {n}' for n in range(400))})")


@pytest.mark.parametrize(
    "document",
    [
        '{"http://e/p": ' * 20_000 + "1" + "}" * 20_000,
        '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">'
        + "<A><p>" * 20_000
        + "</p></A>" * 20_000
        + "</r:RDF>",
    ],
    ids=["jsonld", "xml"],
)
def test_nesting_in_a_file(service, document):
    assert_refused(service, service.client.post("/data", content=document), 400, "MAX_DEPTH")


def test_entity_expansion(service):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    document = f"""<!DOCTYPE r:RDF [<!ENTITY e0 "pump">{entities}]>
        <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">
        <A><p>&e10;</p></A></r:RDF>"""
    response = service.client.post("/data", content=document)
    assert_refused(service, response, 413, "MAX_ENTITY_EXPANSION")


def test_a_large_result_passes_through_in_bounded_memory(pumps):
    form = {"query": f"SELECT * {{ {DIGITS} BIND ('{'x' * 5_000}' AS ?wide) }}", "format": "csv"}
    tracemalloc.start()
    try:
        with pumps.client.stream(
            "POST", "/sparql", data=form, headers={"accept-encoding": ""}
        ) as r:
            lines = sum(chunk.count(b"\n") for chunk in r.iter_bytes())
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert lines == 10_001
    assert peak < 10e6
    wait_for(lambda: not list(pumps.store.folder.scratch.iterdir()))
