"""Each rule of a shipped model, kept and broken, as `tests/express/cases.py` generates it."""

from collections import defaultdict
from contextlib import ExitStack
from functools import cache

import pyoxigraph as ox
import pytest

from plantledger.rdf.terms import SH, lexical
from tests.express.cases import cases
from tests.validator.bench import Modelled, results, triples_of

SCHEMAS = ("dm", "proc", "cls", "mm")


@cache
def batches(prefix):
    """The cases, in groups that can share a graph."""
    every = list(cases(prefix))
    alone = [case for case in every if case.alone]
    return [[case for case in every if not case.alone], *([case] for case in alone)]


@pytest.fixture(scope="module")
def models(workers, part2):
    with ExitStack() as stack:

        @cache
        def with_schema(prefix):
            if prefix == "dm":
                return part2
            modelled = Modelled(workers, prefix)
            stack.enter_context(modelled.ledger)
            return modelled

        yield with_schema


def runs(*on_pyshacl):
    """Every schema on our engine, and some on pySHACL. All but Part 2 on ours are slow."""
    pairs = [
        *((prefix, "sql") for prefix in SCHEMAS[1:]),
        *((each, "reference") for each in on_pyshacl),
    ]
    slow = (pytest.param(*pair, marks=pytest.mark.slow) for pair in pairs)
    return pytest.mark.parametrize(("prefix", "engine"), [("dm", "sql"), *slow])


def read(texts):
    parsed = (ox.parse(text, ox.RdfFormat.TURTLE, rename_blank_nodes=True) for text in texts)
    return [triple for quads in parsed for triple in triples_of(quads)]


def broken(modelled, texts, engine):
    """The rules that the texts break, by the base of the IRIs of each."""
    with modelled.holding(read(texts)) as commits:
        report = commits.kept() if engine == "sql" else commits.afresh(engine=engine)
    found = defaultdict(set)
    for finding in report.findings:
        base = lexical(finding.focus).rpartition(":")[0] + ":"
        found[base].add((lexical(finding.rule.shape), finding.rule.severity == SH.Warning))
    return found


@runs("dm")
def test_an_instance_that_keeps_a_rule_passes(models, prefix, engine):
    for batch in batches(prefix):
        assert not broken(models(prefix), [case.passing for case in batch], engine)


@runs(*SCHEMAS)
def test_an_instance_that_breaks_a_rule_breaks_nothing_else(models, prefix, engine):
    for batch in batches(prefix):
        expected = {
            case.base: {(case.shape, case.warning), *((other, False) for other in case.also)}
            for case in batch
            if "record_logically_deleted" not in case.shape  # What is withdrawn is no target.
        }
        assert broken(models(prefix), [case.failing for case in batch], engine) == expected


@pytest.mark.slow
def test_a_commit_finds_the_where_rules_that_it_breaks(models):
    chosen = [case for case in batches("proc")[0] if "-wr" in case.shape]
    passing = set(read(case.passing for case in chosen))
    failing = set(read(case.failing for case in chosen))
    ballast = [(f"<urn:n{n}>", "<urn:p>", "<urn:o>") for n in range(4 * len(passing | failing))]
    with models("proc").holding([*passing, *ballast]) as commits:
        change = commits.commit(failing - passing, passing - failing)
        assert {case.shape for case in chosen} <= {
            lexical(r.shape) for r in change.introduced.totals
        }
        assert results(commits.kept()) == results(commits.afresh())
