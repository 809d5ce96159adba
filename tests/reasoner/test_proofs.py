"""Proofs are short, and end in what was asserted."""

from plantledger.reasoner import Assertion
from tests.reasoner.bench import NAMES, triple, triples


def leaves(proof):
    return set().union(*map(leaves, proof.premises)) if proof.rule else {proof.triple}


def test_a_proof_reads_as_a_tree_in_plain_words(plant):
    plant.commit(":r a dm:DirectConnection ; dm:hasSide1 :a")
    plant.commit(":r dm:hasSide2 :b")
    lines = plant.explain(":b ompek:direct_connection :a").as_text(NAMES).splitlines()
    assert lines[:6] == [
        ":b ompek:direct_connection :a",
        "  by prp-symp: A symmetric property holds both ways.",
        "  - ompek:direct_connection rdf:type owl:SymmetricProperty",
        "      part of the model",
        "  - :a ompek:direct_connection :b",
        "      by record: A relationship record relates its two ends, unless it was withdrawn "
        "(ISO 15926-2, 4.4).",
    ]
    assert lines[-2:] == [
        "      - :r dm:hasSide2 :b",
        "          asserted in the default graph, commit 2",
    ]


def test_an_asserted_triple_needs_no_rule_even_if_it_follows(bench):
    bench.commit(":A rdfs:subClassOf :B . :x a :A")
    bench.commit(":x a :B")
    proof = bench.explain(":x a :B")
    assert (proof.rule, proof.assertions) == (None, (Assertion(None, 2),))


def test_what_does_not_hold_has_no_proof(bench):
    bench.commit(":A rdfs:subClassOf :B . :x a :B")
    assert bench.explain(":x a :A") is None
    assert bench.explain(":never :heard 'of'") is None


def test_a_literal_is_found_by_its_value(bench):
    bench.commit(":x :size '007'^^xsd:int")
    assert bench.explain(":x :size 7").triple == triple(":x :size '007'^^xsd:int")


def test_a_proof_takes_no_detour(bench):
    way = ":p a owl:TransitiveProperty . :a :p :b . :b :p :c"
    bench.commit(f"{way} . :a :p :x . :x :p :y . :y :p :c, :a . :p a owl:SymmetricProperty")
    assert len(leaves(bench.explain(":a :p :c"))) == len(triples(way))


def test_a_proof_shows_the_facts_behind_a_chain_of_properties(bench):
    bench.commit(":r owl:propertyChainAxiom (:p :q) . :a :p :b . :b :q :c")
    assert leaves(bench.explain(":a :r :c")) >= triples(":a :p :b . :b :q :c")


def test_a_very_deep_proof_is_abridged(bench, monkeypatch):
    monkeypatch.setattr("plantledger.reasoner.explain.search._DEEPEST", 3)
    links = " . ".join(f":n{n} :p :n{n + 1}" for n in range(6))
    bench.commit(f":C owl:onProperty :p ; owl:allValuesFrom :C . :n0 a :C . {links}")
    text = bench.explain(":n6 a :C").as_text(NAMES)
    assert text.count("[...]") == 1
    assert ":n0" not in text
