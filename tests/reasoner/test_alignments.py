"""A record, a direct property and plain OWL give the same answers."""

from itertools import product

import pytest

from plantledger.rdf.terms import DM, RDF
from tests.reasoner.bench import triples

CLASSIFICATIONS = {
    "plain": "{0} a {1}",
    "direct": "{0} ompek:classification {1}",
    "record": "{0}-c a dm:Classification ; dm:hasClassified {0} ; dm:hasClassifier {1}",
}
SPECIALIZATIONS = {
    "plain": "{0} rdfs:subClassOf {1}",
    "direct": "{0} ompek:specialization {1}",
    "record": "{0}-s a dm:Specialization ; dm:hasSubclass {0} ; dm:hasSuperclass {1}",
}
RECORD = ":r a dm:Classification ; dm:hasClassified :P101 ; dm:hasClassifier :Pump"
WITHDRAWAL = ":r dm:hasRecordLogicallyDeleted :yesterday"


@pytest.mark.parametrize(("member", "subclass"), [*product(CLASSIFICATIONS, SPECIALIZATIONS)])
def test_every_alignment_gives_the_same_answers(plant, member, subclass):
    plant.commit(f"""
        :Radial a dm:Class . :Pump a dm:Class . :Equipment a dm:Class .
        {CLASSIFICATIONS[member].format(":P101", ":Radial")} .
        {SPECIALIZATIONS[subclass].format(":Radial", ":Pump")} .
        {SPECIALIZATIONS[subclass].format(":Pump", ":Equipment")}
    """)
    assert plant.holds("""
        :P101 a :Radial, :Pump, :Equipment ; ompek:classification :Radial, :Pump, :Equipment .
        :Radial rdfs:subClassOf :Pump, :Equipment ; ompek:specialization :Pump, :Equipment
    """)
    assert plant.lacks(":Pump ompek:specialization :Pump, :Radial")
    assert not plant.contradictions()


def test_alignments_mix_through_any_depth(plant):
    forms = list(SPECIALIZATIONS.values()) * 20
    links = [each.format(f":C{n}", f":C{n + 1}") for n, each in enumerate(forms)]
    plant.commit(" . ".join([":P101 a :C0", *links]))
    assert plant.holds(":P101 a :C60 . :C0 rdfs:subClassOf :C60")
    plant.commit(remove=links[32])
    assert plant.holds(":P101 a :C32")
    assert plant.lacks(":P101 a :C33, :C60 . :C0 rdfs:subClassOf :C60")


def test_a_class_s_own_classification_does_not_reach_its_members(plant):
    plant.commit(":P101 ompek:classification :Pump . :Pump ompek:classification :StandardClass")
    assert plant.holds(":Pump a :StandardClass")
    assert plant.lacks(":P101 a :StandardClass ; ompek:classification :StandardClass")


def test_plain_owl_stays_plain_where_the_classes_are_not_iso_15926_s(plant):
    plant.commit(":memo a :Note . :Note rdfs:subClassOf :Text")
    assert plant.lacks(":memo ompek:classification :Note . :Note ompek:specialization :Text")


def test_inference_invents_no_record(plant):
    plant.commit(":P101 ompek:classification :Pump ; ompek:direct_connection :L1")
    assert not [s for s, p, o in plant.facts() if (p, o) == (RDF.type, DM.Relationship)]


def test_composition_runs_from_whole_to_part_and_is_transitive(plant):
    plant.commit("""
        :r a dm:AssemblyOfIndividual ; dm:hasWhole :unit ; dm:hasPart :pump .
        :pump ompek:composition_of_individual :seal
    """)
    assert plant.holds("""
        :unit ompek:assembly_of_individual :pump ; ompek:composition_of_individual :pump, :seal
    """)
    assert plant.lacks(":pump ompek:composition_of_individual :unit")


def test_connections_are_symmetric_and_not_transitive(plant):
    plant.commit("""
        :r a dm:DirectConnection ; dm:hasSide1 :a ; dm:hasSide2 :b . :b ompek:direct_connection :c
    """)
    assert plant.holds(":b ompek:direct_connection :a . :c ompek:connection_of_individual :b")
    assert plant.lacks(":a ompek:direct_connection :c ; ompek:connection_of_individual :c")


def test_a_withdrawn_record_stays_visible_and_yields_nothing(plant):
    plant.commit(f"{RECORD} . {WITHDRAWAL}")
    assert plant.holds(f"{RECORD} . :r a dm:Relationship")
    assert plant.lacks(":P101 a :Pump ; ompek:classification :Pump")


def test_a_record_can_be_withdrawn_and_reinstated(plant):
    plant.commit(f"{RECORD} . :Pump rdfs:subClassOf :Equipment")
    before = plant.facts()
    plant.commit(WITHDRAWAL)
    assert plant.lacks(":P101 a :Pump, :Equipment ; ompek:classification :Pump")
    plant.commit(WITHDRAWAL.replace("yesterday", "today"))
    plant.commit(remove=WITHDRAWAL.replace("yesterday", "today"))
    assert plant.lacks(":P101 a :Pump")
    plant.commit(remove=WITHDRAWAL)
    assert plant.facts() == before >= triples(":P101 a :Equipment")


def test_withdrawing_one_record_leaves_what_another_says(plant):
    plant.commit(f"{RECORD} . {RECORD.replace(':r ', ':r2 ')}")
    plant.commit(WITHDRAWAL)
    assert plant.holds(":P101 a :Pump")


def test_a_record_is_withdrawn_under_all_its_names(plant):
    plant.commit(f"{RECORD} . :r owl:sameAs :alias . {WITHDRAWAL}")
    assert plant.lacks(":P101 a :Pump")


def test_a_record_is_withdrawn_in_any_form_of_the_attribute(plant):
    alignment = ":deleted owl:equivalentProperty dm:hasRecordLogicallyDeleted"
    plant.commit(f"{RECORD} . :r :deleted :yesterday . {alignment}")
    assert plant.lacks(":P101 a :Pump")
    plant.commit(afresh=True)
    assert plant.lacks(":P101 a :Pump")
    plant.commit(remove=alignment)
    assert plant.holds(":P101 a :Pump")
