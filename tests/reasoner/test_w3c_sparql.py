"""The RL cases of the W3C's SPARQL 1.1 entailment suite, asked of the closure."""

import os
from pathlib import Path

import pyoxigraph as ox
import pytest

from tests.conformance import results
from tests.conformance.manifests import BASE, Files
from tests.reasoner.bench import spelled

pytestmark = pytest.mark.slow

MANIFEST = f"{BASE}sparql/sparql11/entailment/manifest.ttl"
BEYOND_THE_RULES = {
    "simple1": "the query has a class expression that the data lacks, and no rule makes a node",
    "sparqldl-13": "two of the four answers need eq-ref, and reflexive owl:sameAs is not stored",
}


def _cases():
    if not (folder := os.environ.get("PLANTLEDGER_TESTDATA")):
        return [pytest.param(None, id="no test data")]
    cases = []
    for path, case in Files(Path(folder, "w3c-rdf").resolve()).cases(MANIFEST):
        name, action = path.rpartition("/")[2], case.one("action")
        profiles = [*action.all("EntailmentProfile"), *action.members("EntailmentProfile")]
        if any(profile.value.endswith("/RL") for profile in profiles):
            reason = BEYOND_THE_RULES.get(name)
            marks = [pytest.mark.xfail(reason=reason, raises=AssertionError)] if reason else []
            cases.append(pytest.param(case, id=name, marks=marks))
    return cases


def comparable(xml):
    parsed = results.parse(xml, "application/sparql-results+xml")
    return results.comparable(parsed, ordered=False, distinct=False)


@pytest.mark.parametrize("case", _cases())
def test_case(testdata, bench, case):
    files, action = Files(testdata / "w3c-rdf"), case.one("action")
    bench.commit(spelled(quad for data in action.all("data") for quad in files.quads(data.value)))
    store = ox.Store()
    store.load("".join(f"{s} {p} {o} .\n" for s, p, o in bench.facts()), ox.RdfFormat.N_TRIPLES)
    answer = store.query(files.text(action.text("query")), base_iri=action.text("query"))
    xml = answer.serialize(format=ox.QueryResultsFormat.XML).decode()
    assert comparable(xml) == comparable(files.text(case.text("result")))
