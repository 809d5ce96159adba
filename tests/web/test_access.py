"""Tokens, origins and host names."""

import logging

import httpx
import pytest
from SPARQLWrapper import POST, SPARQLWrapper

from plantledger.errors import InputError
from plantledger.settings import Settings
from plantledger.web.access import Access
from tests.web.server import problem, serving

READER = {"authorization": "Bearer r-secret"}
WRITER = {"authorization": "Bearer w:secret"}
FRIEND = "https://portal.example"
WRITES = [
    {"method": "POST", "url": "/sparql", "data": {"update": "DROP ALL"}},
    {"method": "POST", "url": "/data", "content": "<urn:a> <urn:b> <urn:c> ."},
    {"method": "PUT", "url": "/data?default", "content": ""},
    {"method": "DELETE", "url": "/data?default"},
    {"method": "PUT", "url": "/data/g", "content": "<urn:a> <urn:b> <urn:c> ."},
]


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with serving(
        tmp_path_factory.mktemp("guarded"),
        plain=True,
        read_tokens="dashboard:r-secret",
        write_tokens="etl:w:secret,größe:pässword",
        cors_origins=FRIEND,
        allowed_hosts="*.plant.example",
    ) as served:
        yield served


def test_every_route_but_the_probe_needs_a_token(guarded):
    paths = guarded.client.get("/openapi.json", headers=READER).json()["paths"]
    for path in {*paths, "/", "/docs", "/openapi.json"} - {"/health"}:
        response = guarded.client.get(path)
        problem(response, 401, "unauthorized")
        assert response.headers["www-authenticate"].startswith("Basic ")
    assert guarded.client.get("/health").json() == {"status": "ok"}


@pytest.mark.parametrize(
    "shown", ["Bearer r-secre", "Bearer ", "Bearer dashboard", "Basic !", "Basic Og==", "r-secret"]
)
def test_a_wrong_token_reads_nothing(guarded, shown):
    problem(guarded.query("ASK {}", {"authorization": shown.strip()}), 401)


@pytest.mark.parametrize("write", WRITES)
def test_a_read_token_does_not_write(guarded, write):
    assert guarded.ask("", headers=READER)
    assert (
        "may only read" in problem(guarded.client.request(**write, headers=READER), 403)["detail"]
    )


def test_the_name_of_the_token_is_the_author(guarded):
    guarded.update("INSERT DATA { :by :token 1 }", WRITER)
    guarded.client.post("/data", content="<urn:by> <urn:token> 2 .", auth=("größe", "pässword"))
    client = SPARQLWrapper(f"{guarded.url}/sparql")
    client.setCredentials("etl", "w:secret")
    client.setMethod(POST)
    client.setQuery("INSERT DATA { <urn:by> <urn:token> 3 }")
    client.query()
    commits = guarded.client.get("/commits?limit=3", headers=WRITER).json()
    assert [commit["author"] for commit in commits] == ["etl", "größe", "etl"]


def test_no_secret_is_logged_or_echoed(guarded, caplog):
    with caplog.at_level(logging.DEBUG, "plantledger"):
        guarded.query("ASK {}", READER)
        refusal = guarded.client.get("/sparql?token=r-secret", auth=("etl", "wrong-secret"))
        metrics = guarded.client.get("/metrics", headers=READER)
    assert "POST /sparql 200" in caplog.text
    assert "-secret" not in caplog.text + refusal.text + metrics.text + repr(guarded.store.settings)


def test_a_token_with_no_name_is_refused_without_showing_it():
    with pytest.raises(InputError, match=r"WRITE_TOKENS: entry 2 is not name:secret$"):
        Access(Settings(write_tokens="a:b,secret"))


def test_on_another_address_with_no_write_token_the_service_is_read_only(tmp_path):
    with serving(tmp_path, plain=True, host="0.0.0.0") as served:
        for write in WRITES:
            assert "WRITE_TOKENS" in problem(served.client.request(**write), 403)["hint"]
        assert served.ask("")
        assert "SPARQL11Update" not in served.client.get("/sparql").text


@pytest.mark.parametrize("write", WRITES)
@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://other.example"},
        {"origin": "null"},
        {"origin": "http://127.0.0.1"},
        {"sec-fetch-site": "same-site"},
    ],
)
def test_a_page_on_another_origin_cannot_write(pumps, write, headers):
    refusal = problem(pumps.client.request(**write, headers=headers), 403)
    assert "another origin" in refusal["message"]


def test_the_services_own_pages_can_write(service):
    assert service.update("", {"origin": service.url}).status_code == 200
    assert service.update("", {"sec-fetch-site": "same-origin"}).status_code == 200


def test_only_a_listed_origin_may_read(pumps, guarded):
    allowed = "access-control-allow-origin"
    assert allowed not in pumps.query("ASK {}", {"origin": FRIEND}).headers
    assert allowed not in guarded.query("ASK {}", {**READER, "origin": "https://x.example"}).headers
    assert guarded.query("ASK {}", {**READER, "origin": FRIEND}).headers[allowed] == FRIEND
    asking = {
        "access-control-request-method": "POST",
        "access-control-request-headers": "authorization",
    }
    preflight = guarded.client.options("/sparql", headers={"origin": FRIEND, **asking})
    assert preflight.raise_for_status().headers[allowed] == FRIEND


def test_a_listed_origin_writes_with_a_bearer_token_and_not_with_a_remembered_password(guarded):
    assert guarded.update("", {**WRITER, "origin": FRIEND}).status_code == 200
    basic = httpx.BasicAuth("etl", "w:secret")
    problem(guarded.client.request(**WRITES[0], headers={"origin": FRIEND}, auth=basic), 403)


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:8000", 200),
        ("[::1]:8000", 200),
        ("Ledger.Plant.Example", 200),
        ("plant.example.other.example", 403),
        ("localhost.other.example", 403),
        ("other.example/.plant.example", 403),
    ],
)
def test_the_host_is_checked(guarded, host, status):
    assert guarded.query("ASK {}", {**READER, "host": host}).status_code == status
