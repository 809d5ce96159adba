"""The tags of two plants stay apart, and those of one plant keep their plain IRIs."""

from pathlib import Path

import plantledger
from plantledger.rdf.terms import DM, OMPEK, RDF
from plantledger.readers import ReadOptions
from plantledger.readers.job import Job
from plantledger.readers.plant.tags import Plant, Tags
from plantledger.settings import Settings
from tests.readers.reading import SAMPLES, E, read

NORTH, SOUTH = E["plant/NORTH/K-1"], E["plant/SOUTH/K-1"]


def tags(plant):
    return plant.subjects(RDF.type, DM.FunctionalPhysicalObject)


def test_only_a_number_that_two_plants_have_gets_the_plant_in_its_iri(file):
    rows = ["North,K-1,", "SOUTH,K-1,", "south,M-1,K-1"]
    one = read(file("a.csv", "\n".join(["Plant,Tag,Parent", *rows])), base=E.iri)
    assert tags(one) == {NORTH, SOUTH, E["M-1"]}
    assert one.subjects(OMPEK.arrangement_of_individual, E["M-1"]) == {SOUTH}
    files = (file(f"{n}.csv", f"Plant code,Tag,Parent\n{row}") for n, row in enumerate(rows[::-1]))
    assert tags(read(*files, base=E.iri)) == tags(one)


def test_a_drawing_joins_the_list_of_its_plant(file):
    drawing = SAMPLES / "condensate.xml"
    listed = read(drawing, file("a.csv", "Plant,Tag\nNORTH,P-411A"), base=E.iri)
    assert tags(listed) == tags(read(drawing, base=E.iri))


def test_later_loads_find_each_plants_tag(file, tmp_path):
    with plantledger.open(tmp_path / "store", base=E.iri) as store:
        store.load(file("a.csv", "Plant code,Tag,Colour\nNORTH,K-1,red"))
        store.load(file("b.csv", "Plant,Tag\nSOUTH,K-1"), file("c.csv", "Tag,Colour\nK-1,blue"))
        last = store.load(
            file("d.csv", "Plant,Tag,Colour\nSouth,K-1,navy\nNorth,K-1,pink"),
            file("e.csv", "Tag,Size\nK-1,4"),
        )
        rows = store.query(f"SELECT ?tag ?colour {{ ?tag {E['property/colour']} ?colour }}")
    assert {(f"<{tag}>", str(colour)) for tag, colour in rows} == {
        *((E["K-1"], colour) for colour in ("red", "pink")),
        *((SOUTH, colour) for colour in ("blue", "navy")),
    }
    assert any("does not say which it means" in note for note in last.notes)


def test_a_list_that_replaces_another_may_change_its_plant_code(file, tmp_path):
    with plantledger.open(tmp_path / "store", base=E.iri) as store:
        for code in ("OLD", "NEW"):
            store.load(file("a.csv", f"Plant,Tag\n{code},K-1"), replace=True)
        assert store.query(f"ASK {{ {E['K-1']} {E['property/plant']} 'NEW' }}")


def test_the_parts_of_a_shared_tag_stay_with_it():
    job = Job(ReadOptions(), Settings(), Path())
    north, south = (Plant((("plant", name),)) for name in ("NORTH", "SOUTH"))
    known = Tags(E, job, {E["K-1"]: north}, [("K-1", south, ""), ("K-2", south, "")])
    assert known.iri("K-1-N1") == E["plant/SOUTH/K-1-N1"]
    assert known.iri("K-2-N1") == E["K-2-N1"]
