"""Random ontologies and random commits, against owlrl and against naive evaluation."""

import pytest

from plantledger import model
from plantledger.reasoner.materialize import forward, join, neighbourhood, retraction
from plantledger.reasoner.reference import naive, owlrl_closure
from tests.reasoner import chance
from tests.reasoner.bench import Bench, triples
from tests.reasoner.chance import AXIOMS, CLASHES, FACTS, ISO_15926, ODDITIES, Chance
from tests.reasoner.checking import check_proofs, clashing_rules, rules_for, visible


def seeds(quick, slow):
    more = (pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, quick + slow))
    return pytest.mark.parametrize("seed", [*range(quick), *more])


@seeds(8, 24)
def test_the_closure_is_owlrl_s(bench, seed):
    dice = Chance(seed)
    given = dice.statements(AXIOMS, 10) | dice.statements(FACTS, 8)
    # owlrl makes a class or property its own subclass or subproperty only if it is declared.
    given |= chance.declarations(given)
    bench.commit(given)
    theirs, _ = owlrl_closure.closure(sorted(given))
    beyond_rl = "rdf:HTML", "rdf:langString", "xsd:date", "xsd:time"
    theirs -= triples(" . ".join(f"{name} a rdfs:Datatype" for name in beyond_rl))
    assert bench.facts() == theirs


@seeds(4, 10)
def test_any_commits_leave_the_closure_from_scratch(bench, seed, monkeypatch):
    if seed % 2:  # Take the ways that large commits take.
        monkeypatch.setattr(forward, "FEW", 8)
        monkeypatch.setattr(forward, "_DOUBLING", 0)
        monkeypatch.setattr(retraction, "FEW", 8)
        monkeypatch.setattr(neighbourhood, "_MOST_SUBJECTS", 6)
        monkeypatch.setattr(join, "_MOST_EARLY_ROWS", 0)
    dice, given, history = Chance(seed), set(), [bench.facts()]
    for size in (8, 2, 1, 2):
        added = dice.statements(2 * AXIOMS + CLASHES + ODDITIES, size)
        added |= dice.statements(FACTS, size)
        removed = dice.some(given, 4)
        bench.commit(added, removed)
        given = given - removed | added
        rules = rules_for(given)
        facts = naive.close(rules, given)
        history.append(bench.facts())
        assert history[-1] == visible(facts)
    assert {each.rule for each in bench.contradictions()} == clashing_rules(rules, facts)
    assert [bench.facts(at=commit) for commit in range(len(history))] == history
    assert history[-1] == Bench(given).facts()


@seeds(2, 4)
def test_every_inferred_triple_has_a_proof_that_checks(bench, seed):
    dice = Chance(1000 + seed)
    given = dice.statements(3 * AXIOMS + ODDITIES, 12) | dice.statements(FACTS, 10)
    bench.commit(given)
    bench.commit(remove=(removed := dice.some(given, 3)))
    given -= removed
    check_proofs(bench.explain_all(bench.facts() - given), given, rules_for(given))


@seeds(2, 6)
def test_records_and_withdrawals_stay_exact(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(join, "_MOST_EARLY_ROWS", 0)
    files = [model.SHIPPED / "ontology" / "rules" / "iso15926.rules"]
    dice, given = Chance(seed), triples(chance.SMALL_MODEL)
    bench, rules = Bench(given, files), rules_for(given, files)
    for size in (12, 3, 3, 2):
        added = dice.statements(ISO_15926, size)
        removed = dice.some(given - triples(chance.SMALL_MODEL), 3)
        bench.commit(added, removed)
        given = given - removed | added
        assert bench.facts() == visible(naive.close(rules, given))
