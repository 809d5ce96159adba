"""Generated schemas: every rule is translated or listed, and size is no obstacle."""

import pyoxigraph as ox
import pytest

from plantledger.express.shacl import core
from plantledger.express.shacl.rules import COMPILER_FAULT
from plantledger.rdf.terms import SH
from tests.express import generated
from tests.express.checking import compiled, violations

RACK = """ENTITY rack; rows : INTEGER; slots : LIST [1:?] OF REAL;
    WHERE wr1 : SIZEOF(slots) - rows >= rows; END_ENTITY;"""


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (1, 2, 3))])
def test_a_rule_is_translated_or_listed_with_its_reason(seed):
    compilation = compiled(generated.rules(seed, 300))
    reasons = [rule.untranslated for rule in compilation.rules]
    assert len(reasons) == 300
    assert [why for why in reasons if why and why.startswith(COMPILER_FAULT)] == []
    assert sum(not why for why in reasons) > 100
    shapes = ox.parse(compilation.shapes, ox.RdfFormat.TURTLE)
    queries = [quad.object.value for quad in shapes if str(quad.predicate) == SH.select]
    assert {ox.Store().query(query).variables[0].value for query in queries} == {"this"}


def test_a_size_can_be_computed_with():
    data = """:full a :Rack ; :hasRows 1 ; :hasSlots (1.0 2.0) .
        :short a :Rack ; :hasRows 2 ; :hasSlots (1.0 2.0 3.0) ."""
    assert violations(compiled(RACK), data, "sql") == {("Rack-wr1", "short")}


def test_a_fault_of_the_compiler_costs_only_its_rule(monkeypatch):
    monkeypatch.setattr(core, "forbidding", lambda formula: {}[formula.size])
    [rule] = compiled(RACK).rules
    assert rule.untranslated.startswith(f"{COMPILER_FAULT} (KeyError")


@pytest.mark.slow
@pytest.mark.parametrize("fan_out", [1, 3, 2000])
def test_two_thousand_entities(fan_out):
    compilation = compiled(generated.hierarchy(2000, fan_out))
    assert [rule.untranslated for rule in compilation.rules if rule.untranslated] == []
    assert len(compilation.rules) == 4000
