"""Each rule of Part 2, kept and broken, as `tests/express/cases.py` generates it."""

from collections import defaultdict
from functools import cache

import pyoxigraph as ox
import pytest

from plantledger.terms import SH, lexical
from tests.express.cases import cases
from tests.validator.bench import triples_of


@cache
def batches():
    """The cases, in groups that can share a graph."""
    every = list(cases())
    alone = [case for case in every if case.alone]
    return [[case for case in every if not case.alone], *([case] for case in alone)]


def broken(modelled, texts, engine):
    """The rules that the texts break, by the base of the IRIs of each."""
    parsed = (ox.parse(text, ox.RdfFormat.TURTLE, rename_blank_nodes=True) for text in texts)
    with modelled.holding([triple for quads in parsed for triple in triples_of(quads)]) as commits:
        report = commits.kept() if engine == "sql" else commits.afresh(engine=engine)
    found = defaultdict(set)
    for finding in report.findings:
        base = lexical(finding.focus).rpartition(":")[0] + ":"
        found[base].add((lexical(finding.rule.shape), finding.rule.severity == SH.Warning))
    return found


@pytest.mark.parametrize("engine", ["sql", pytest.param("reference", marks=pytest.mark.slow)])
class TestEachRule:
    def test_an_instance_that_keeps_it_passes(self, part2, engine):
        for batch in batches():
            assert not broken(part2, [case.passing for case in batch], engine)

    def test_an_instance_that_breaks_it_breaks_nothing_else(self, part2, engine):
        for batch in batches():
            expected = {
                case.base: {(case.shape, case.warning), *((other, False) for other in case.also)}
                for case in batch
            }
            assert broken(part2, [case.failing for case in batch], engine) == expected
