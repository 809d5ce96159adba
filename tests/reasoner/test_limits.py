"""A closure that runs away stops, says where, and changes nothing."""

import pytest

from plantledger.errors import RunawayError
from tests.reasoner.bench import Bench


def chain(link, length):
    return " . ".join(f":n{n} {link} :n{n + 1}" for n in range(length))


PAIRS = "'CONSTRUCT { ?a <http://e/near> ?b } { ?a <http://e/p> ?x . ?b <http://e/p> ?y }'"


@pytest.fixture(scope="module")
def limited():
    return Bench(max_inferred=10_000)


@pytest.mark.parametrize(
    ("given", "rule", "link"),
    [
        (chain("owl:sameAs", 300), "eq-trans", "owl:sameAs"),
        (f":p a owl:TransitiveProperty . {chain(':p', 300)}", "prp-trp", "<http://e/p>"),
        (chain("rdfs:subClassOf", 300), "scm-sco", "rdfs:subClassOf"),
        (f":mine pl:construct {PAIRS} . {chain(':p', 300)}", "<http://e/mine>", "<http://e/near>"),
    ],
    ids=["clique", "chain", "hierarchy", "user's rule"],
)
def test_a_runaway_names_the_rule_the_property_and_the_setting(limited, given, rule, link):
    before = limited.facts()
    with pytest.raises(RunawayError) as error:
        limited.commit(given)
    assert f"rule {rule} passed 10,000 conclusions on the property {link}" in error.value.message
    assert "PLANTLEDGER_MAX_INFERRED" in error.value.hint
    assert limited.facts() == before


def test_inheritance_is_no_runaway(limited):
    with limited.trial():
        members = " . ".join(f":x{n} a :n0" for n in range(2000))
        limited.commit(f"{chain('rdfs:subClassOf', 8)} . {members}")
        assert limited.holds(":x1999 a :n8")


def test_a_long_chain_within_the_limit_is_closed_in_full(bench):
    before = len(bench.facts())
    bench.commit(f":p a owl:TransitiveProperty . {chain(':p', 400)}")
    assert len(bench.facts()) == before + 1 + 400 * 401 // 2


def test_a_filter_on_every_pair_is_a_runaway(limited):
    rule = PAIRS.replace("?y }", "?y FILTER (STR(?x) = STR(?y)) }")
    with pytest.raises(RunawayError, match="rule <http://e/mine> has over 10,000 matches"):
        limited.commit(f":mine pl:construct {rule} . {chain(':p', 300)}")
