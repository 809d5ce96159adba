"""The clients that people use with other stores, unchanged."""

import shutil
import subprocess

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore, SPARQLUpdateStore
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TURTLE, URLENCODED, SPARQLWrapper
from SPARQLWrapper.SPARQLExceptions import QueryBadFormed

from tests.web.server import PREFIX

E = rdflib.Namespace("http://e/")
EQUIPMENT = PREFIX + "SELECT ?x { ?x a :Equipment } ORDER BY ?x"
PUMPS = [E.P1, E.P2, E.P3]
WAYS = [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)]

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def wrapper(served, text, method=GET, encoding=URLENCODED, **options):
    client = SPARQLWrapper(f"{served.url}/sparql", **options)
    client.setQuery(text)
    client.setMethod(method)
    client.setRequestMethod(encoding)
    return client


def curl(*arguments):
    command = ["curl", "--silent", "--fail", "--noproxy", "*", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(("method", "encoding"), WAYS)
def test_sparqlwrapper_gets_inferred_answers(pumps, method, encoding):
    answer = wrapper(pumps, EQUIPMENT, method, encoding, returnFormat=JSON).queryAndConvert()
    assert [rdflib.URIRef(row["x"]["value"]) for row in answer["results"]["bindings"]] == PUMPS


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_sparqlwrapper_gets_the_format_it_expects(pumps):
    assert len(wrapper(pumps, EQUIPMENT).queryAndConvert().getElementsByTagName("uri")) == 3
    assert wrapper(pumps, EQUIPMENT, returnFormat=CSV).queryAndConvert().startswith(b"x\r\n")
    assert wrapper(pumps, EQUIPMENT, returnFormat="tsv").queryAndConvert().startswith(b"?x\n")
    describe = "DESCRIBE <http://e/P3>"
    for format_ in ("xml", "rdf+xml", "json-ld"):
        graph = wrapper(pumps, describe, returnFormat=format_).queryAndConvert()
        assert (E.P3, rdflib.RDF.type, E.Equipment) in graph
    turtle = wrapper(pumps, describe, returnFormat=TURTLE).queryAndConvert()
    assert (E.P3, rdflib.RDF.type, E.Equipment) in rdflib.Graph().parse(data=turtle)


def test_sparqlwrapper_is_told_of_a_syntax_error(pumps):
    with pytest.raises(QueryBadFormed, match="syntax error"):
        wrapper(pumps, "SELECT ?x {").query()


@pytest.mark.parametrize(("method", "encoding"), WAYS[1:])
def test_sparqlwrapper_updates(served, method, encoding):
    wrapper(served, PREFIX + "INSERT DATA { :a :b 'é+%' }", method, encoding).query()
    assert served.values("SELECT ?o { :a :b ?o }") == ["é+%"]


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
@pytest.mark.parametrize("format_", ["xml", "json"])
def test_sparqlstore_gets_inferred_answers(pumps, method, format_):
    graph = rdflib.Graph(SPARQLStore(f"{pumps.url}/sparql", method=method, returnFormat=format_))
    assert [row.x for row in graph.query(EQUIPMENT)] == PUMPS
    assert sorted(graph.subjects(rdflib.RDF.type, E.Equipment)) == PUMPS


def test_sparqlupdatestore_works_on_a_named_graph(served):
    store = SPARQLUpdateStore(f"{served.url}/sparql", f"{served.url}/sparql")
    graph = rdflib.Graph(store, E.g)
    graph.add((E.a, E.size, rdflib.Literal(1.5)))
    graph.update(PREFIX + "INSERT { ?s :big true } WHERE { ?s :size ?n FILTER (?n > 1) }")
    graph.remove((None, E.size, None))
    assert set(graph) == {(E.a, E.big, rdflib.Literal(True))}
    assert len(rdflib.Dataset(store).graph(E.g)) == 1
    assert list(store.contexts()) == [E.g]
    store.remove_graph(graph)
    assert len(graph) == 0


def test_a_transaction_of_sparqlupdatestore_is_one_commit(served):
    head = served.store.head()
    store = SPARQLUpdateStore(f"{served.url}/sparql", f"{served.url}/sparql", autocommit=False)
    dataset = rdflib.Dataset(store)
    dataset.add((E.Pump, rdflib.RDFS.subClassOf, E.Equipment))
    dataset.add((E.P1, rdflib.RDF.type, E.Pump))
    store.commit()
    assert served.store.head() == head + 1
    assert [row.x for row in dataset.query(EQUIPMENT)] == [E.P1]


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_curl(served, tmp_path):
    file, sparql, data = tmp_path / "a.ttl", f"{served.url}/sparql", f"{served.url}/data"
    file.write_text(f"{PREFIX}:P1 a :Pump . # {'long enough for Expect: 100-continue ' * 30_000}")
    curl("--upload-file", file, f"{data}?graph=urn:put")
    curl("--data-binary", f"@{file}", f"{data}?graph=urn:posted")
    curl("--form", f"file=@{file}", data)
    update = PREFIX + "INSERT DATA { :Pump rdfs:subClassOf :Equipment }"
    curl("--data-urlencode", f"update={update}", sparql)
    asking = ["--compressed", "--header", "Accept: text/csv", "--get", "--data-urlencode"]
    assert curl(*asking, f"query={EQUIPMENT}", sparql) == "x\nhttp://e/P1\n"
    assert len(curl(data).splitlines()) == 4
