"""What a drawing's pressures are measured from, and which of its names are tags."""

import pytest

import plantledger
from plantledger.rdf.terms import DM, RDF, RDFS
from plantledger.readers.plant.names import words
from tests.readers.reading import E, read


def item(element, id, name="", *inside, kind="", **generic):
    attributes = "".join(f'<GenericAttribute Name="{n}" Value="{v}"/>' for n, v in generic.items())
    return (
        f'<{element} ID="{id}" TagName="{name}" ComponentClass="{kind or element}">'
        f"{''.join(inside)}<GenericAttributes>{attributes}</GenericAttributes></{element}>"
    )


def line(name, *components, **generic):
    segment = item("PipingNetworkSegment", f"s{name}{generic}", "", *components)
    return item("PipingNetworkSystem", f"l{name}{generic}", name, segment, **generic)


def valve(id, name, *inside):
    return item("PipingComponent", id, name, *inside, kind="BallValve")


def function(id, name, *inside):
    return item("ProcessInstrumentationFunction", id, name, *inside, kind="Indication")


def drawing(*items, title="A"):
    return f'<PlantModel><Drawing Name="{title}"/>{"".join(items)}</PlantModel>'


def members(plant, label):
    [kind] = plant.subjects(RDFS.label, f'"{label}"') & plant.subjects(
        RDF.type, DM.ClassOfIndividual
    )
    return plant.subjects(RDF.type, kind)


@pytest.fixture
def drawn(file):
    return lambda *texts: read(*(file(f"{n}.xml", t) for n, t in enumerate(texts)), base=E.iri)


def test_the_type_of_an_attribute_completes_its_unit(drawn):
    cases = [
        ("LowerLimitDesignPressure", 'Units="Bar" UnitsURI="urn:bar"', "barg"),
        ("UpperLimitDesignPressure", 'Units="Kilopascal"', "kPag"),
        ("DesignOutletPressure", 'Units="PoundForcePerInchSquared"', "psig"),
        ("SetPressureHigh", 'Units="Megapascal"', "MPa(g)"),
        ("SetPressureLow", 'Units="Millibar"', "mbar(g)"),
        ("SetPressureLow", 'Units="barg"', "barg"),
        ("SetPressureLow", 'Units="BarAbsolute"', "bara"),
        ("SetPressureLow", 'Units="kg/cm2"', "kg/cm2(g)"),
        ("Druck", 'Units="Bar" AttributeURI="http://x/rdl/RDS1470835011"', "barg"),
        ("DifferentialPressure", 'Units="Bar"', "bar"),
        ("DesignDifferentialPressure", 'Units="barg"', "bar"),
        ("UpperLimitAllowableDesignPressureDrop", 'Units="kPa(g)"', "kPa"),
        ("TestPressure", 'Units="Bar" Type="PressureGauge"', "barg"),
        ("VapourPressure", 'Units="Bar" Type="PressureAbsolute"', "bar"),
        ("OperatingPressure", 'Units="Bar"', "bar"),
        ("DesignPressureHead", 'Units="Metre"', "m"),
        ("OperatingTemperature", 'Units="C"', "°C"),
        ("TemperatureRise", 'Units="DegreeCelsius"', "deltaC"),
    ]
    attribute = '<GenericAttributes><GenericAttribute Name="{}" Value="2" {}/></GenericAttributes>'
    tanks = (item("Equipment", n, f"T-{n}", attribute.format(*c)) for n, c in enumerate(cases))
    plant = drawn(drawing(*tanks))
    assert [plant.quantities(E[f"T-{n}"]) for n in range(len(cases))] == [
        {(words(name), f"2 {unit}")} for name, _, unit in cases
    ]
    assert not any(value == "<urn:bar>" for _, _, value in plant.triples)
    assert plant.noted("nothing says whether “OperatingPressure” is gauge")
    assert plant.noted("“SetPressureLow” is of the type gauge, but was read in “BarAbsolute”")
    assert plant.noted("“DesignDifferentialPressure” is a difference")
    assert not plant.noted("VapourPressure")


@pytest.mark.parametrize("name", ["C1", "B001", "7", "Valve", "VALVE_12", "Kugelhahn2", "V-1XX"])
@pytest.mark.parametrize("sheets", [1, 2])
def test_a_local_name_goes_after_that_of_its_whole(drawn, name, sheets):
    lines = [line(f"L-{n}", valve(f"v{n}", name, item("Equipment", f"m{n}", "M001"))) for n in "12"]
    plant = drawn(*map(drawing, lines)) if sheets == 2 else drawn(drawing(*lines))
    valves = {E[f"L-{n}-{name.upper()}"] for n in "12"}
    assert members(plant, "ball valve") == valves
    assert members(plant, "equipment") == {f"{each[:-1]}-M001>" for each in valves}
    assert plant.noted(f"“{name}” is only a local name")


def test_a_tag_is_one_thing_in_all_drawings_and_lists(file):
    shared = item("Equipment", "p", "P1"), item("Equipment", "f", "FLARE"), function("i", "PI-4")
    paths = [
        file(f"{n}.xml", drawing(*shared, line(f"L-{n}", valve("v", "HV-413")), title=n))
        for n in "12"
    ]
    plant = read(*paths, file("a.csv", "Tag,Class\nP1,x\nFLARE,x\nPI-4,x\nHV-413,x"), base=E.iri)
    in_drawings = [members(plant, kind) for kind in ("equipment", "indication", "ball valve")]
    assert set().union(*in_drawings) == members(plant, "x")


def test_no_name_joins_the_parts_of_two_wholes_in_silence(drawn):
    def sheet(n):
        pump = item("Equipment", "p", f"P-{n}", item("Equipment", "m", "M-01", kind="Motor"))
        unnumbered = item("Equipment", "t", "T-XXX", kind="Tank")
        return drawing(pump, unnumbered, line(f"L-{n}", valve("v", "HV-413")))

    plant = drawn(sheet(1), sheet(2))
    assert members(plant, "motor") == {E["M-01"], E["P-2-M-01"]}
    assert len(members(plant, "tank")) == 2
    assert plant.noted("“HV-413” is on another line or equipment in another drawing, and was read")


def test_a_name_on_two_valves_of_a_drawing_is_no_tag(drawn):
    plant = drawn(drawing(line("L-1", valve("a", "HV-413")), line("L-2", valve("b", "HV-413"))))
    assert members(plant, "ball valve") == {E["L-1-HV-413"], E["L-2-HV-413"]}
    assert plant.noted("names several things in this drawing")


def test_equipment_may_be_drawn_twice(drawn):
    twice = [item("Equipment", f"{name}{n}", name) for name in ("E-101", "M001") for n in "ab"]
    plant = drawn(drawing(*twice))
    assert len(members(plant, "equipment") - {E["E-101"]}) == 2
    assert plant.noted("read as one thing the items tagged “E-101”")


def test_a_function_takes_the_number_of_its_loop(drawn):
    loop = item("InstrumentationLoopFunction", "l", "4712.01")
    member = function("a", "PI", '<Association Type="is a part of" ItemID="l"/>')
    items = loop, member, function("b", "PI"), function("c", "PI")
    found = members(drawn(drawing(*items), drawing(*items, title="B")), "indication")
    assert len(found - {E["PI4712.01"]}) == len(found) - 1 == 4


def test_lines_may_be_numbered_within_each_fluid(drawn):
    lines = (line(number, FluidCode=fluid) for number in ("01", "4711") for fluid in ("CW", "LS"))
    expected = {E[name] for name in ("CW-01", "LS-01", "CW-4711", "LS-4711")}
    assert members(drawn(drawing(*lines)), "piping network system") == expected


def test_a_short_persistent_id_holds_within_its_context(drawn):
    handle = '<PersistentID Identifier="47B" Context="{}"/>'.format
    plant = drawn(*(drawing(item("Equipment", "e", "", handle(sheet))) for sheet in "AB"))
    assert members(plant, "equipment") == {E["id/A/47B"], E["id/B/47B"]}


def test_a_short_tag_stays_with_the_line_that_had_it_first(drawn, file, tmp_path):
    first, second = (drawing(line(f"L-{n}", valve("v", "V-001"))) for n in "12")
    valves = {E["V-001"], E["L-2-V-001"]}
    assert members(drawn(first, second, first), "ball valve") == valves
    with plantledger.open(tmp_path / "store") as store:
        for text in first, second, first, second:
            store.load(file("a.xml", text), base=E.iri)
        rows = store.query(f"SELECT ?v {{ ?v a {E['class/ballvalve']} }}")
        assert {f"<{row[0]}>" for row in rows} == valves
