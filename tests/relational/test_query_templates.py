"""Query templates, with the choice of names and of most specific classes that they rest on."""

import pytest

from plantledger.rdf.terms import DM, OMPEK, OWL, PL, RDF
from plantledger.relational import MODEL, Graph, hierarchy
from plantledger.relational.aliases import aliases, canonical_name
from plantledger.relational.query_templates import TemplateRunner, namespace_of, terms_in
from tests.reasoner.bench import Bench, triples

A, B, C, M, X = (f"<http://e/{name}>" for name in "abcmx")
GIVEN = """
    :c owl:sameAs :b . :b owl:sameAs :a . :c a dm:Event . :x ompek:beginning :c .
    :k owl:sameAs :m .
    :Pump rdfs:subClassOf :Machine . :Pump owl:equivalentClass :Pumpe .
    :Motor rdfs:subClassOf :Machine .
    :p a :Pump . :q a :Machine . :r a :Pump, :Motor
"""


@pytest.fixture(scope="module")
def graph():
    bench = Bench(GIVEN, axioms=triples(":m rdfs:comment 'Of the model'"))
    with bench.ledger.snapshot() as db:
        yield Graph(db)


def ask(runner, template, **arguments):
    return runner.graph.select(runner.expand(template, **arguments))


@pytest.mark.parametrize(("preferred", "name"), [(None, A), (B, B), (X, A), ("<e:unknown>", A)])
def test_a_thing_with_three_names_appears_once(graph, preferred, name):
    runner = TemplateRunner(graph, preferred=preferred)
    assert ask(runner, "FROM {dm:Event}") == [(name,)]
    assert ask(runner, "FROM {ompek:beginning}") == [(X, name)]
    assert ask(runner, "FROM {stated ompek:beginning}") == [(X, name)]
    assert ask(runner, "SELECT o FROM {*} WHERE s IN $x", x=graph.ids([X])) == [(name,)]


@pytest.mark.parametrize("preferred", [None, C, "<http://e/k>"])
def test_python_and_sql_choose_the_same_name(graph, preferred):
    model = {s for s, _, _ in graph.over(MODEL).match()}
    chosen = dict(graph.select(aliases(graph, preferred)))
    for names in ({A, B, C}, {"<http://e/k>", M}):
        name = canonical_name(names, model, preferred)
        assert {each: chosen.get(each, each) for each in names} == dict.fromkeys(names, name)
    assert canonical_name(["<http://e/k>", M], model) == M


def test_views_nest_and_prefetching_changes_no_answer(graph, tmp_path):
    (tmp_path / "events.sql").write_text("FROM {dm:Event}", "utf-8")
    (tmp_path / "begun.sql").write_text(
        "FROM {ompek:beginning} WHERE o IN (FROM {events})", "utf-8"
    )
    template = "SELECT s FROM {begun} SEMI JOIN {dm:*} USING (s)"
    assert terms_in(template, tmp_path) == {
        *(DM.Event, OMPEK.beginning, OWL.sameAs, PL.withdrawn, namespace_of(DM.Event))
    }
    plain, prefetched, narrowed = (TemplateRunner(graph, tmp_path) for _ in range(3))
    prefetched.prefetch([template])
    narrowed.override("events", [])
    assert [ask(each, template) for each in (plain, prefetched, narrowed)] == [[(X,)], [(X,)], []]


@pytest.mark.parametrize(
    ("thing", "expected"), [("p", "Pump Pumpe"), ("q", "Machine"), ("r", "Motor Pump Pumpe")]
)
def test_python_and_sql_find_the_same_most_specific_classes(graph, thing, expected):
    classes = [f"<http://e/{name}>" for name in ("Pump", "Pumpe", "Motor", "Machine")]
    typings = graph.pattern("s, o", s=[f"<http://e/{thing}>"], p=[RDF.type], o=classes)
    types = graph.db.column(f"SELECT o FROM {typings}")
    in_sql = graph.db.column(f"SELECT o FROM {hierarchy.most_specific_types(graph, typings)}")
    in_python = hierarchy.most_specific(types, hierarchy.pairs_among(graph, types))
    assert set(in_sql) == in_python == {graph.id(f"<http://e/{n}>") for n in expected.split()}
