"""UNLESS, in the rule files that we ship."""

import pytest

from plantledger.errors import RuleError
from plantledger.reasoner import RDFS
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.reference import naive
from tests.reasoner.bench import Bench, triples
from tests.reasoner.chance import Chance

READY = """
    RULE lacking "It lacks a part." IF { ?x :needs ?y } UNLESS { ?y a :Here } THEN { ?x ~lacks ?y }
    LAST
    RULE ready "It lacks none." IF { ?x :needs ?y } UNLESS { ?x ~lacks ?any } THEN { ?x a :Ready }
"""


def written(tmp_path, rules):
    (file := tmp_path / "test.rules").write_text(f"PREFIX : <http://e/> {rules}", "utf-8")
    return [file]


def test_exceptions_to_exceptions_stay_exact(tmp_path):
    files, dice = written(tmp_path, READY), Chance(1)
    rules, axiom = Program.read([*files, RDFS]).rules, triples(":C0 rdfs:subClassOf :Here")
    bench, given, states = Bench(axiom, files, RDFS), set(), set()
    for _ in range(12):
        added, removed = dice.statements(["I :needs I", "I a :C0"], 2), dice.some(given, 1)
        bench.commit(added, removed)
        given = given - removed | added
        facts = bench.facts()
        assert facts == naive.close(rules, given | axiom).triples
        states.add(frozenset(s for s, _, o in facts if o == "<http://e/Ready>"))
    assert len(states) > 2


def test_a_conclusion_that_is_its_own_exception_is_refused(tmp_path):
    liar = 'RULE liar "No." IF { ?x a :A } UNLESS { ?x :is :b } THEN { ?x :is :b }'
    bench = Bench((), written(tmp_path, liar), RDFS)
    with pytest.raises(RuleError, match="the rule liar concludes leads to its own exception"):
        bench.commit(":x a :A")
    assert not bench.facts()
