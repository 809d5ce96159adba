"""Queries at `/sparql`: every form, protocol form and format."""

import gzip
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
import rdflib
from rdflib.query import Result

from plantledger.sparql.results import GRAPH_TYPES, SOLUTION_TYPES
from tests.web.server import PREFIX, problem

E = rdflib.Namespace("http://e/")
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
EQUIPMENT = "SELECT ?x { ?x a :Equipment } ORDER BY ?x"
PUMPS = ["http://e/P1", "http://e/P2", "http://e/P3"]
LABEL = 'Pumpe für Öl, "A"'
DIRECT = {"content-type": "application/sparql-query"}


def media_type(response):
    return response.raise_for_status().headers["content-type"].partition(";")[0]


def results(response):
    return Result.parse(BytesIO(response.content), content_type=media_type(response))


def triples(response):
    dataset = rdflib.Dataset().parse(data=response.text, format=media_type(response))
    return {quad[:3] for quad in dataset.quads()}


def test_the_three_spellings_give_one_answer(pumps):
    assert pumps.values(EQUIPMENT) == PUMPS


def test_without_inference_only_what_was_asserted_matches(pumps):
    assert pumps.values(EQUIPMENT, infer=False) == []
    assert pumps.values("SELECT ?x { ?x a :Pump }", infer=False) == PUMPS[:1]
    assert pumps.ask("dm:Thing a owl:Class")
    assert not pumps.ask("dm:Thing a owl:Class", infer=False)


@pytest.mark.parametrize("accept", SOLUTION_TYPES)
def test_select_in_each_format(pumps, accept):
    response = pumps.query("SELECT ?label { :P1 rdfs:label ?label }", {"accept": accept})
    assert media_type(response) == accept
    assert [str(row.label) for row in results(response)] == [LABEL]


@pytest.mark.parametrize("accept", SOLUTION_TYPES)
def test_ask_in_each_format(pumps, accept):
    yes, no = (pumps.query(f"ASK {{ :P3 a {c} }}", {"accept": accept}) for c in (":Pump", ":Tank"))
    assert media_type(yes) == accept
    assert "true" in yes.text
    assert "false" in no.text


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("accept", GRAPH_TYPES)
@pytest.mark.parametrize("query", ["CONSTRUCT WHERE { :P1 ?p ?o }", "DESCRIBE :P1"])
def test_graphs_in_each_format(pumps, query, accept):
    response = pumps.query(query, {"accept": accept})
    assert media_type(response) == accept
    assert triples(response) >= {
        (E.P1, rdflib.RDF.type, E.Equipment),
        (E.P1, rdflib.RDFS.label, rdflib.Literal(LABEL, "de")),
    }


@pytest.mark.parametrize(
    "request_",
    [
        {"method": "GET", "params": {"query": PREFIX + EQUIPMENT}},
        {"method": "GET", "params": {"query": PREFIX + EQUIPMENT + " " * 50_000}},
        {"method": "POST", "data": {"query": PREFIX + EQUIPMENT}},
        {"method": "POST", "content": PREFIX + EQUIPMENT, "headers": DIRECT},
        {"method": "POST", "content": f"\ufeff{PREFIX}{EQUIPMENT}\r\n", "headers": DIRECT},
        {
            "method": "POST",
            "content": gzip.compress((PREFIX + EQUIPMENT).encode()),
            "headers": {**DIRECT, "content-encoding": "gzip"},
        },
    ],
    ids=["get", "long-get", "form", "direct", "byte-order-mark", "gzip"],
)
def test_each_way_to_send_a_query(pumps, request_):
    response = pumps.client.request(url="/sparql", **request_)
    assert [str(row.x) for row in results(response)] == PUMPS


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("*/*", "application/sparql-results+json"),
        ("", "application/sparql-results+json"),
        ("application/json", "application/sparql-results+json"),
        ("text/*", "text/csv"),
        ("text/*, text/csv;q=0", "text/tab-separated-values"),
        ("text/csv;q=0.5, Application/SPARQL-Results+XML", "application/sparql-results+xml"),
        ("text/csv; charset=utf-8, */*", "text/csv"),
        ("text/html, image/gif, *; q=.2, */*; q=.2", "application/sparql-results+json"),
    ],
)
def test_accept_chooses_the_format(pumps, accept, chosen):
    response = pumps.query(EQUIPMENT, {"accept": accept})
    assert media_type(response) == chosen
    assert "Accept" in response.headers["vary"]


def test_the_format_parameter_overrules_accept(pumps):
    assert media_type(pumps.query(EQUIPMENT, {"accept": "text/xml"}, format="csv")) == "text/csv"


def test_an_accept_that_nothing_meets_is_told_the_choices(pumps):
    refusal = problem(pumps.query(EQUIPMENT, {"accept": "image/png"}), 406, "not-acceptable")
    assert "text/csv" in refusal["hint"]


def test_a_long_answer_is_compressed_for_a_client_that_asks(pumps):
    query = "SELECT * { ?s ?p ?o } LIMIT 100"
    packed, plain = (pumps.query(query, {"accept-encoding": c}) for c in ("gzip", "identity"))
    assert packed.headers["content-encoding"] == "gzip"
    assert "content-encoding" not in plain.headers
    assert packed.content == plain.content


def test_dataset_parameters_overrule_from(pumps):
    query = "SELECT ?o FROM :g1 { :s :q ?o } ORDER BY ?o"
    assert pumps.values(query) == ["1"]
    assert pumps.values(query, **{"default-graph-uri": E.g2}) == ["2"]
    assert pumps.values(query, **{"default-graph-uri": [E.g1, E.g2]}) == ["1", "2"]
    graphs = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g"
    assert pumps.values(graphs) == ["http://e/g1", "http://e/g2"]
    assert pumps.values(graphs, **{"named-graph-uri": E.g2}) == ["http://e/g2"]


@pytest.mark.parametrize("infer", [True, False])
@pytest.mark.parametrize("dataset", ["", "FROM :g1 FROM :g2"])
def test_a_triple_in_two_graphs_counts_once(pumps, dataset, infer):
    assert pumps.values(f"SELECT (SUM(?o) AS ?n) {dataset} {{ :s :p ?o }}", infer=infer) == ["10"]


def test_many_clients_at_once_each_get_their_own_answer(pumps):
    def answer(n):
        return pumps.values(f"SELECT ({n} + ?flow AS ?sum) {{ :P1 :flow ?flow }}")

    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(answer, range(100))) == [[str(n + 10)] for n in range(100)]


def test_a_syntax_error_has_its_line_and_column(pumps):
    refusal = problem(pumps.query("SELECT * {\n  ?s nope:p ?o }"), 400, "syntax-error")
    assert (refusal["line"], refusal["column"]) == (3, 6)
    assert refusal["message"] == "the prefix nope: is not declared"


@pytest.mark.parametrize(
    ("request_", "status", "words"),
    [
        ({"method": "GET", "params": {"query": ["ASK {}", "ASK {}"]}}, 400, "more than once"),
        ({"method": "GET", "params": {"query": "ASK {}", "infer": "maybe"}}, 400, "infer"),
        ({"method": "GET", "params": {"update": "DROP ALL"}}, 400, "by POST"),
        ({"method": "POST", "data": {"query": "DROP ALL"}}, 400, "is an update"),
        ({"method": "POST", "data": {"update": "ASK {}"}}, 400, "is a query"),
        ({"method": "POST", "data": {"q": "ASK {}"}}, 400, "either a query or an update"),
        ({"method": "POST", "content": b"ASK { \xff }", "headers": DIRECT}, 400, "byte 7"),
        ({"method": "POST", "json": {"query": "ASK {}"}}, 415, "application/sparql-query"),
        ({"method": "PUT"}, 405, "PUT /sparql"),
    ],
)
def test_a_malformed_request_is_told_what_is_wrong(pumps, request_, status, words):
    assert words in problem(pumps.client.request(url="/sparql", **request_), status)["detail"]


def test_the_service_describes_itself(pumps):
    graph = rdflib.Graph().parse(data=pumps.client.get("/sparql").text)
    service = graph.value(None, SD.endpoint, rdflib.URIRef(f"{pumps.url}/sparql"))
    assert (service, SD.supportedLanguage, SD.SPARQL11Update) in graph
    assert set(graph.objects(service, SD.feature)) == {SD.UnionDefaultGraph}
