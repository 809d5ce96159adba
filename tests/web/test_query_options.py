"""Bindings, literals as written, plans, the reference engine, and the forms that give graphs."""

import pytest
import rdflib
from rdflib.compare import isomorphic

from tests.web.server import problem

SEVEN = '"007"^^xsd:int'


@pytest.mark.parametrize("engine", ["sql", "reference"])
def test_a_binding_holds_everywhere_in_the_query(pumps, engine):
    def values(query, **bound):
        return pumps.values(query, engine=engine, **{f"${k}": v for k, v in bound.items()})

    p1 = "<http://e/P1>"
    assert values("SELECT ?x ?f { ?x :flow ?f }", x=p1) == ["http://e/P1", "10"]
    assert values("SELECT ?f { ?x :flow ?f }", x="<http://e/unknown>") == []
    assert values("SELECT ?f { ?x :flow ?f FILTER (?f > ?least) }", least="9.5") == ["10"]
    assert values("SELECT ?n { { SELECT (COUNT(*) AS ?n) { ?x a :Pump } } }", x=p1) == ["1"]
    hostile = '"} DROP ALL \' ; --"'
    assert values("SELECT ?y { BIND (?text AS ?y) }", text=hostile) == [hostile[1:-1]]


@pytest.mark.parametrize(
    ("parameters", "complaint"),
    [
        ({"$y": "1"}, "no variable ?y"),
        ({"$x": "P-101"}, "?x cannot be bound"),
        ({"$x": "1 } #"}, "?x cannot be bound"),
        ({"$x": ["1", "2"]}, "more than once"),
        ({"literals": "raw"}, "literals"),
        ({"engine": "reference", "plan": "true"}, "no plan"),
        ({"engine": "reference", "literals": "written"}, "as they were written"),
    ],
)
def test_a_bad_option_is_named(pumps, parameters, complaint):
    assert complaint in problem(pumps.query("ASK { ?x ?p ?o }", **parameters), 400)["message"]


def test_an_update_with_a_binding_is_not_run_without_it(pumps):
    problem(pumps.update("DELETE WHERE { ?x ?p ?o }", **{"$x": "<http://e/none>"}), 400)


def test_literals_as_written(served):
    served.update(f"INSERT DATA {{ :a :p {SEVEN}, 7 ; :name 'x'@de-CH }}").raise_for_status()
    numbers = "SELECT ?o { :a :p ?o FILTER (?o = 7) } ORDER BY STR(?o)"
    assert served.values(numbers) == ["7"]
    assert served.values(numbers, literals="written") == ["007", "7"]
    assert served.ask(":a :p 07")
    assert not served.ask(":a :p 07", literals="written")
    name = "SELECT ?o { :a :name ?o }"
    assert "de-ch" in served.query(name).text
    assert "de-CH" in served.query(name, literals="written").text


def test_the_plan_has_steps_in_sparql_with_rows_and_time(pumps):
    query = "SELECT ?x { ?x a :Equipment OPTIONAL { ?x :flow ?f } }"
    assert "?x :flow ?f" in pumps.query(query, {"accept": "text/plain"}, plan="true").text
    steps = pumps.query(query, plan="true").json()["steps"]
    assert (steps[-1]["operation"], steps[-1]["rows"]) == ("SELECT", 3)
    assert all(step["seconds"] > 0 for step in steps)


@pytest.mark.parametrize("options", [{}, {"infer": "false"}, {"at": 0}])
@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?x { ?x a :Equipment } ORDER BY ?x",
        "SELECT (COUNT(*) AS ?n) FROM :g1 FROM :g2 { ?s ?p ?o }",
        "SELECT ?g ?o FROM NAMED :g2 { GRAPH ?g { :s :q ?o } }",
    ],
)
def test_the_reference_engine_sees_the_same_dataset(pumps, query, options):
    assert pumps.values(query, engine="reference", **options) == pumps.values(query, **options)


@pytest.mark.parametrize(
    "query",
    [
        "DESCRIBE :a",
        "DESCRIBE :a :nowhere ?x { ?x :q 1 }",
        "DESCRIBE :b { FILTER (false) }",
        "DESCRIBE * { :a ?p ?o }",
        "DESCRIBE :a FROM :g",
        "CONSTRUCT { ?s :has [ :value ?o ] . ?o :of ?s . ?s ?o 1 . ?s :no ?unbound } { ?s :p ?o }",
        f"CONSTRUCT {{ :a :always {SEVEN} }} {{ ?s :p ?o }}",
        "CONSTRUCT {} { ?s :p ?o }",
    ],
)
def test_graphs_are_those_of_the_reference_engine(service, query):
    data = ":a :p 1, :b, [ :list (1 2 3) ] . :b :q 1 . GRAPH :g { :a :in :g }"
    service.update(f"DROP ALL ; INSERT DATA {{ {data} }}").raise_for_status()
    ours, theirs = (
        rdflib.Graph().parse(data=service.query(query, engine=each, infer="false").text)
        for each in ("sql", "reference")
    )
    assert isomorphic(ours, theirs)
