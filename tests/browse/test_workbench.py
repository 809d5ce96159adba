import io

import openpyxl
import pytest

from tests.browse.visiting import Visit

PUMP = "SELECT ?tag ?none { ?tag a lib:DiaphragmPump, lib:Pump }"


def test_results_are_links_with_labels(plant):
    page = Visit(plant, "/query", query=PUMP)
    assert page.text("outcome").startswith("1 row in ")
    assert page.text("outcome").endswith("tag none P-302")
    assert page.links("outcome") == ["/resource?iri=http://example.org/plant/P-302"]
    assert Visit(plant, "/query", query=PUMP, infer="false").text("outcome").startswith("0 rows")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("ASK { plant:P-101 a lib:Valve }", "answer false"),
        ("CONSTRUCT WHERE { plant:P-302 rdfs:comment ?c }", "P-302 comment Biocide dosing pump"),
        ("SELECT ?n { ?s ?p ?o BIND(1 AS ?n) }", "The first 1,000 rows"),
    ],
)
def test_every_form_of_query(plant, query, words):
    assert words in Visit(plant, "/query", query=query).text("outcome")


def test_the_plan(plant):
    assert "lib:DiaphragmPump" in Visit(plant, "/query", query=PUMP, plan="true").text("outcome")


def test_an_error_names_its_line_and_keeps_the_text(plant):
    query = "SELECT * {\n  ?s ?p ?o .\n  FILTER ) </textarea>\n}"
    page = Visit(plant, "/query", 400, query=query)
    assert "line 3" in page.text("outcome")
    assert page.text("query").endswith("</textarea> }")


def test_the_workbench_does_not_write(plant):
    response = plant.client.post("/query", data={"query": "INSERT DATA { <urn:a> <urn:b> 1 }"})
    assert (response.status_code, plant.store.head()) == (400, 1)


@pytest.mark.parametrize("format", ["json", "xml", "csv", "tsv"])
def test_downloads_are_what_the_endpoint_gives(plant, format):
    response = plant.client.post("/query", data={"query": PUMP, "format": format})
    assert response.content == plant.query(PUMP, format=format).content
    assert response.headers["content-disposition"] == f'attachment; filename="results.{format}"'


def test_a_workbook_has_only_text_cells(odd):
    query = "SELECT ?said ?none { :markup :says ?said } ORDER BY STR(?said)"
    response = odd.client.post("/query", data={"query": query, "format": "xlsx"})
    cells = openpyxl.load_workbook(io.BytesIO(response.content)).active["A"]
    assert [cell.value.strip() for cell in cells] == ["said", "7", "<r>rich</r>", "=1+1"]
    assert {cell.data_type for cell in cells} == {"s"}
