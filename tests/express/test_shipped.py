"""The generated files are current, complete, and say what the design fixes."""

from collections import Counter

import pyoxigraph as ox
import pytest
from rdflib import OWL, RDF, RDFS, SKOS, Graph, Namespace

from plantledger.express import contradictions, shipped
from plantledger.express.compiler import compile_schema
from plantledger.express.resolve import resolve
from plantledger.model import SHIPPED
from plantledger.rdf.terms import PREFIXES
from tests.express.cases import cases

DM, OMPEK, PL = (Namespace(PREFIXES[prefix]) for prefix in ("dm", "ompek", "pl"))
CONTRADICTORY = {
    "integer_number",
    "real_number",
    "multidimensional_number",
    "multidimensional_number_space",
    "class_of_class_of_definition",
    "description_by_pattern_by_class",
    "identification_by_pattern_by_class",
    "representation_by_pattern_by_class",
    "responsibility_for_representation_by_pattern_by_class",
    "usage_of_representation_by_pattern_by_class",
}


@pytest.fixture(scope="module")
def dm():
    return Graph().parse(SHIPPED / "ontology" / "dm.ttl")


@pytest.fixture(scope="module")
def ompek():
    return Graph().parse(SHIPPED / "ontology" / "ompek.ttl")


def test_the_generated_files_have_not_drifted():
    stale = [
        name for name, text in shipped.generate() if (SHIPPED / name).read_text("utf-8") != text
    ]
    assert not stale, "run `make model`"


@pytest.mark.parametrize("prefix", shipped.MODELS)
def test_no_rule_is_untranslated_and_every_entity_is_defined_and_possible(prefix):
    names = shipped.model(prefix)
    compiled = compile_schema(names, "")
    assert compiled.rules
    assert [rule.name for rule in compiled.rules if rule.untranslated] == []
    assert compiled.impossible == {}
    assert [name for name in names.schema.entities if not names.schema.note(name).text] == []


@pytest.mark.parametrize("prefix", shipped.MODELS)
def test_every_shape_has_a_passing_and_a_failing_case(prefix):
    """tests/validator/test_shipped_rules.py runs them, on both engines."""
    quads = list(ox.parse(path=SHIPPED / "shapes" / f"{prefix}.ttl"))
    targeted = {quad.subject.value for quad in quads if "shacl#target" in quad.predicate.value}
    explained = {quad.subject.value for quad in quads if quad.predicate.value.endswith("#message")}
    assert targeted == explained == {case.shape for case in cases(prefix)}


def test_part_2_is_whole(dm):
    classes = set(dm.subjects(RDF.type, OWL.Class))
    kinds = (OWL.ObjectProperty, OWL.DatatypeProperty)
    assert len(classes) == 201
    assert len(list(dm.subject_objects(RDFS.subClassOf))) == 210
    assert len({each for kind in kinds for each in dm.subjects(RDF.type, kind)}) == 114
    assert len(set(dm.objects(None, PL.subjectArea))) == 29
    for annotation in (RDFS.label, SKOS.definition, PL.clause, PL.subjectArea):
        assert classes <= set(dm.subjects(annotation))


def test_part_2_has_a_shape_for_each_of_its_constraints():
    rules = (case.shape.rpartition("-")[2] for case in cases("dm"))
    kinds = Counter(rule.rstrip("0123456789_").partition("_")[0] for rule in rules)
    assert (kinds["abstract"], kinds["oneof"]) == (8, 30)
    assert (kinds["ur"] + kinds["rule"], kinds["valid"]) == (7, 5)


@pytest.mark.parametrize("attribute", ["represented", "user", "content"])
def test_a_shared_attribute_has_a_domain_true_of_all_that_use_it(dm, attribute):
    names = shipped.model("dm")
    users = [DM[names.local(field.entity)] for field in names.schema.fields_by_name[attribute]]
    domains = set(dm.objects(DM[f"has{attribute.title()}"], RDFS.domain))
    assert len(users) > 1
    for user in users:
        assert domains <= set(dm.transitive_objects(user, RDFS.subClassOf))


def test_ompek_stands_alone(ompek):
    classes = set(ompek.subjects(RDF.type, OWL.Class))
    properties = set(ompek.subjects(RDF.type, OWL.ObjectProperty))
    properties |= set(ompek.subjects(RDF.type, OWL.DatatypeProperty))
    capitalised = set(ompek.subjects(OWL.equivalentClass))
    assert (len(classes - capitalised), len(properties)) == (201, 48 + 114)
    assert OMPEK.EXPRESS_Boolean in capitalised
    assert {end for p in (RDFS.domain, RDFS.range) for end in ompek.objects(None, p)} <= classes
    assert {term for triple in ompek for term in triple if term in OMPEK} == classes | properties


def test_no_restriction_of_ompek_can_make_two_things_the_same(ompek):
    def restricted(*kinds):
        return {ompek.value(each, OWL.onProperty) for k in kinds for each in ompek.subjects(k)}

    limited = restricted(OWL.cardinality, OWL.maxCardinality)
    assert OMPEK.month in limited <= set(ompek.subjects(RDF.type, OWL.DatatypeProperty))
    assert OMPEK.side_1 in restricted(OWL.minCardinality)


@pytest.mark.parametrize("prefix", ["dm", "mm"])
def test_members_are_of_an_entity_that_those_of_the_supertypes_allow(prefix):
    schema = shipped.model(prefix).schema
    members = {name: schema.note(name).members for name in schema.entities}
    assert set(members.values()) - {None} <= schema.entities.keys()
    for name in members if prefix == "dm" else ():
        stated = {members[each] for each in schema.ancestors[name]} - {None}
        sides = {"possible_individual" in schema.ancestors[each] for each in stated}
        assert len(sides) <= 1, name


def test_ompek_properties_chain_mirror_and_point_as_designed(ompek):
    def of_kind(kind):
        return {each.fragment for each in ompek.subjects(RDF.type, kind)}

    chaining = {"specialization", "composition_of_individual", "temporal_whole_part"}
    assert of_kind(OWL.TransitiveProperty) == chaining
    connections = {"connection_of_individual", "direct_connection", "indirect_connection"}
    assert of_kind(OWL.SymmetricProperty) == connections
    assert ompek.value(OMPEK.classification, RDFS.range) == OMPEK["class"]
    assert ompek.value(OMPEK.participation, RDFS.domain) == OMPEK.activity
    assert ompek.value(OMPEK.beginning, RDFS.range) == OMPEK.event
    assert (OMPEK.temporal_whole_part, RDFS.subPropertyOf, OMPEK.composition_of_individual) in ompek


def test_ten_entities_of_the_meta_model_contradict_it_as_published():
    schema = resolve([SHIPPED / "ontology" / "express" / "meta-model.exp"])
    assert len(schema.entities) == 93
    assert contradictions.impossible(schema).keys() == CONTRADICTORY
