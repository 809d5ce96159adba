import pyoxigraph as ox
import pytest

from tests.browse.visiting import Visit

RDF_TYPES = ["text/turtle", "application/ld+json", "application/rdf+xml", "application/n-triples"]
IS_A_PUMP = (
    "<http://example.org/plant/P-101> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> "
    "<http://example.org/library/Pump>"
)


def triples(response):
    syntax = ox.RdfFormat.from_media_type(response.headers["content-type"])
    return {str(quad) for quad in ox.parse(response.content, syntax)}


@pytest.mark.parametrize("media_type", RDF_TYPES)
def test_one_address_gives_each_format(plant, media_type):
    response = plant.client.get("/resource?iri=plant:P-101", headers={"Accept": media_type})
    assert response.headers["content-type"].startswith(media_type)
    assert "Accept" in response.headers["vary"].split(", ")
    assert IS_A_PUMP in triples(response)
    assert triples(response) == triples(plant.client.get("/resource?iri=plant:P-101&format=nt"))
    for link in response.headers["link"].split(", "):
        address, _, kind = link.split("; ")
        assert plant.client.head(address[1:-1]).headers["content-type"].startswith(kind[6:-1])


def test_a_description_has_whole_blank_nodes_and_literals_as_written(odd, plant):
    assert odd.client.get("/resource?iri=:listed&format=nt").text.count("#first>") == 5
    assert '"007"^^xsd:int' in odd.client.get("/resource?iri=:markup").text
    assert IS_A_PUMP not in triples(plant.client.get("/resource?iri=plant:P-101&infer=false"))


@pytest.mark.parametrize(
    ("path", "label"),
    [("/id/P-1", "At its own address"), ("/id/D%C3%BCse", "Decoded"), ("/id/A%2FB", "Encoded")],
)
def test_things_under_the_base_are_at_their_own_address(odd, plant, path, label):
    assert Visit(odd, path).text().startswith(label)
    assert label in odd.client.get(path, headers={"Accept": "text/turtle"}).text
    assert plant.client.get(path).status_code == 404


def test_an_unknown_thing_is_a_helpful_404(plant):
    page = Visit(plant, iri="plant:P-1011", status=404)
    assert page.text("results").startswith("P-101 ")
    problem = plant.client.get("/resource?iri=plant:P-1011").json()
    assert problem["hint"] == "did you mean <http://example.org/plant/P-101>?"


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("/resource", 400),
        ("/resource?iri=P-101", 400),
        ("/resource?iri=:markup&format=pdf", 400),
        ("/resource?iri=:markup&property=rdf:type&page=0", 400),
        ("/resource?iri=:control&format=xml", 406),
        ("/resource?iri=:unfit&format=xml", 406),
        ("/explain?s=nope:x&p=a&o=:y", 400),
        ("/commits/999", 404),
        ("/commits/99999999999999999999", 400),
        ("/tree/oak", 400),
        ("/id/nothing", 404),
        ("/static/0/missing.js", 404),
    ],
)
def test_a_mistake_gets_a_page_or_a_problem(odd, address, status):
    assert Visit(odd, address, status).text()
    response = odd.client.get(address)
    assert (response.status_code, response.json()["status"]) == (status, status)
