"""The Graph Store Protocol."""

import pytest

from tests.web.server import PREFIX, problem

NT = {"accept": "application/n-triples"}


@pytest.mark.parametrize(
    "address", ["/data?graph=http%3A%2F%2Fe%2Fg%23%C3%A4", "/data/unit/%C3%A4"]
)
def test_the_life_of_a_graph(served, address):
    client = served.client
    problem(client.get(address), 404)
    assert client.put(address, content=f"{PREFIX}:a :b :old .").status_code == 201
    assert client.put(address, content=f"{PREFIX}:a :b :new .").status_code == 200
    assert client.post(address, content=f"{PREFIX}:a :b :more .").status_code == 200
    text = client.get(address, headers=NT).text
    assert [line.split()[2] for line in text.splitlines()] == ["<http://e/more>", "<http://e/new>"]
    head = client.head(address, headers=NT)
    assert (head.content, head.headers["content-length"]) == (b"", str(len(text)))
    assert client.delete(address).json()["removed"] == 2
    problem(client.delete(address), 404)


def test_the_default_graph_is_apart_from_the_named_ones(served):
    served.load(":a :b :c . :g { :a :b :d }")
    served.client.put("/data?default", content=f"{PREFIX}:a :b :e .")
    default = served.client.get("/data?default", headers=NT)
    assert default.text == "<http://e/a> <http://e/b> <http://e/e> .\n"
    served.client.delete("/data?graph=default")
    whole = served.client.get("/data")
    assert whole.headers["content-type"] == "application/n-quads"
    assert whole.text == "<http://e/a> <http://e/b> <http://e/d> <http://e/g> .\n"


def test_a_put_that_cannot_be_read_leaves_the_graph_as_it_was(served):
    served.load(":g { :a :b :c }")
    problem(served.client.put("/data?graph=http://e/g", content=f"{PREFIX}:a :b"), 400)
    assert served.ask("GRAPH :g { :a :b :c }")


def test_a_wrong_method_is_told_the_right_ones(pumps):
    assert pumps.client.patch("/data").headers["allow"] == "GET, POST, PUT, DELETE, HEAD"


def test_an_export_has_inferences_only_if_asked(pumps):
    assert "/P3> <http://www.w3.org/1999" not in pumps.client.get("/data").text
    assert "/P3> <http://www.w3.org/1999" in pumps.client.get("/data?inferred=true").text


@pytest.mark.parametrize(
    ("method", "address", "words"),
    [
        ("DELETE", "/data", "needs a graph"),
        ("PUT", "/data", "needs a graph"),
        ("DELETE", "/data?graph=", "not an absolute IRI"),
        ("GET", "/data?graph=pumps", "not an absolute IRI"),
        ("DELETE", "/data?default&graph=http://e/g1", "more than one graph"),
    ],
)
def test_an_unclear_address_is_refused(pumps, method, address, words):
    assert words in problem(pumps.client.request(method, address), 400)["message"]
