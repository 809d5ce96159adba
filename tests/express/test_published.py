"""Our sources and ontologies against the published listings and the published OWL."""

import pytest
from rdflib import OWL, RDF, RDFS, Graph, URIRef

from plantledger.express import syntax as sx
from plantledger.express.parser import parse, read_text
from plantledger.express.schema import exclusions
from plantledger.model import SHIPPED
from plantledger.rdf.terms import PREFIXES

SOURCES = SHIPPED / "ontology" / "express"


def entities(path, schemas=None):
    return {
        each.name: each
        for schema in parse(read_text(path), path.name).schemas[:schemas]
        for each in schema.declarations
        if isinstance(each, sx.Entity)
    }


def facts(entity):
    """All that an entity says, less the rules that its standard gives only in prose."""
    return {
        "abstract": entity.abstract,
        "supertypes": entity.supertypes,
        "oneof": sorted(sorted(map(sorted, group)) for group in exclusions(entity)),
        "attributes": [
            (each.name, each.type, each.optional, each.redeclares, each.inverts)
            for each in entity.attributes
        ],
        "unique": [(r.label, r.attributes) for r in entity.unique if not r.label.startswith("ip")],
        "where": [(rule.label, repr(rule.condition)) for rule in entity.where],
    }


def test_part_2_is_the_published_listing(testdata):
    ours = entities(SOURCES / "iso15926-2.exp")
    theirs = entities(testdata / "part2" / "15926-0002-lifecycle_integration.exp")
    assert len(ours) == 201
    assert {n: facts(e) for n, e in ours.items()} == {n: facts(e) for n, e in theirs.items()}


def test_part_49_is_the_published_listing(testdata):
    ours = entities(SOURCES / "iso10303-49.exp", schemas=3)
    theirs = entities(testdata / "express" / "resources" / "10303-049.exp")
    assert len(ours) == 26
    assert {n: facts(e) for n, e in ours.items()} == {n: facts(e) for n, e in theirs.items()}


@pytest.fixture(scope="module")
def owl(testdata):
    ours = Graph().parse(SHIPPED / "ontology" / "dm.ttl")
    return ours, Graph().parse(testdata / "part2" / "pca-ISO-15926-2_2003.ttl")


def in_dm(*terms):
    return all(isinstance(term, URIRef) and term.startswith(PREFIXES["dm"]) for term in terms)


@pytest.mark.parametrize("kind", [OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty])
def test_the_terms_are_those_of_the_published_owl(owl, kind):
    ours, theirs = (set(filter(in_dm, each.subjects(RDF.type, kind))) for each in owl)
    assert ours
    assert ours == theirs


def test_the_hierarchy_is_that_of_the_published_owl(owl):
    ours, theirs = ({e for e in each.subject_objects(RDFS.subClassOf) if in_dm(*e)} for each in owl)
    assert len(ours) == 210
    assert ours == theirs


def test_what_the_published_owl_keeps_apart_so_do_we(owl):
    def pairs(graph):
        groups = [list(graph.items(members)) for members in graph.objects(None, OWL.members)]
        groups += graph.subject_objects(OWL.disjointWith)
        return {frozenset((a, b)) for group in groups for a in group for b in group if a != b}

    ours, theirs = map(pairs, owl)
    assert theirs
    assert ours == theirs
