"""Nothing that a client sends makes the service call a host or read a file, unless allowed."""

import json

import pytest

from tests.web.elsewhere import elsewhere
from tests.web.server import problem, serving

REMOTE = "<http://e/a> <http://e/b> 'remote' ."
CALLS = [
    "SERVICE <URL> { ?s ?p ?o }",
    "SERVICESILENT<URL>{?s ?p ?o}",
    "sErViCe # a comment\n <URL> { ?s ?p ?o }",
    "VALUES ?at { <URL> } SERVICE ?at { ?s ?p ?o }",
    "FILTER EXISTS { { SELECT * { SERVICE <URL> { ?s ?p ?o } } } }",
    "BIND (1 AS ?n) FILTER (?n<2)SERVICE<URL>{ ?s ?p ?o }",
]
RDF_XML = """{doctype}
    <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e/">
      <r:Description r:about="http://e/a"><b>&x;</b></r:Description>
    </r:RDF>"""


@pytest.fixture(scope="module")
def friend():
    with elsewhere() as friend:
        friend.endpoints["/sparql"] = REMOTE
        friend.documents["/a.ttl"] = ("text/turtle", "<#a> <http://e/b> 'loaded' .")
        friend.documents["/context"] = ("application/ld+json", '{"@context": {"b": "http://e/b"}}')
        yield friend


@pytest.fixture(scope="module")
def federating(friend, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("out"), plain=True, outbound_hosts=friend.host) as served:
        yield served


@pytest.fixture(params=["service", "federating"])
def either(request, mock):
    """A service that allows no host, and one that allows another host than the mock."""
    yield request.getfixturevalue(request.param)
    assert mock.requests == []


@pytest.fixture
def secret(tmp_path):
    file = tmp_path / "secret.ttl"
    file.write_text(REMOTE.replace("remote", "confidential"))
    return file


@pytest.mark.parametrize("call", CALLS)
def test_service_is_refused(either, mock, call):
    pattern = call.replace("URL", mock.url)
    for response in (
        either.query(f"SELECT * {{ {pattern} }}"),
        either.update(f"INSERT {{ ?s ?p ?o }} WHERE {{ {pattern} }}"),
    ):
        assert "PLANTLEDGER_OUTBOUND_HOSTS" in problem(response, 403, "forbidden")["hint"]


def test_service_is_still_a_word_for_data(served):
    served.update("INSERT DATA { :P1 :inService 'SERVICE <urn:x> {}' }")
    query = """PREFIX service: <http://e/> # SERVICE
        SELECT ?service { ?x :inService ?service ; service:inService 'SERVICE <urn:x> {}' }"""
    assert served.values(query) == ["SERVICE <urn:x> {}"]


@pytest.mark.parametrize("verb", ["LOAD ", "LOAD SILENT ", "LOADSILENT"])
def test_load_is_refused(either, mock, secret, verb):
    problem(either.update(f"{verb}<{mock.url}/a.ttl>"), 403, "forbidden")
    problem(either.update(f"{verb}<{secret.as_uri()}>"), 403, "forbidden")


def test_from_names_a_stored_graph_and_fetches_none(either, mock, secret):
    assert either.values(f"SELECT * FROM <{mock.url}> FROM <{secret.as_uri()}> {{?s ?p ?o}}") == []


def test_no_file_makes_the_service_fetch_another(either, mock, secret):
    for url in (f"{mock.url}/x", secret.as_uri()):
        imports = f"<urn:o> <http://www.w3.org/2002/07/owl#imports> <{url}> ."
        assert either.client.post("/data", content=imports).status_code == 200
        for document in (
            json.dumps({"@context": url, "@id": "http://e/a", "b": 1}),
            json.dumps({"@context": {"@import": url}, "@id": "http://e/a", "b": 1}),
            RDF_XML.format(doctype=f'<!DOCTYPE r:RDF [<!ENTITY x SYSTEM "{url}">]>'),
            RDF_XML.format(doctype=f'<!DOCTYPE r:RDF SYSTEM "{url}">'),
        ):
            for route in ("/data", "/validate"):
                response = either.client.post(route, content=document)
                assert response.status_code in (400, 403), response.text
                assert "confidential" not in response.text
    assert "confidential" not in either.client.get("/data").text


def test_a_shape_cannot_call_a_service(service, mock):
    shapes = f"""PREFIX sh: <http://www.w3.org/ns/shacl#>
        [] a sh:NodeShape ; sh:targetNode <urn:a> ;
           sh:sparql [ sh:select "SELECT $this {{ SERVICE <{mock.url}> {{ ?s ?p ?o }} }}" ] ."""
    files = {"file": ("a.ttl", REMOTE), "shapes": ("shapes.ttl", shapes)}
    assert service.client.post("/validate", files=files).status_code in (400, 403)
    assert mock.requests == []


def test_an_allowed_host_is_called(federating, friend):
    call = f"SELECT ?o {{ SERVICE <{friend.url}/sparql> {{ ?s ?p ?o }} }}"
    assert federating.values(call) == ["remote"]
    federating.update(f"LOAD <{friend.url}/a.ttl> INTO GRAPH :g").raise_for_status()
    assert federating.ask(f"GRAPH :g {{ <{friend.url}/a.ttl#a> :b 'loaded' }}")
    document = {"@context": f"{friend.url}/context", "@id": "http://e/a", "b": "by context"}
    federating.client.post("/data", json=document).raise_for_status()
    assert federating.ask(":a :b 'by context'")


def test_an_allowed_host_does_not_open_the_way_to_another(federating, friend, mock):
    friend.redirects["/away"] = f"{mock.url}/x"
    problem(federating.update(f"LOAD <{friend.url}/away>"), 403)
    problem(federating.query(f"ASK {{ SERVICE <{friend.url}/away> {{ ?s ?p ?o }} }}"), 400)
    for pattern in (
        f"SERVICE <{friend.url}/sparql> {{ ?s ?p ?o }} SERVICE <{mock.url}> {{ ?a ?b ?c }}",
        f"SERVICE <http://{friend.host}@{mock.host}/> {{ ?s ?p ?o }}",
    ):
        problem(federating.query(f"ASK {{ {pattern} }}"), 403)
    assert mock.requests == []


def test_an_entity_is_not_fetched_even_from_an_allowed_host(federating, friend):
    doctype = f'<!DOCTYPE r:RDF [<!ENTITY x SYSTEM "{friend.url}/entity">]>'
    assert federating.client.post("/data", content=RDF_XML.format(doctype=doctype)).is_client_error
    assert "/entity" not in friend.requests


def test_a_load_that_fails_is_an_error_unless_silent(federating, friend):
    assert "404" in problem(federating.update(f"LOAD <{friend.url}/absent>"), 400)["message"]
    assert "404" in federating.update(f"LOAD SILENT <{friend.url}/absent>").json()["notes"][0]
