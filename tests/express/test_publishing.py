"""Each shipped ontology and shapes file can be imported by others."""

import pytest

from plantledger import model
from plantledger.rdf.terms import OWL, PREFIXES, RDF, lexical
from tests.owl_tools import examine

FILES = sorted(
    file.resolve()
    for folder in ("ontology", "shapes")
    for file in (model.SHIPPED / folder).rglob("*.ttl")
)
BUILT_IN = tuple(f"<{PREFIXES[prefix]}" for prefix in ("rdf", "rdfs", "owl"))


def with_imports(file):
    triples = set(model.read_triples(file))
    imported = (model.published()[o] for _, p, o in triples if p == OWL.imports)
    return triples.union(*map(with_imports, imported))


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.name}")
def test_a_file_has_a_header_and_declares_its_properties_and_classes(file):
    triples = model.read_triples(file)
    [iri] = [s for s, p, o in triples if (p, o) == (RDF.type, OWL.Ontology)]
    [version] = [o for s, p, o in triples if (s, p) == (iri, OWL.versionIRI)]
    assert model.published()[iri] == model.published()[version] == file
    declared = {s for s, p, o in with_imports(file) if p == RDF.type and o.startswith(BUILT_IN)}
    used = {o if p == RDF.type else p for _, p, o in triples}
    assert {term for term in used - declared if not term.startswith(BUILT_IN)} == set()


@pytest.mark.slow
def test_each_is_owl_2_dl_and_consistent_and_a_faulty_one_is_not(tmp_path):
    faulty = tmp_path / "faulty.ttl"
    faulty.write_text(f"""
        @prefix dm: <{PREFIXES["dm"]}> .
        <urn:x> a {OWL.Ontology} ; {OWL.imports} <{PREFIXES["dm"][:-1]}> .
        <urn:y> a dm:Activity, dm:Class, <urn:undeclared> .
    """)
    catalog = {lexical(iri): file for iri, file in model.published().items()}
    verdicts = examine([faulty, *FILES], tmp_path, catalog)
    assert verdicts[faulty].violations
    assert not verdicts[faulty].consistent
    for file in FILES:
        verdict = verdicts[file]
        assert (verdict.violations, verdict.consistent, verdict.unsatisfiable) == (
            [],
            True,
            set(),
        ), file
