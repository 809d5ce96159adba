"""What each column of a list is taken for, and what its cells mean."""

import pytest

from plantledger.rdf.terms import DM, PL, RDF, RDFS, SKOS, XSD, lexical
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.tables import kinds, ranges
from plantledger.readers.tables.cfihos import CFIHOS as CODES
from plantledger.readers.tables.mapping import Mapping
from tests.readers.reading import CFIHOS, E, read


@pytest.fixture
def lists(file):
    """Reads several lists in one load."""

    def load(*texts, library=()):
        files = (file(f"{number}.csv", text) for number, text in enumerate(texts))
        return read(*files, *library, base=E.iri)

    return load


def values(plant, tag, name):
    return plant.objects(E[tag], E[f"property/{name}"])


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("Name,Type,Description,Manufacturer,Duty definition", "tags"),
        ("Name,Description,Manufacturer", "tags"),
        ("Name,Parent,Description,Location", "tags"),
        ("Name,Type,Definition,Weight [kg]", "tags"),
        ("Name,Class,Subclass,Description", "tags"),
        ("Tag,Class,Superclass,Definition", "tags"),
        ("Name,Description", "classes"),
        ("Name,Type,Superclass,Remark", "classes"),
        ("Item number,Class name,Superclass,Definition", "classes"),
        ("Pos,Class,Description,Manufacturer,Weight [kg]", None),
    ],
)
def test_the_kind_of_a_list_follows_from_all_its_headings(headings, kind):
    assert kinds.interpret(headings.split(","), Mapping())[0] == kind


def test_a_column_that_is_left_out_is_named(lists):
    plant = lists("Name,Superclass,Owner\npump,,Ann", "Tag,Class,Equipment class,\nA,pump,fan,x")
    assert plant.noted("no use for column C (Owner)")
    assert plant.noted("skipped column D, which has no heading")
    assert plant.noted("(Equipment class): no serial number, so this class was left out")


SERVED = {
    "Range Min,Range Max,Units\n-30,50,°C": {"range min": "-30 °C", "range max": "50 °C"},
    "Qty,Min,Set point,Max,UoM\n2,1,3,5,bar": {
        "min": "1 bar",
        "set point": "3 bar",
        "max": "5 bar",
    },
    "Unit,LRV,URV\nbar,0,9": {"lrv": "0 bar", "urv": "9 bar"},
    "Weight,Length,Width,Unit\n7,2,1,m": {"length": "2 m", "width": "1 m"},
    "Stages,Head,Unit\n3,40,m": {"head": "40 m"},
    "Min flow,Max flow,Unit,Head,Unit\n1,2,m3/h,9,m": {
        "min flow": "1 m3/h",
        "max flow": "2 m3/h",
        "head": "9 m",
    },
    "Pressure unit,Design pressure,Pressure class,Test pressure\nbar,10,300,15": {
        "design pressure": "10 bar",
        "test pressure": "15 bar",
    },
    "Low,High,Remark,Eng. units\n1,2,ok,kPa": {"low": "1 kPa", "high": "2 kPa"},
    "Flow [m3/h],Unit\n5,A": {"flow": "5 m3/h"},
    "Flow [kg/h],Unit,Max,Min\n5,mA,2E+1,4": {"flow": "5 kg/h", "max": "20 mA", "min": "4 mA"},
    "Min,Max,UoM\n1,2,Nm3/h": {"min": "1 Nm3/h", "max": "2 Nm3/h"},
    "Power,Process unit\n5,A": {},
    "LRV,URV,Range unit\n0,5,m": {"lrv": "0 m", "urv": "5 m"},
    "Power,Unit\n5,20": {},
}


def test_a_unit_column_serves_the_columns_that_it_stands_for(lists):
    plant = lists(*("Tag," + text.replace("\n", f"\nT{n},") for n, text in enumerate(SERVED)))
    assert {text: dict(plant.quantities(E[f"T{n}"])) for n, text in enumerate(SERVED)} == SERVED
    assert plant.noted("no column of units was taken for column B (Stages)")


def test_the_class_column_is_the_one_whose_cells_name_classes(lists):
    plant = lists(
        "Tag,Type,Class\nA,globe valve,300",
        "Tag,Type,Class\nB,centrifugal pump,Rotating",
        "Tag,Type,Class\nC,OH2,centrifugal pump",
        "Tag,Type,Class\nD,unheard of,ANSI 150",
        library=[CFIHOS],
    )
    assert plant.subjects(RDF.type, CODES["CFIHOS-30000521"]) == {E.B, E.C}
    assert plant.subjects(RDF.type, E["class/unheardof"]) == {E.D}
    assert plant.texts(E.A, E["property/class"]) == {"300"}
    assert plant.noted("the class was read from column B (Type)")


def test_codes_stay_text(lists):
    plant = lists("Tag,Unit,Area code,Loop No.,Stages,Area\nA,20,1.10,4711,3,12.5")
    found = [values(plant, "A", name) for name in ("unit", "areacode", "loopno")]
    assert found == [{'"20"'}, {'"1.10"'}, {'"4711"'}]
    assert values(plant, "A", "stages") == {f'"3"^^{XSD.integer}'}
    assert values(plant, "A", "area") == {f'"12.5"^^{XSD.decimal}'}


def test_a_name_that_is_defined_with_a_comma_is_not_split(lists):
    plant = lists(
        'Name,Superclass,Synonym\n"valve, gate",,"valve, sluice; slide"\nvalve\ngate\nfitting\n'
        'wedge valve,"valve, gate, fitting","wedge, WV"\nodd,TBD'
    )
    assert plant.objects(E["class/wedgevalve"], RDFS.subClassOf) == {
        E["class/valvegate"],
        E["class/fitting"],
    }
    assert plant.texts(E["class/valvegate"], SKOS.altLabel) == {"valve, sluice", "slide"}
    assert plant.texts(E["class/wedgevalve"], SKOS.altLabel) == {"wedge", "WV"}
    assert not plant.objects(E["class/odd"], RDFS.subClassOf)


def test_placeholders_are_told_from_words():
    owed = "TBD|t.b.a.|[TBC]|HOLD|Hold 3|(HOLD-12)|By Vendor|by  others|TBD by vendor|VTA|???"
    assert all(map(is_placeholder, f"{owed}|to be advised|Vendor to confirm".split("|")))
    assert not any(map(is_placeholder, ["hold tank", "TBA-101", "vendor", "none", "bypass", "x"]))


def test_a_placeholder_is_no_value_in_any_column(lists):
    head = "Tag,Class,Parent,Description,Serial,Make,Installed,Head [m],Colour,Stages\n"
    plant = lists(f"{head}A,TBD,HOLD,TBA,later,by vendor,tbc,HOLD 2,TBD,TBD\nB,,,,,,,,,2\nTBD,pump")
    assert plant.triples == lists(f"{head}A\nB,,,,,,,,,2").triples
    assert plant.noted("9 placeholder(s)")
    assert plant.noted("row 4, column A (Tag): skipped the row")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("0-25", ("0", "25", None, "")),
        ("-30 \u2013 -5 °C", ("-30", "-5", "°C", "")),
        ("0,5...2,5", ("0,5", "2,5", None, "")),
        ("4 mA to 20 mA", ("4", "20", "mA", "")),
        ("0 - 1 000 m3/h", ("0", "1 000", "m3/h", "")),
        (">10", ("10", None, None, ">")),
        ("<= 85 dB", (None, "85", "dB", "≤")),
        ("5 bar max.", (None, "5", "bar", "≤")),
        *((cell, None) for cell in ("1-1/2", "1e-5", "5 min", "2021-04-03", "5 kg-10 t")),
    ],
)
def test_ranges_and_bounds(cell, expected):
    assert ranges.read(cell) == expected


def test_engineers_values_are_ranges_bounds_or_text(lists):
    cells = ["0-25", ">10", "FV", "FV/3.5", "Atm.", "10 ± 2", "25-0", "see note 3", "7"]
    plant = lists("Tag,P [barg]\n" + "\n".join(f"T{n},{cell}" for n, cell in enumerate(cells)))

    def ends(tag):
        [record] = plant.subjects(DM.hasPossessor, E[tag])
        return plant.texts(record, PL.minimum), plant.texts(record, PL.maximum)

    assert (ends("T0"), ends("T1")) == (({"0"}, {"25"}), ({"10"}, set()))
    texts = [lexical(value) for n in range(len(cells)) for value in values(plant, f"T{n}", "p")]
    assert texts == ["FV", "FV/3.5 barg", "Atm.", "10 ± 2 barg", "25-0 barg", "see note 3"]
    assert plant.quantities(E.T8) == {("p", "7 barg")}


def test_a_known_dimension_settles_an_ambiguous_unit(lists):
    plant = lists(
        "Tag,Upper limit design pressure [kg/cm2],Inlet temp (F),Temperature rise [C],Charge [C],"
        "Ambient\nA,10,32,5,2,20 ° Celsius",
        library=[CFIHOS],
    )
    assert dict(plant.quantities(E.A)) == {
        "upper limit design pressure": "10 kgf/cm2",
        "inlet temp": "32 °F",
        "temperature rise": "5 deltaC",
        "charge": "2 C",
        "ambient": "20 ° Celsius",
    }
    assert plant.noted("“F” was read as °F")


def test_a_heading_says_what_a_value_is_measured_from(lists):
    cases = {
        "Temperature rise [°C]": ("temperature rise", "10 deltaC"),
        "Delta T (degF)": ("delta t", "10 deltaF"),
        "Max. superheat [°C]": ("max. superheat", "10 deltaC"),
        "Superheat temperature [°C]": ("superheat temperature", "10 °C"),
        "Drop point temperature [°C]": ("drop point temperature", "10 °C"),
        "Gauge pressure [bar]": ("gauge pressure", "10 barg"),
        "Test pressure (gauge) [kPa]": ("test pressure (gauge)", "10 kPag"),
        "Inlet pressure [bar] (g)": ("inlet pressure", "10 barg"),
        "Pressure gauge size [mm]": ("pressure gauge size", "10 mm"),
        "dP [barg]": ("dp", "10 bar"),
        "Flow (m3/h) max": ("flow max", "10 m3/h"),
    }
    plant = lists(f"Tag,{','.join(cases)}\nA{',10' * len(cases)}")
    assert plant.quantities(E.A) == set(cases.values())


def test_a_plain_pressure_in_a_column_of_gauge_ones_is_gauge(lists):
    cases = {"10 bar": "10 barg", "1-5 psi": "1..5 psig", "2 bara": "2 bara", "1 atm": "1 atm"}
    cases["3/4"] = "0.75 barg"
    plant = lists("Tag,Set [barg]\n" + "\n".join(f"T{n},{c}" for n, c in enumerate(cases)))
    for number, expected in enumerate(cases.values()):
        assert plant.quantities(E[f"T{number}"]) == {("set", expected)}
    assert plant.noted("“bar” was read as bar(g), since the column's unit is barg")
    assert plant.noted("“3/4” was read as the fraction 0.75")


def test_cells_may_bring_their_own_units_and_designations(lists):
    plant = lists(
        "Tag,Set pressure [barg],Size [in],Inlet temperature,Reach\n"
        "A,10 kg/cm2g,DN50,20 °C,5 m\nB,150#,2,30,far"
    )
    expected = {("set pressure", "10 kg/cm2g"), ("inlet temperature", "20 °C")}
    assert plant.quantities(E.A) == expected
    assert values(plant, "A", "size") == {'"DN50"'}
    assert values(plant, "B", "setpressure") == {'"150#"'}
    assert plant.noted("(Inlet temperature): the number has no unit")
    assert plant.noted("(Reach) has numbers with units, but was read as text because of “far”")
