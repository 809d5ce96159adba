"""A unit means the same to the readers as to the conversion, and keeps its IRI."""

import csv
import hashlib

import pytest

from plantledger.rdf.terms import DM, RDF
from plantledger.units import dimensions
from plantledger.units.conversion import conversion
from plantledger.units.keys import common_symbol, unit_key
from tests.readers.reading import E, read

# The last step of the IRI that stores hold for each of these units.
STEPS = {
    "kW": "kW|KW|kw|Kilowatt|kilo watt",
    "MW": "MW|Megawatt",
    "mW": "mW",
    "MPA": "MPA",
    "KWH": "KWH",
    "T": "T",
    "mm": "MM|Mm|Millimètre",
    "m3/h": "m³/h|M3/H|m^3/hr|MetreCubedPerHour",
    "barg": "bar(g)|BARG|bar g|BarGauge",
    "kPag": "kPa (g)|KPAG",
    "degC": "°C|ºC|℃|deg. C|DegreeCelsius",
    "in": '"|\u2033|Inch',
    "L/min": "l/min|L/MIN",
}


def iri_step(unit):
    return unit_key(common_symbol(unit) or unit)


@pytest.mark.parametrize(("step", "units"), STEPS.items())
def test_the_iri_of_a_unit_never_changes(step, units):
    assert {iri_step(unit) for unit in units.split("|")} == {step}


def test_the_iris_of_the_cfihos_units_never_change(testdata):
    [file] = (testdata / "cfihos").glob("* unit of measure v2.0.csv")
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        units = [cell for row in csv.reader(lines) for cell in row[2:4]]
    steps = "\n".join(iri_step(each) for unit in units for each in (unit, unit.upper()))
    assert hashlib.sha256(steps.encode()).hexdigest()[:16] == "024cbf64080c2d59"


@pytest.mark.parametrize("unit", ["KW", "MM", "PA", "MBAR", "L/S", "M/S", "KPAG", "1/MIN", '"'])
def test_a_variant_converts_as_the_symbol_that_the_readers_take_it_for(unit):
    assert conversion(unit) == conversion(common_symbol(unit)) is not None


@pytest.mark.parametrize("unit", ["kWh", "kVA", "t/h", "kg/hr", "m3/hr"])
def test_capitals_convert_as_the_symbol_does(unit):
    assert conversion(unit.upper()) == conversion(unit) is not None


def test_a_symbol_that_is_right_as_written_is_no_variant():
    assert conversion("Mm").factor == 10**6


@pytest.mark.parametrize(("notation", "written"), [("KW", "kW"), ("kW", "KW"), ("kVA", "KVA")])
def test_a_list_finds_the_library_scale_whichever_has_the_variant(tmp_path, notation, written):
    library, tags = tmp_path / "library.ttl", tmp_path / "tags.csv"
    library.write_text(
        f'{E.u1} a {DM.Scale} ; <http://www.w3.org/2004/02/skos/core#notation> "{notation}" .'
    )
    tags.write_text(f"Tag,Power [{written}]\nP-101,55\n")
    found = read(library, tags)
    assert found.subjects(RDF.type, DM.Scale) == {E.u1}
    assert found.subjects(RDF.type, E.u1)


@pytest.mark.parametrize("unit", ["° Celsius", "°Celsius", "deg. Celsius", "Degrees C"])
def test_a_degree_may_be_written_before_the_name_of_its_scale(unit):
    assert conversion(unit) == conversion("°C")


def test_a_property_space_allows_the_units_of_its_dimensions():
    assert dimensions.of_space("PRESS") == {dimensions.of_unit("barg")} == {"Pa"}
    assert dimensions.of_space("Angular velocity") == {"1/s", "rad/s"}
    assert dimensions.of_space("ECURR;TIME") == {"A", "s"}
    assert not dimensions.of_space("COUNT")
    assert not dimensions.of_space("SURFAC;SOUND")
