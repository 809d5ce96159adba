import pytest

from plantledger.rdf.terms import DM, OWL, PL, RDF, RDFS, SKOS
from plantledger.readers.tables.cfihos import CFIHOS as CODES
from plantledger.readers.tables.cfihos import CLS, PCA
from tests.readers.reading import CFIHOS, read, refusal

CENTRIFUGAL_PUMP, PUMP = CODES["CFIHOS-30000521"], CODES["CFIHOS-30000550"]


@pytest.fixture(scope="module")
def library():
    return read(CFIHOS)


def test_a_shared_code_is_one_class_with_the_parents_of_both_kinds(library):
    assert library.objects(CENTRIFUGAL_PUMP, RDFS.subClassOf) == {PUMP, CODES["CFIHOS-30000906"]}
    assert library.objects(CENTRIFUGAL_PUMP, RDF.type) > {CODES.TagClass, CODES.EquipmentClass}


def test_a_class_property_is_asked_of_tags_or_of_items(library):
    holders = {
        name: library.objects(attribute, PL.requiredOf)
        for attribute in library.subjects(CLS.hasCharacterizedClass, CENTRIFUGAL_PUMP)
        for definition in library.objects(attribute, CLS.hasAttributeDefinition)
        for name in library.texts(definition, RDFS.label)
    }
    assert holders["driver type"] == {DM.FunctionalPhysicalObject}
    assert holders["dry weight"] == {DM.MaterializedPhysicalObject}


def test_only_a_sole_match_in_posc_caesar_is_equivalent(library):
    assert library.objects(CENTRIFUGAL_PUMP, OWL.equivalentClass) == {PCA.RDS416834}
    assert not library.subjects(OWL.equivalentClass, PCA.RDS900002)
    assert len(library.subjects(SKOS.closeMatch, PCA.RDS900002)) == 2


def test_a_bad_code_is_refused_with_its_place(file):
    text = (CFIHOS / "units.csv").read_text("utf-8").replace("CFIHOS-60000902", "6 0")
    assert "row 3, column A" in refusal(file("units.csv", text)).message
