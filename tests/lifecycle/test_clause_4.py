"""Every case, once as it is written and once with records, in one ledger."""

import random
import re

import pytest

from plantledger.plant import lifecycle
from plantledger.plant.lifecycle.checks.auditing import CHECKS
from plantledger.rdf.terms import is_literal, lexical
from tests.lifecycle.faults import FAULTS
from tests.lifecycle.inferences import INFERENCES
from tests.lifecycle.levels import MEMBERS, MISTAKES
from tests.lifecycle.plants import Plant, as_records, installed, parse

CASES = INFERENCES | FAULTS | MEMBERS | MISTAKES
SPELLINGS = ("direct", "records")


def namespace(name, spelling):
    return f"http://e/{spelling}/{name}/"


def given(name, spelling):
    triples = parse(CASES[name].given, namespace(name, spelling))
    return triples if spelling == "direct" else as_records(triples, namespace(name, spelling))


def local(term):
    return lexical(term) if is_literal(term) else re.split("[/#]", lexical(term))[-1]


@pytest.fixture(scope="module")
def plant():
    plant = Plant.with_model()
    plant.commit(set().union(*(given(name, each) for name in CASES for each in SPELLINGS)))
    return plant


@pytest.fixture(scope="module")
def facts(plant):
    return plant.facts()


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("name", CASES)
def test_case(plant, facts, name, spelling):
    case, iri = CASES[name], namespace(name, spelling)
    assert parse(case.holds, iri) - facts == set()
    assert parse(case.lacks, iri) & facts == set()
    found = {
        " ".join(map(local, filter(None, (f.rule.shape, f.focus, f.value)))): f.message
        for f in plant.findings()
        if f.focus.startswith(f"<{iri}")
    }
    expected = dict(each.partition(": ")[::2] for each in case.findings)
    assert found.keys() == expected.keys()
    assert {key: found[key] if expected[key] else "" for key in found} == expected


def test_each_check_has_a_case_and_nothing_contradicts(plant):
    assert {finding.rule for finding in plant.findings()} == {check.rule for check in CHECKS}
    assert plant.contradictions() == []


def leaves(proof):
    if not proof.premises:
        return {proof.triple} if proof.assertions else set()
    return set().union(*map(leaves, proof.premises))


@pytest.mark.parametrize(
    ("name", "goal", "premises"),
    [
        ("fig-168-intersection", ":in-all a :I .", ":in-all a :A, :B, :C ."),
        ("fig-65-a-running-pump-is-a-pump", ":run a :Pump .", ":pump a :Pump ."),
        ("fig-72-the-sides-of-a-connection", ":seal a :Seal .", ":c dm:hasSide2 :seal ."),
        (
            "fig-109-a-temperature",
            ':warm pl:siValue "294.15"^^xsd:double .',
            ':warm-number-digits dm:hasContent 21.0 . :scale-c2b043 skos:notation "°C" .',
        ),
        (
            "fig-42-an-event-has-the-time-of-its-point",
            ':stop pl:at "2002-11-17T10:00:00Z"^^xsd:dateTime .',
            ":ten-date dm:hasYear 2002 ; dm:hasHour 10 .",
        ),
    ],
    ids=lambda text: text[:24],
)
def test_proofs_reach_the_asserted_facts(plant, name, goal, premises):
    [triple] = parse(goal, namespace(name, "direct"))
    assert parse(premises, namespace(name, "direct")) <= leaves(plant.explain(triple))


def check_is_exact(plant):
    kept, facts = plant.findings(), plant.facts()
    plant.commit(afresh=True)
    assert facts == plant.facts()
    assert kept == plant.findings()


@pytest.mark.slow
def test_deletes_and_adds_leave_what_a_fresh_start_gives():
    """Each commit changes one triple of every case."""
    dice, plant = random.Random(9), Plant.with_model()
    cases = [sorted(given(name, dice.choice(SPELLINGS))) for name in CASES]
    plant.commit(set().union(*cases))
    gone = set()
    for _ in range(2):
        back, gone = gone, {dice.choice(case) for case in cases}
        plant.commit(back - gone, gone)
        check_is_exact(plant)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_no_small_commit_escapes_a_check(seed):
    """One triple at a time, so that the choice of checks to run is what is tested."""
    dice, plant = random.Random(seed), Plant.with_model()
    name = dice.choice([name for name, case in FAULTS.items() if case.findings])
    triples = sorted(given(name, dice.choice(SPELLINGS)))
    plant.commit(triples)
    for triple in dice.sample(triples, 2):
        for change in ({"remove": [triple]}, {"add": [triple]}):
            plant.commit(**change)
            assert plant.findings() == plant.findings(plant.read(lifecycle.audit, None))


def test_a_check_follows_a_record_or_a_link_that_comes_and_goes():
    def broken():
        return {local(finding.rule.shape) for finding in plant.findings()}

    plant = Plant.with_model()
    plant.commit(f"""{installed("p", "A")} {installed("p", "B")} :p a dm:ActualIndividual .
        :p-at-B ompek:lifecycle_stage :firm . :r a dm:Classification ; dm:hasClassified :p-at-B .
        :a ompek:assembly_of_individual :b . :b ompek:assembly_of_individual :c""")
    for triple, rule in {
        ":r dm:hasClassifier dm:ActualIndividual": "item-at-two-tags",
        ":c ompek:assembly_of_individual :a": "composition-cycle",
    }.items():
        plant.commit(triple)
        assert broken() == {rule}
        plant.commit(remove=triple)
        assert broken() == set()


def test_a_withdrawal_can_be_taken_back():
    plant = Plant.with_model()
    plant.commit(f"""{installed("p", "A")} {installed("q", "A")} :A a :Pump .
        :Pump a dm:ClassOfIndividual ; owl:disjointWith :Tank . :Tank a dm:ClassOfIndividual .
        :p a :Tank""")
    before = plant.facts(), plant.findings(), plant.contradictions()
    assert all(before)
    plant.commit(mark := ":p-at-A dm:hasRecordLogicallyDeleted :when")
    assert (plant.findings(), plant.contradictions()) == (set(), [])
    check_is_exact(plant)
    plant.commit(remove=mark)
    assert (plant.facts(), plant.findings(), plant.contradictions()) == before


def test_an_intersection_does_not_prop_itself_up():
    plant = Plant.with_model()
    plant.commit(
        """:A a :Set . :B a :Set . :x a :A, :B . :y a :A, :B .
        :Set ompek:intersection_of_set_of_class :I ; ompek:difference_of_set_of_class :D"""
    )
    assert plant.holds(":x a :I")
    assert plant.lacks(":x a :D")
    plant.commit(remove=":x a :B")
    assert plant.holds(":x a :D . :y a :I")
    assert plant.lacks(":x a :I, :B")
    plant.commit(":C a :Set")
    assert plant.holds(":y a :D")
    assert plant.lacks(":y a :I, :C")
    plant.commit(remove=":C a :Set . :B a :Set")
    assert plant.holds(":x a :I . :y a :I")
    assert plant.lacks(":x a :D . :y a :D")
