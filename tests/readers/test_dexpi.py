import pytest

from plantledger.rdf.terms import DM, OMPEK, RDF, RDFS
from plantledger.readers.tables.cfihos import CFIHOS as CODES
from tests.readers.reading import CFIHOS, SAMPLES, E, read, refusal

DRAWING = SAMPLES / "condensate.xml"


@pytest.fixture(scope="module")
def plant():
    return read(DRAWING, CFIHOS, base=E.iri)


def test_equipment_has_its_class_attributes_and_nozzles(plant):
    pump = E["P-411A"]
    assert plant.objects(pump, RDF.type) > {CODES["CFIHOS-30000521"], DM.FunctionalPhysicalObject}
    assert plant.quantities(pump) == {("rated speed", "2950 rpm")}
    assert plant.objects(pump, OMPEK.feature_whole_part) == {E["P-411A-N1"], E["P-411A-N2"]}
    assert plant.texts(E["HV-413"], E["property/pipingclass"]) == {"C1A"}


def test_a_segment_connects_its_components_in_order(plant):
    run = [E["P-411A-N2"]]
    while following := plant.objects(run[-1], OMPEK.direct_connection):
        run += following
    pipe = "L-4102-S1/pipe/{}".format
    assert run == [E[name] for name in ("P-411A-N2", pipe(1), "HV-413", pipe(2), "E-412-N1")]
    assert plant.objects(E["HV-413"], OMPEK.indirect_connection) == {E["E-412-N1"]}


def test_a_drawing_reads_the_same_however_it_was_saved(file, plant):
    text = DRAWING.read_text("utf-8").replace("utf-8", "utf-16").replace("\n", "\r\n")
    assert read(file("pid", text.encode("utf-16")), CFIHOS, base=E.iri).triples == plant.triples


def test_a_link_to_nothing_is_reported(file):
    text = DRAWING.read_text("utf-8").replace('ToID="Nozzle-6"', 'ToID="Gone"')
    assert read(file("a.xml", text)).noted("left out a link to “Gone”")


def test_a_drawing_that_is_cut_short_is_refused(file):
    lines = DRAWING.read_text("utf-8").splitlines(keepends=True)
    assert refusal(file("a.xml", "".join(lines[:12]))).place.line == 13


def test_the_reference_drawing_of_dexpi(testdata):
    plant = read(testdata / "dexpi/C01V04-VER.EX01.xml", base=E.iri)
    assert "<http://data.posccaesar.org/rdl/RDS416834>" in plant.objects(E.P4711, RDF.type)
    assert ("design shaft power", "60 kW") in plant.quantities(E.P4711)
    assert sum(p == OMPEK.feature_whole_part for _, p, _ in plant.triples) == 19
    assert plant.texts(E["PI4712.01"], RDFS.label) == {"PI4712.01"}
