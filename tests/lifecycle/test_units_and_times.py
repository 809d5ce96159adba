"""The two small parsers: of units, and of dates."""

import csv
from datetime import UTC, datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plantledger.plant.lifecycle import functions, times
from plantledger.rdf.terms import XSD, lexical, literal
from plantledger.units import symbols
from plantledger.units.conversion import conversion


def in_si(number, unit):
    converts = functions.conversion(literal(unit))
    value = functions.in_si(literal(number, XSD.decimal), converts)
    return float(lexical(value)), lexical(functions.si_unit(converts))


@pytest.mark.parametrize(
    ("number", "units", "value", "unit"),
    [
        ("7", "bar|bara|BAR|bar (a)|bar abs|BarAbsolute", 700_000, "Pa"),
        ("0.7", "MPa|N/mm2|N/mm²|megapascal|Mega Pascal", 700_000, "Pa"),
        ("7", "barg|bar(g)|bar g|BARG|bar gauge|BarGauge", 801_325, "Pa"),
        ("100", "psig|PSIG|pound per square inch gauge", 790_800.7293168, "Pa"),
        ("-20", "kPag|kPa(g)|kilopascal gauge", 81_325, "Pa"),
        ("1", "kg/cm2g|kgf/cm² (g)", 199_391.5, "Pa"),
        ("-40", "°C|degC|deg. C|℃|ºC|°F|DEGREE FAHRENHEIT|degrees Celsius", 233.15, "K"),
        ("9", "deltaF|°R", 5, "K"),
        ("1", "W/(m².°C)|W/m2K|W/m2/K|W m-2 K-1", 1, "W/(m2.K)"),
        ("36", "m3/h|m³/h|m^3/hr|M3/H|cubic metres per hour|MetreCubedPerHour", 0.01, "m3/s"),
        ("60", "gpm|gal[US]/min|US gallon per minute", 0.003785411784, "m3/s"),
        ("1", "bbl", 0.158987294928, "m3"),
        ("3000", "rpm|1/min|min-1|ReciprocalMinute", 50, "1/s"),
        ("1", "MW|1000 kW", 1e6, "W"),
        ("1", "mW", 1e-3, "W"),
        ("2", "cP|mPa.s|mPa·s|mPas", 0.002, "Pa.s"),
        ("5", "%|percent", 0.05, "1"),
    ],
)
def test_a_number_in_si(number, units, value, unit):
    for each in units.split("|"):
        assert in_si(number, each) == (pytest.approx(value, rel=1e-12), unit), each


def test_equal_values_give_the_same_double():
    assert in_si("1.1", "bar") == in_si("0.11", "MPa") == in_si("110", "kPa")
    assert in_si("-459.67", "°F") == (0, "K")


@pytest.mark.parametrize(
    "unit",
    [
        *("C", "F", "Nm3/h", "Sm³/d", "s m3/h", "gal", "ton", "mw", "kg/cm2", "ft.lb", "ms-1"),
        *("MBtu", "dB", "EUR", "", "per", "m/", "barg/s", "kgg", "9**9**9", "1/30 m/m", "m." * 99),
    ],
)
def test_no_guess(unit):
    assert conversion(unit) is None


def test_pint_has_every_unit_that_is_listed():
    assert [each for each in (*symbols._SYMBOLS, *symbols._NAMES) if not conversion(each)] == []


@given(st.lists(st.sampled_from([*"mgs/()23-. °C1", "bar", "per ", " squared", "kg"])).map("".join))
def test_any_text_is_a_unit_or_unknown(text):
    known = conversion(text)
    assert known is None or known.factor > 0


def test_the_symbols_and_names_of_cfihos_agree(testdata):
    [file] = (testdata / "cfihos").glob("* unit of measure v*.csv")
    with file.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        rows = [
            (r["unit of measure symbol"], r["unit of measure name"]) for r in csv.DictReader(lines)
        ]
    both = [(symbol, name) for symbol, name in rows if conversion(symbol) and conversion(name)]
    assert len(both) > 600
    # That one's name says square metre.
    assert [symbol for symbol, name in both if conversion(symbol) != conversion(name)] == [
        "Pa.s.m3/kg"
    ]


@pytest.mark.parametrize("number", ["NaN", "INF", "1e999", "ten", "1_0"])
def test_what_is_no_finite_number_has_no_value(number):
    assert functions.in_si(literal(number, XSD.double), functions.conversion(literal("m"))) is None


@given(st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1)), st.integers(-840, 840))
def test_a_time_in_any_zone_is_read_as_python_reads_it(moment, minutes):
    zoned = moment.replace(tzinfo=timezone(timedelta(minutes=minutes)))
    instant = times.start_of(literal(zoned.isoformat(), XSD.dateTime))
    assert datetime.fromisoformat(lexical(instant)) == zoned.astimezone(UTC)
    assert lexical(instant).endswith("Z")


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("2020", "2020-01-01T00:00", "2020-12-31T23:59:59.999999"),
        ("2020-02", "2020-02-01T00:00", "2020-02-29T23:59:59.999999"),
        ("2020-02-01-05:00", "2020-02-01T05:00", "2020-02-02T04:59:59.999999"),
        ("2020-12-31T24:00:00", "2021-01-01T00:00", "2021-01-01T00:00"),
        ("2016-12-31T23:59:60Z", "2016-12-31T23:59:59.999999", "2016-12-31T23:59:59.999999"),
        ("9999-12-31", "9999-12-31T00:00", "9999-12-31T23:59:59.999999"),
    ],
)
def test_a_date_has_a_length(text, first, last):
    assert times.span(text) == (datetime.fromisoformat(first), datetime.fromisoformat(last))
