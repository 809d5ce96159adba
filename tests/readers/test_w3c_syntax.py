"""The W3C RDF 1.1 syntax suites. Repairs are off for the negative cases only."""

import pyoxigraph as ox
import pytest

from plantledger.errors import ParseError
from plantledger.readers import ReadOptions, dispatch
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.settings import Settings

SUITES = {"n-triples": 70, "n-quads": 87, "turtle": 313, "trig": 356, "xml": 166}
CASES = """
    PREFIX mf: <http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#>
    PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
    SELECT ?type ?action ?result {
        [] mf:entries/rdf:rest*/rdf:first ?test . ?test a ?type ; mf:action ?action
        OPTIONAL { ?test mf:result ?result }
    }
"""


def canonical(paths):
    dataset = ox.Dataset(q for p in paths for q in ox.parse(path=p, format=ox.RdfFormat.N_QUADS))
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def fault(job, action, result, is_negative):
    try:
        for deferred in dispatch.read([Document(action, action.name)], job):
            raise deferred.refusal
    except ParseError as error:
        if not is_negative:
            return str(error)
        return None if error.place.line and error.place.column else f"no place: {error}"
    if is_negative:
        return "accepted"
    if result and canonical(job.outputs) != canonical([result]):
        return "read differently"
    return None


@pytest.mark.parametrize("suite", SUITES)
def test_suite(testdata, tmp_path, suite):
    folder = testdata / "w3c-rdf/rdf/rdf11" / f"rdf-{suite}"
    base = f"https://w3c.github.io/rdf-tests/rdf/rdf11/rdf-{suite}/"
    manifest = ox.Store()
    manifest.load(path=folder / "manifest.ttl", base_iri=base + "manifest.ttl")
    settings = Settings()
    faults = {}
    for kind, action, result in manifest.query(CASES):
        is_negative = "Negative" in kind.value
        job = Job(ReadOptions(base=action.value, repair=not is_negative), settings, tmp_path)
        files = [iri and folder / iri.value.removeprefix(base) for iri in (action, result)]
        faults[action.value.removeprefix(base)] = fault(job, *files, is_negative)
    assert {name: fault for name, fault in faults.items() if fault} == {}
    assert len(faults) == SUITES[suite]
