"""A commit leaves the closure exact, and touches only what it must."""

import pytest

from plantledger.ledger import FACTS
from plantledger.reasoner.materialize import maintenance
from tests.reasoner.bench import triples


def test_a_deleted_fact_takes_its_consequences_with_it(bench):
    before = bench.facts()
    bench.commit(":Pump rdfs:subClassOf :Eq . :p1 a :Pump")
    bench.commit(remove=":p1 a :Pump")
    assert bench.facts() == before | triples(":Pump rdfs:subClassOf :Eq")


def test_a_consequence_with_another_derivation_stays(bench):
    bench.commit(":A rdfs:subClassOf :C . :x a :A")
    bench.commit(":p rdfs:domain :C . :x :p 1")
    bench.commit(remove=":x a :A")
    assert bench.explain(":x a :C").rule == "prp-dom"
    assert not triples(":x a :C") & set(bench.rows(FACTS.touched(1, 3)))


def test_a_deleted_assertion_that_also_follows_stays_as_inferred(bench):
    bench.commit(":A rdfs:subClassOf :B . :x a :A, :B")
    bench.commit(remove=":x a :B")
    assert bench.explain(":x a :B").rule == "cax-sco"
    assert not bench.rows(FACTS.touched(1, 2))


def test_an_inference_that_was_then_asserted_outlives_its_premise(bench):
    bench.commit(":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :x a :A")
    bench.commit(":x a :B")
    bench.commit(remove=":x a :A")
    assert bench.holds(":x a :B, :C")


@pytest.mark.parametrize(
    ("kept", "doomed"),
    [
        (":A owl:equivalentClass :B", ":x a :A"),
        (":p a owl:SymmetricProperty, owl:TransitiveProperty . :b :p :c", ":a :p :b"),
        (":a :p 1 . :b :q :b . :b owl:sameAs :c", ":a owl:sameAs :b"),
        (":A rdfs:subClassOf :B . :x a :B", ":B rdfs:subClassOf :A"),
        (":a :p :b . :b :p :c . :c :p :a", ":p a owl:TransitiveProperty"),
        (":C owl:unionOf :l . :l rdf:first :A . :m rdf:first :B . :x a :B", ":l rdf:rest :m"),
    ],
)
def test_nothing_props_itself_up(bench, kept, doomed):
    bench.commit(kept)
    before = bench.facts()
    bench.commit(doomed)
    assert bench.facts() > before | triples(doomed)
    bench.commit(remove=doomed)
    assert bench.facts() == before


def test_a_small_change_derives_nothing_afresh(bench, monkeypatch):
    members = " . ".join(f":x{n} a :A" for n in range(500))
    bench.commit(f":A rdfs:subClassOf :B . {members}")
    monkeypatch.delattr(maintenance, "rebuild")
    bench.commit(":new a :A", remove=":x7 a :A")
    assert set(bench.rows(FACTS.touched(1, 2))) == triples(":new a :A, :B . :x7 a :A, :B")


def test_a_change_that_reaches_most_facts_keeps_the_history_of_the_rest(bench):
    members = " . ".join(f":x{n} a :A" for n in range(11_000))
    bench.commit(f":A rdfs:subClassOf :B . :y a :B . {members}")
    before = bench.facts()
    bench.commit(remove=":A rdfs:subClassOf :B")
    assert len(bench.rows(FACTS.touched(1, 2))) == len(before - bench.facts()) == 11_001
    assert bench.facts(at=1) == before
