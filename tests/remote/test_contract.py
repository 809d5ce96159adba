"""What a store answers is the same from its ledger and from a remote index."""

from contextlib import nullcontext

import httpx
import pytest

from plantledger.errors import ForbiddenError, ParseError
from plantledger.rdf.terms import lexical
from plantledger.sparql.algebra import DatasetClause
from plantledger.store import CommitOptions
from plantledger.store.remote.endpoint import RemoteIndexError
from tests.remote import remotes
from tests.store.stores import PREFIX, ask, exported, held, load, select, update

pytestmark = pytest.mark.slow

DATA = """
:Pump rdfs:subClassOf :Eq . :p1 a :Pump ; rdfs:label "Kjølepumpe \\"A\\"\\n}"@nb .
:p1 :nozzle [ :size 4 ] .
:g1 { :s :p 10 . :p2 a :Pump } :g2 { :s :p 10, 20 } :g1 :source "vendor" .
:odd :value "007"^^xsd:int, 1.50, 1E3, true, "no date"^^xsd:date, "x"^^:unit, "" .
"""
INDEXES = {
    "ledger": lambda folder: nullcontext({}),
    "oxigraph": remotes.oxigraph,
    "virtuoso": remotes.virtuoso,
}

# One test an index, as each has to be started and filled, and the later checks change its data.


@pytest.mark.parametrize(
    "name", ["ledger", "oxigraph", pytest.param("virtuoso", marks=pytest.mark.slow)]
)
def test_the_contract(name, tmp_path):
    with (
        INDEXES[name](tmp_path) as settings,
        held(tmp_path / "store", index_batch=2000, **settings) as store,
    ):
        if settings:
            add_a_neighbours_data(store.settings)
        assert load(store, DATA).notes == ()
        for check in (
            inferences_are_seen_unless_switched_off,
            graphs_keep_their_names,
            blank_nodes_stay_blank,
            every_form_answers,
            mistakes_are_told_apart,
            variables_can_be_bound,
            doubles_come_back_whole,
            an_update_moves_values_unchanged,
            changes_arrive,
            a_large_result_is_whole_or_refused,
        ):
            check(store)
        if settings:
            store.reindex()
            assert ask(store, ":p3 a :Eq")
            assert neighbours_data_is_there(store.settings)


def e(*names):
    return [(f"<http://e/{name}>",) for name in names]


def add_a_neighbours_data(settings):
    data = "INSERT DATA { GRAPH <http://e/g1> { <http://e/theirs> a <http://e/Pump> } }"
    auth = httpx.DigestAuth("dba", "dba")
    with httpx.Client(auth=auth, trust_env=False) as client:
        client.post(settings.index_update, data={"update": data}).raise_for_status()


def neighbours_data_is_there(settings):
    form = {"query": "SELECT ?s { GRAPH <http://e/g1> { ?s ?p ?o } }"}
    return "http://e/theirs" in httpx.post(settings.index, data=form, trust_env=False).text


def inferences_are_seen_unless_switched_off(store):
    assert select(store, "SELECT ?x { ?x a :Eq }") == e("p1", "p2")
    assert select(store, "SELECT ?x { ?x a :Eq }", infer=False) == []
    assert select(store, "SELECT ?x { ?x a :Pump }", infer=False) == e("p1", "p2")
    assert ask(store, "dm:Stream rdfs:subClassOf dm:Thing")
    for infer in (True, False):
        total = "SELECT (STR(SUM(?n)) AS ?sum) { :s :p ?n }"
        assert select(store, total, infer=infer) == [('"30"',)]


def graphs_keep_their_names(store):
    assert select(store, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }") == e("g1", "g2")
    assert select(store, "SELECT * { GRAPH :g1 { ?x a :Pump } }") == e("p2")
    assert select(store, "SELECT * { GRAPH ?g { :s :p 10 } ?g :source 'vendor' }") == e("g1")
    assert select(store, "SELECT ?x FROM :g1 { ?x a :Pump }") == e("p2")
    assert select(store, "SELECT ?g FROM NAMED :g2 { GRAPH ?g { :s :p 10 } }") == e("g2")
    assert select(store, "SELECT ?x FROM NAMED :g2 { ?x a ?c }") == []
    assert not ask(store, "GRAPH :g1 { ?s ?p ?o }", dataset=DatasetClause(("<http://e/g1>",)))
    assert not ask(store, "GRAPH <urn:plantledger:index:plant:state> { ?s ?p ?o }")


def blank_nodes_stay_blank(store):
    [(nozzle,)] = select(store, "SELECT ?n { :p1 :nozzle ?n FILTER isBlank(?n) }")
    assert f"{nozzle} <http://e/size>" in store.export().read().decode()
    assert not ask(store, ":p1 :nozzle ?n FILTER (isIRI(?n))")
    built = store.query(f"{PREFIX} CONSTRUCT WHERE {{ :p1 :nozzle ?n . ?n :size ?s }}").triples()
    assert len(built) == 2
    assert len({term for triple in built for term in triple if term.startswith("_:")}) == 1


def every_form_answers(store):
    label = '"Kjølepumpe \\"A\\"\\n}"@nb'
    assert select(store, "SELECT ?l { :p1 rdfs:label ?l }") == [(label,)]
    assert len(select(store, "SELECT ?v { :odd :value ?v }")) == 7
    assert ask(store, ":s :p ?n FILTER (?n > 1.5e1)")
    assert not ask(store, ":s :p 11")
    assert label in {o for _, _, o in store.query(f"{PREFIX} DESCRIBE :p1").triples()}
    answer = store.query(
        "SELECT ?x { ?x a <Eq> } ORDER BY ?x", base="http://e/", media_type="text/csv"
    )
    assert answer.read().split() == [b"x", b"http://e/p1", b"http://e/p2"]


def mistakes_are_told_apart(store):
    with pytest.raises(ParseError) as error:
        store.query("SELECT * {\n?s nope:p ?o }")
    assert error.value.place.line == 2
    with pytest.raises(ForbiddenError):
        store.query("ASK { SERVICE <http://127.0.0.1:9/> { ?s ?p ?o } }")


def variables_can_be_bound(store):
    query = "SELECT ?x ?c { ?x a ?c FILTER (?c != ?not) }"
    bindings = {"x": "<http://e/p1>", "not": "<http://e/Eq>"}
    assert select(store, query, bindings=bindings, infer=False) == [(*e("p1")[0], *e("Pump")[0])]
    [(nozzle,)] = select(store, "SELECT ?n { :p1 :nozzle ?n }")
    assert len(select(store, "SELECT ?s { ?n :size ?s }", bindings={"n": nozzle})) == 1


def doubles_come_back_whole(store):
    doubles = [-1.2345678901234567e-20, 0.1 + 0.2, 1701325.0]
    update(store, f"INSERT DATA {{ :d :is {', '.join(f'{each:.17e}' for each in doubles)} }}")
    ordered = store.query(f"{PREFIX}SELECT ?v {{ :d :is ?v }} ORDER BY ?v").table()[1]
    assert [float(lexical(row["v"])) for row in ordered] == doubles
    [(most,)] = select(store, "SELECT (MAX(?v) AS ?most) { :d :is ?v }")
    assert float(lexical(most)) == doubles[-1]
    described = store.query(f"{PREFIX}DESCRIBE :d", infer=False).triples()
    assert sorted(float(lexical(o)) for _, _, o in described) == doubles


def an_update_moves_values_unchanged(store):
    awkward = '"P1DT2H"^^xsd:duration, 12345678901234567890, 0.00262335315960871'
    load(store, f":d :has {awkward}, 'text', 5 .")
    update(store, "DELETE DATA { :d :has 5 }")
    assert len(select(store, "SELECT ?o { :d :has ?o }")) == 4
    before = exported(store)
    for old, new in (("odd", "moved"), ("d", "d2")):
        move = "DELETE {{ :{0} ?p ?o }} INSERT {{ :{1} ?p ?o }} WHERE {{ :{0} ?p ?o }}"
        for names in ((old, new), (new, old)):
            store.update(PREFIX + move.format(*names), CommitOptions(), infer=False)
            assert not ask(store, f":{names[0]} ?p ?o", infer=False)
    assert exported(store) == before


def changes_arrive(store):
    assert update(store, "DELETE WHERE { :p1 :nozzle ?n . ?n :size ?s }").removed == 2
    assert not ask(store, "?n :size ?s")
    update(store, "INSERT DATA { :p3 a :Pump } ; INSERT { ?x :seen 1 } WHERE { ?x a :Eq }")
    assert select(store, "SELECT ?x { ?x :seen 1 }") == e("p1", "p2", "p3")
    update(store, "DROP GRAPH :g1")
    assert select(store, "SELECT ?x { ?x a :Eq }") == e("p1", "p3")
    assert ask(store, ":s :p 10")
    assert select(store, "SELECT ?x { ?x a :Eq }", at=1) == e("p1", "p2")
    store.revert(1, CommitOptions())
    assert select(store, "SELECT ?p ?o { :odd ?p ?o }") == []
    assert not ask(store, ":p1 rdfs:label ?l")
    load(store, ":Pump rdfs:subClassOf :Eq .")


def a_large_result_is_whole_or_refused(store):
    most = remotes.ROW_CAP + 5
    rows, triples = (
        f"{form} {{ ?s ?p ?o }} LIMIT {most}" for form in ("SELECT *", "CONSTRUCT WHERE")
    )
    update(store, f"INSERT DATA {{ :wide :has {', '.join(map(str, range(most)))} }}")
    described = f"{PREFIX}DESCRIBE :wide"
    if "auth" in (store.settings.index_update or ""):
        for query in (rows, triples, described):
            with pytest.raises(RemoteIndexError, match="ResultSetMaxRows"):
                store.query(query)
    else:
        assert len(select(store, rows)) == len(store.query(triples).triples()) == most
        assert len(store.query(described, infer=False).triples()) == most
