"""The approved RL cases of the W3C's OWL 2 test suite that have an RDF/XML premise."""

import os
from pathlib import Path

import pyoxigraph as ox
import pytest
import rdflib

from plantledger.rdf.datatypes import canonical
from plantledger.rdf.terms import OWL, RDF, from_rdflib, is_blank
from plantledger.reasoner.language.rules import Pattern
from plantledger.reasoner.reference import naive, owlrl_closure
from tests.conformance.manifests import Graph, local_name

pytestmark = pytest.mark.slow

# For each, the test also checks that owlrl cannot derive the conclusion.
_CASES_BY_REASON = {
    "no rule concludes that a property is transitive": "chain2trans1",
    "the conclusion has a class expression that the premise lacks, and no rule makes a node": """
        DisjointClasses-001 DisjointClasses-003 New-Feature-ObjectQCR-002 WebOnt-I5.26-010
        WebOnt-I5.5-005""",
    "no rule concludes owl:AllDifferent, or owl:differentFrom of anything but literals": """
        New-Feature-DisjointDataProperties-002 New-Feature-DisjointObjectProperties-001
        New-Feature-DisjointObjectProperties-002 owl2-rl-rules-fp-differentFrom
        owl2-rl-rules-ifp-differentFrom WebOnt-differentFrom-001""",
    "no rule mentions owl:ReflexiveProperty": "New-Feature-ReflexiveProperty-001",
    "no rule carries an annotation to an equivalent class": """
        WebOnt-I4.6-005-Direct WebOnt-equivalentClass-008-Direct""",
    "no rule compares or intersects the value spaces of datatypes": """
        WebOnt-I5.8-006 WebOnt-I5.8-008 WebOnt-I5.8-009""",
}
BEYOND_THE_RULES = {name: why for why, names in _CASES_BY_REASON.items() for name in names.split()}


def _cases():
    if not (folder := os.environ.get("PLANTLEDGER_TESTDATA")):
        return [pytest.param(None, id="no test data")]
    lines = Path(folder, "w3c-owl2", "RL-index.tsv").read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines)
    return [
        pytest.param(name, marks=_marks(name))
        for name, status, _, _, has_premise in rows
        if (status, has_premise) == ("Approved", "yes")
    ]


def _marks(name):
    reason = BEYOND_THE_RULES.get(name)
    return [pytest.mark.xfail(reason=reason, raises=NotEntailedError)] if reason else []


class NotEntailedError(AssertionError):
    pass


@pytest.fixture(scope="module")
def suite(testdata):
    text = (testdata / "w3c-owl2" / "all.rdf").read_bytes()
    head, _, body = text.partition(b"]>")
    graph = Graph(
        ox.parse(head.replace(b"'", b'"') + b"]>" + body, ox.RdfFormat.RDF_XML, lenient=True)
    )
    return {node.text("identifier"): node for node in graph.having("identifier")}


def read(xml):
    graph = rdflib.Graph().parse(data=xml, format="xml", publicID="http://w3c.invalid/")
    return {tuple(map(from_rdflib, triple)) for triple in graph}


def entails(facts, conclusion):
    """Blank nodes are variables, literals count by value, and each thing is the same as itself."""
    known = naive.TripleIndex((s, p, canonical(o) or o) for s, p, o in facts)
    patterns = [
        Pattern(*(f"?{term}" if is_blank(term) else canonical(term) or term for term in (s, p, o)))
        for s, p, o in conclusion
        if (p, o) not in ((RDF.type, OWL.Ontology), (OWL.sameAs, s))
    ]
    assert patterns
    return next(known.matches(patterns, {}), None) is not None


@pytest.mark.parametrize("name", _cases())
def test_case(suite, bench, name):
    case = suite[name]
    kinds = {local_name(kind.value) for kind in case.all("type")}
    imported = (read(each.text("rdfXmlInputOntology")) for each in case.all("importedOntology"))
    premise = read(case.text("rdfXmlPremiseOntology")).union(*imported)
    bench.commit(premise)
    assert bool(bench.contradictions()) == ("InconsistencyTest" in kinds)
    if "NegativeEntailmentTest" in kinds:
        assert not entails(bench.facts(), read(case.text("rdfXmlNonConclusionOntology")))
    if "PositiveEntailmentTest" in kinds:
        conclusion = read(case.text("rdfXmlConclusionOntology"))
        if not entails(bench.facts(), conclusion):
            assert not entails(owlrl_closure.closure(sorted(premise))[0], conclusion), "owlrl can"
            raise NotEntailedError
