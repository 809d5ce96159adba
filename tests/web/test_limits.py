"""Each limit refuses by name, and the service lives on."""

import gzip
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import quote

import pytest

from tests.web.server import ENDLESS, problem, serving, wait_for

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


def test_the_time_limit_ends_a_query_or_an_update(tmp_path):
    with serving(tmp_path, plain=True, query_timeout=1, workers=1) as served:
        served.load(f":a :b {', '.join(map(str, range(3000)))} .").raise_for_status()
        update = f"DELETE DATA {{ :a :b 1 }} ; INSERT {{ :a :n ?n }} WHERE {{ {ENDLESS} }}"
        assert_refused(served, served.update(update), 503, "QUERY_TIMEOUT")
        assert served.ask(":a :b 1")
        assert_refused(served, served.query(ENDLESS), 503, "QUERY_TIMEOUT")


def test_a_long_query_blocks_no_other_and_stops_when_its_client_leaves(pumps):
    with closing(HTTPConnection(pumps.url.removeprefix("http://"))) as leaving:
        leaving.request("GET", f"/sparql?query={quote(ENDLESS)}")
        wait_for(pumps.store.queries_running)
        assert pumps.ask(":P1 a :Pump")
        assert pumps.store.queries_running() == 1
    wait_for(lambda: not pumps.store.queries_running())


def test_queries_wait_their_turn_and_a_write_does_not(tmp_path):
    with serving(tmp_path, plain=True, workers=1) as served, ThreadPoolExecutor() as pool:
        served.load(f":a :b {', '.join(map(str, range(3000)))} .").raise_for_status()
        with closing(HTTPConnection(served.url.removeprefix("http://"))) as leaving:
            leaving.request("GET", f"/sparql?query={quote(ENDLESS)}")
            wait_for(served.store.queries_running)
            waiting = pool.submit(served.ask, ":a :c 7")
            assert served.update("INSERT { ?s :c 7 } WHERE { ?s :b 7 }").json()["added"] == 1
            assert not waiting.done()
        assert waiting.result()


def test_an_exploding_string(limited):
    steps = " ".join(f"BIND (REPLACE(?s{n}, 'x', ?s{n}) AS ?s{n + 1})" for n in range(6))
    query = f"SELECT (STRLEN(?s6) AS ?n) {{ BIND ('xxxxxxxxxx' AS ?s0) {steps} }}"
    assert_refused(limited, limited.query(query), 503, "WORKER_MEMORY")


def test_what_an_update_inserts_counts_as_a_result(limited):
    update = f"INSERT {{ [] :p ?a }} WHERE {{ {DIGITS} }}"
    assert_refused(limited, limited.update(update), 503, "MAX_RESULT")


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


@pytest.mark.parametrize(
    ("start", "opening", "core", "closing"),
    [("FILTER", "(", "1", ")"), ("", "{", "", "}"), ("?s ?p", "[ ?p ", "1", "]")],
)
def test_nesting_in_sparql(service, start, opening, core, closing):
    nested = f"{{ {start} {opening * 20_000}{core}{closing * 20_000} }}"
    assert_refused(service, service.query(f"ASK {nested}"), 400, "MAX_DEPTH")
    assert_refused(service, service.update(f"INSERT {{}} WHERE {nested}"), 400, "MAX_DEPTH")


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
