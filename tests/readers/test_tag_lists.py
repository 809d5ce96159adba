import csv
import io
from datetime import date

import openpyxl
import pytest

from plantledger.rdf.terms import DM, OMPEK, PL, RDF, RDFS, XSD, lexical
from plantledger.readers.tables.cfihos import CFIHOS as CODES
from tests.readers.reading import CFIHOS, E, read, refusal

CLEAN = """Tag,Class,Parent,Description,Serial number,Installed,Removed,Design pressure [bar]
U-1,unit,,Cooling,,,,
P-1,pump,U-1,"Pump, duty",007,2021-04-03,2022-12-25,1250.5
"""
SAVED = {
    "German": "Pumpenliste\n\nTag;Class;Parent;Description;Serial number;Installed;Removed;"
    "Design pressure [bar]\r\nU-1;unit;;Cooling;;;;\r\n;;;;;;;\r\n"
    "P-1;pump;U-1;Pump, duty;007;03.04.2021;25.12.2022;1.250,5\r\n",
    "American": "TAG NO.\tCLASS\tPARENT TAG\tDESCRIPTION\tS/N\tINSTALL DATE\tREMOVAL DATE\t"
    "DESIGN PRESSURE (bar)\nU-1\tunit\t-\tCooling\tn/a\n"
    "P-1 \tpump\tu-1\tPump, duty\t'007\t4/3/2021\t12/25/2022\t1,250.50\nTotal: 2 tags\n",
    "units in a row": "Tag,Class,Parent,Description,Serial,Installed,Removed,Design pressure\n"
    ",,,,,,,bar\nU-1,unit,,Cooling\n"
    'P-1,pump,U-1,"Pump, duty",="007",3 Apr 2021,"Dec 25, 2022",1250.5\n```\n',
    "units in cells": "Name,Type,Parent,Description,Serial,Installed,Removed,Design pressure\n"
    'U-1,unit,,Cooling\nP-1,pump,U-1,"Pump, duty",007,20210403,2022-12-25T00:00,1250.5 bar\n',
}


@pytest.fixture
def listed(file):
    return lambda text, *more, **options: read(file("a.csv", text), *more, base=E.iri, **options)


def workbook(rows, formats=()):
    book = openpyxl.Workbook()
    book.active.title = "Pumps"
    for row in rows:
        book.active.append(row)
    for cell, format in formats:
        book.active[cell].number_format = format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def test_a_row_gives_a_tag_an_item_and_their_shared_temporal_part(listed):
    plant, tag, item = listed(CLEAN), E["P-1"], E["serial/007"]
    assert DM.FunctionalPhysicalObject in plant.objects(tag, RDF.type)
    assert DM.MaterializedPhysicalObject in plant.objects(item, RDF.type)
    assert plant.texts(item, RDFS.label) == {"007"}
    assert plant.objects(E["U-1"], OMPEK.arrangement_of_individual) == {tag}
    assert plant.quantities(tag) == {("design pressure", "1250.5 bar")}
    [stay] = plant.objects(tag, OMPEK.temporal_whole_part)
    assert plant.objects(item, OMPEK.temporal_whole_part) == {stay}
    for bound, day in (OMPEK.beginning, "2021-04-03"), (OMPEK.ending, "2022-12-25"):
        [event] = plant.objects(stay, bound)
        assert plant.objects(event, PL.at) == {f'"{day}"^^{XSD.date}'}


@pytest.mark.parametrize("way", SAVED)
def test_a_list_reads_the_same_however_it_was_typed(listed, way):
    assert listed(SAVED[way]).triples == listed(CLEAN).triples


def test_a_workbook_reads_as_it_shows(file, listed):
    head, unit, _ = csv.reader(io.StringIO(CLEAN))
    pump = ["P-1", "pump", "U-1", "Pump, duty", 7, date(2021, 4, 3), 44920, 1250.5]
    content = workbook([["Pump list"], [], head, unit, pump], [("E5", "000")])
    assert read(file("a.bin", content), base=E.iri).triples == listed(CLEAN).triples


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_a_formula_without_a_result_is_reported(file, cell):
    plant = read(file("a.xlsx", workbook([["Tag", "Head [m]"], ["P-1", cell]])), base=E.iri)
    assert plant.noted("sheet Pumps, row 2, column B (Head [m]): a formula has no result")
    assert not plant.quantities(E["P-1"])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tag,Installed\nP-1,03/04/2021", "row 2, column B (Installed): the date “03/04/2021” is"),
        ("Tag,Inspected\nP-1,03/04/2021", "--dates dmy"),
        ("Tag,Installed\nP-1,2021-02-30", "is not a date"),
        ("Tag;Flow [m3/h]\nP-1;1,250", "could be 1250 or 1.25"),
        ("Tag,Flow [m3/h]\nP-1,5\n\nP-2,1.2.3", "row 4, column B (Flow [m3/h]): “1.2.3” is not"),
        ("Tag,Class\n,pump", "no tag or serial number"),
        ("Tag,Description\nP-1,Pump, duty", "3 cells under 2 headings"),
        ('Tag,Description\nP-1,"open\nP-2,x', "not closed"),
        ("Tag,Class,Class\nP-1,a,b", "column B has this heading too"),
        ("This,That\n1,2", "no row has a heading that we know"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(file, text, words):
    assert words in str(refusal(file("a.csv", text)))


def test_an_error_in_a_workbook_names_the_sheet(file):
    error = refusal(file("a.xlsx", workbook([["Tag", "Installed"], ["P-1", "soon"]])))
    assert "sheet Pumps" in str(error)
    assert "row 2, column B" in str(error)


def test_options_settle_dates_and_numbers(listed):
    plant = listed("Tag;Installed;Flow [m3/h]\nP-1;03/04/2021;1,250", dates="mdy", decimal="comma")
    assert {lexical(o) for _, p, o in plant.triples if p == PL.at} == {"2021-03-04"}
    assert plant.quantities(E["P-1"]) == {("flow", "1.25 m3/h")}


def test_sizes_may_be_fractions(listed):
    plant = listed('Tag,Size [in]\nA,3/4\nB,1 1/2"\nC,2½\nD,2"')
    sizes = [value for tag in "ABCD" for _, value in plant.quantities(E[tag])]
    assert sizes == ["0.75 in", "1.5 in", "2.5 in", "2 in"]


def test_a_list_may_have_a_row_for_each_value(listed):
    wide = listed("Tag,Design pressure [barg],Colour\nP-1,16,red")
    long = listed("Tag name,Property name,Value,UoM\nP-1,design pressure,16,barg\nP-1,colour,red,")
    assert long.triples == wide.triples


def test_a_tag_of_several_words_is_no_remark(listed):
    assert listed("Tag\n10 PAC 11 AP001\nChecked by the site team").subjects(
        RDF.type, DM.FunctionalPhysicalObject
    ) == {E["10%20PAC%2011%20AP001"]}


def test_a_repeated_tag_is_reported(listed):
    assert listed("Tag,Colour\nP-1,red\np-1,blue").noted("row 3, column A (Tag): row 2 has this")


def test_an_item_is_the_same_with_and_without_its_maker(file, listed):
    makers = file("items.csv", "Serial,Manufacturer\n7,Acme\n7,Other Ltd\n7,ACME")
    plant = listed("Tag,Serial\nP-1,7", makers)
    assert plant.subjects(RDFS.label, '"7"') == {E["serial/7"], E["serial/7/OTHERLTD"]}
    assert plant.texts(E["serial/7"], PL.manufacturer) == {"Acme"}
    assert plant.objects(E["serial/7"], OMPEK.temporal_whole_part)


def test_names_resolve_against_the_library(listed):
    plant = listed(
        "Tag,Class,Driver type,Immersed,Upper limit design pressure (barg)\n"
        "A,CENTRIFUGAL_PUMP,Electric Motor,Y,16\nB,radial pump\nC,CFIHOS-30000521",
        CFIHOS,
    )
    assert plant.subjects(RDF.type, CODES["CFIHOS-30000521"]) == {E.A, E.B, E.C}
    assert plant.texts(E.A, CODES["CFIHOS-40000902"]) == {"electric motor"}
    assert plant.objects(E.A, CODES["CFIHOS-40000905"]) == {f'"true"^^{XSD.boolean}'}
    assert plant.quantities(E.A) == {("upper limit design pressure", "16 bar(g)")}


def test_near_misses_are_all_named_with_suggestions(file):
    message = refusal(file("a.csv", "Tag,Class\nA,centrifugl pump\nB,globe vlave"), CFIHOS).message
    assert "did you mean “centrifugal pump”?" in message
    assert "row 3, column B (Class)" in message


def test_a_mapping_says_what_headings_and_names_mean(file, listed):
    mapping = """
        ignore = ["Sign"]
        [columns]
        tag = "Pos"
        class = "Art"
        [classes]
        KP = "centrifugal pump"
        [properties]
        n = { name = "rated speed", unit = "rpm" }
        "Range [m]" = { text = true }
    """
    plant = listed("Pos;Art;n;Range [m];Sign\nA;KP;2950;1-2;x", file("m.toml", mapping), CFIHOS)
    assert CODES["CFIHOS-30000521"] in plant.objects(E.A, RDF.type)
    assert plant.quantities(E.A) == {("rated speed", "2950 rpm")}
    assert {o for s, _, o in plant.triples if s == E.A and o[0] == '"'} == {'"A"', '"1-2"'}
    slip = file("m.toml", '[columns]\ntag = "Tag"\nclass = "Sort"')
    assert "has the heading “Sort”" in refusal(file("a.csv", CLEAN), slip).message


def test_a_class_list_gives_a_hierarchy(file, listed):
    classes = 'Name,Superclass,Definition\nGear pump,"PUMP, machine",Has gears\npump,,Lifts'
    plant = listed("Tag,Class\nA,gear pump", file("classes.csv", classes))
    gear_pump = E["class/gearpump"]
    assert plant.objects(gear_pump, RDFS.subClassOf) == {E["class/pump"], E["class/machine"]}
    assert gear_pump in plant.objects(E.A, RDF.type)
    assert plant.noted("no list or library has the superclass “machine”")
