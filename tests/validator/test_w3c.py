"""The W3C SHACL test suite, compared result by result through our Turtle report."""

from collections import Counter
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pyoxigraph as ox
import pytest

from plantledger.errors import ShapeError
from plantledger.rdf.terms import RDF, SH, Namespace, is_blank, lexical
from plantledger.validator.reference import adapter
from plantledger.validator.shapes.graph import ShapesGraph
from tests.validator.bench import triples_of, written

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = Namespace("http://www.w3.org/ns/shacl-test#")
FOLDERS = {
    "core/complex": 2,
    "core/misc": 5,
    "core/node": 32,
    "core/path": 13,
    "core/property": 38,
    "core/targets": 7,
    "core/validation-reports": 1,
    "sparql/component": 3,
    "sparql/node": 4,
    "sparql/pre-binding": 14,
    "sparql/property": 1,
}
COMPARED = ("focusNode", "value", "resultSeverity", "sourceShape", "sourceConstraintComponent")


def read(iri):
    path = Path(url2pathname(urlparse(lexical(iri)).path))
    return ShapesGraph(triples_of(ox.parse(path=path, base_iri=lexical(iri))))


def results(graph, report, own):
    """Blank nodes count by their labels where the test's `own` file is the one that has them."""

    def described(result):
        terms = (graph.single(result, SH[name]) for name in (*COMPARED, "sourceConstraint"))
        path = graph.single(result, SH.resultPath)
        return (
            *("_" if term and is_blank(term) and not own else term for term in terms),
            path and graph.structure(path),
        )

    return [
        (described(r), set(graph.objects(r, SH.resultMessage)))
        for r in graph.objects(report, SH.result)
    ]


def run_case(check, iri):
    case = read(iri)
    [(entry, _, action)] = (triple for triple in case.triples if triple[1] == MF.action)
    names = [case.single(action, SHT[role]) for role in ("dataGraph", "shapesGraph")]
    data, shapes = ((case if name == iri else read(name)).triples for name in names)
    # Shapes in the data apply too, so one graph that is both goes in once, as a file would.
    shapes = () if names[0] == names[1] else shapes
    expected = case.single(entry, MF.result)
    if expected == SHT.Failure:
        with pytest.raises(ShapeError):
            check(data, shapes)
        return
    ours = ShapesGraph(
        triples_of(ox.parse(written(check(data, shapes), "turtle"), ox.RdfFormat.TURTLE))
    )
    [report] = ours.subjects(RDF.type, SH.ValidationReport)
    own = names == [iri, iri]
    found, wanted = results(ours, report, own), results(case, expected, own)
    assert Counter(result for result, _ in found) == Counter(result for result, _ in wanted), iri
    assert all(messages <= dict(found)[result] for result, messages in wanted), iri
    assert ours.single(report, SH.conforms) == case.single(expected, SH.conforms), iri


@pytest.mark.parametrize("folder", FOLDERS)
def test_every_case_gives_the_expected_results_without_pyshacl(
    testdata, check, monkeypatch, subtests, folder
):
    monkeypatch.delattr(adapter, "run_pyshacl")
    manifest = read(f"<{(testdata / 'w3c-shacl' / folder / 'manifest.ttl').as_uri()}>")
    cases = [o for _, p, o in manifest.triples if p == MF.include]
    assert len(cases) == FOLDERS[folder]
    for case in cases:
        with subtests.test(case.rpartition("/")[2]):
            run_case(check, case)
