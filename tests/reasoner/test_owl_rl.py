"""Each rule of the OWL 2 RL/RDF tables, and what is not stored."""

import re
from pathlib import Path

import pytest

from plantledger.rdf.terms import OWL, is_literal
from plantledger.reasoner import OWL_RL, RDFS
from plantledger.reasoner.language.program import Program
from tests.reasoner.bench import Bench, triples

_TEXT = Path(__file__).with_name("owl-rl.cases").read_text("utf-8")
CASES = [
    (number, rule, *(re.sub(r"(?<!\w):(?=\w)", f":{number}-", part) for part in parts))
    for number, (rule, *parts) in enumerate(re.findall(r"(?ms)^([a-z]\S+)\n(.*?)=> (.*?)$", _TEXT))
]
INFERENCES = [pytest.param(*case[2:], id=case[1]) for case in CASES if case[3] != "FALSE"]
CLASHES = [pytest.param(*case[:2], id=case[1]) for case in CASES if case[3] == "FALSE"]


@pytest.fixture(scope="module")
def closed():
    bench = Bench(" . ".join(given for _, _, given, _ in CASES))
    return bench.facts(), bench.contradictions()


def test_the_tables_are_whole():
    named = {rule.name for rule in Program.read([OWL_RL]).rules} - {"list"}
    assert named == {rule for _, rule, _, _ in CASES}
    assert len(named | {"eq-ref"}) == 78


@pytest.mark.parametrize(("given", "conclusion"), INFERENCES)
def test_a_rule_draws_its_conclusion(closed, given, conclusion):
    assert triples(conclusion) <= closed[0] - triples(given)


@pytest.mark.parametrize(("number", "rule"), CLASHES)
def test_a_rule_finds_its_contradiction(closed, number, rule):
    facts, contradictions = closed
    found = [each for each in contradictions if f"/{number}-" in str(each)]
    assert rule in {each.rule for each in found}
    assert all(set(each.facts) <= facts and "?" not in each.message for each in found)


def test_no_other_case_is_a_contradiction(closed):
    clashing = {int(re.search(r"e/(\d+)-", str(each))[1]) for each in closed[1]}
    assert clashing == {case.values[0] for case in CLASHES}


def test_reflexive_sameness_and_facts_about_literals_are_not_stored(closed):
    assert not [(s, p, o) for s, p, o in closed[0] if is_literal(s) or (p, o) == (OWL.sameAs, s)]


def test_two_values_of_a_functional_property_clash_and_spread_nowhere(bench):
    bench.commit(":p a owl:FunctionalProperty . :a :p 11, 12 . :b :q 11 . :c :p 7, 007, 7.0")
    [clash] = bench.contradictions()
    assert set(clash.facts) == triples(":p a owl:FunctionalProperty . :a :p 11, 12")
    assert re.match("<http://e/a> has both .* for <http://e/p>", clash.message)
    assert bench.lacks(":b :q 12")


def test_an_alias_is_no_second_member_of_a_list(bench):
    bench.commit("""
        [] a owl:AllDifferent ; owl:members (:a :b) . :a owl:sameAs :alias .
        [] a owl:AllDifferent ; owl:distinctMembers (:a :c) .
        [] a owl:AllDisjointClasses ; owl:members (:C :D) . :C owl:sameAs :K . :a a :C .
        [] a owl:AllDisjointProperties ; owl:members (:p :q) . :p owl:sameAs :r . :a :p :b""")
    assert bench.contradictions() == []
    bench.commit(":alias owl:sameAs :b . :K owl:sameAs :D . :r owl:sameAs :q")
    assert {each.rule for each in bench.contradictions()} == {"eq-diff2", "cax-adc", "prp-adp"}


def test_a_contradiction_that_was_withdrawn_is_new_when_that_is_undone(bench):
    bench.commit(":C owl:disjointWith :D . :a a :C, :D ; pl:withdrawn 1")
    assert bench.contradictions() == []
    bench.commit(remove=":a pl:withdrawn 1")
    assert len(bench.contradictions(since=1)) == 1


def test_a_contradiction_belongs_to_the_commit_that_completed_it(bench):
    bench.commit(":C owl:disjointWith :D . :E rdfs:subClassOf :D . :a a :C, :D . :b a :C")
    bench.commit(":b a :E")
    assert len(bench.contradictions()) == 2
    [new] = bench.contradictions(since=1)
    assert set(new.facts) == triples(":C owl:disjointWith :D . :b a :C, :D")
    bench.commit(remove=":E rdfs:subClassOf :D")
    assert len(bench.contradictions()) == 1
    assert not bench.contradictions(since=1)


def test_lists_may_be_long_and_all_their_members_count(bench):
    classes = [f":C{n}" for n in range(12)]
    things = " ".join(f":i{n}" for n in range(400))
    bench.commit(f"""
        :All owl:intersectionOf ({" ".join(classes)}) . :Listed owl:oneOf ({things}) .
        :a a {", ".join(classes)} . :b a {", ".join(classes[1:])} .
        :K owl:hasKey (:p :q :r) . :x a :K ; :p 1 ; :q 2 ; :r 3 . :y a :K ; :p 1 ; :q 3 ; :r 2
    """)
    assert bench.holds(":a a :All . :i399 a :Listed")
    assert bench.lacks(":b a :All . :x owl:sameAs :y")


def test_a_broken_or_circular_list_does_no_harm(bench):
    bench.commit("""
        :C owl:intersectionOf :l . :l rdf:first :D ; rdf:rest :l . :a a :D .
        :p owl:propertyChainAxiom :m . :m rdf:first :q ; rdf:rest :m . :a :q :a .
        :E owl:unionOf "no list" ; owl:hasKey rdf:nil . :b a :E . :c a :E
    """)
    assert bench.lacks(":a a :C ; :p :a . :b owl:sameAs :c")


def test_rdfs_knows_nothing_of_owl():
    given = """
        :p rdfs:subPropertyOf :q ; a owl:SymmetricProperty . :q rdfs:domain :C ; rdfs:range :D .
        :C rdfs:subClassOf :E . :E rdfs:subClassOf :F . :a :p :b, 1
    """
    follows = ":a :q :b, 1 ; a :C, :E, :F . :b a :D . :C rdfs:subClassOf :F"
    assert Bench(given, logic=RDFS).facts() == triples(given) | triples(follows)
