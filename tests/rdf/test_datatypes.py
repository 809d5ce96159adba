"""The values of literals."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plantledger.rdf.datatypes import canonical, is_in, is_outside
from plantledger.rdf.terms import XSD, literal
from plantledger.reasoner.language.functions import same_value
from tests.reasoner.bench import triple


def term(text):
    return triple(f":s :p {text}")[2]


@pytest.mark.parametrize(
    ("left", "right", "same"),
    [
        ("7", "'+007'^^xsd:byte", True),
        ("7", "7.000", True),
        ("0", "-0.0", True),
        ("7", "7e0", False),
        ("7", "'7'", False),
        (f"1{'0' * 40}.1", f"1{'0' * 40}.2", False),
        ("'0.1'^^xsd:float", "'0.100000001'^^xsd:float", True),
        ("true", "'1'^^xsd:boolean", True),
        ("'a'", "'a'^^xsd:token", True),
        ("'a'@en", "'a@EN'^^rdf:PlainLiteral", True),
        ("'a'@en", "'a'", False),
        ("'0a'^^xsd:hexBinary", "'0A'^^xsd:hexBinary", True),
        ("'2020-01-01T01:00:00+01:00'^^xsd:dateTime", "'2019-12-31T24:00:00Z'^^xsd:dateTime", True),
        ("'2020-01-01T00:00:00'^^xsd:dateTime", "'2020-01-01T00:00:00Z'^^xsd:dateTime", False),
        ("'1'^^:unit", "'01'^^:unit", False),
    ],
)
def test_values_are_compared_as_owl_compares_them(left, right, same):
    assert same_value(term(left), term(right)) == same


@pytest.mark.parametrize(
    ("value", "datatype", "inside", "outside"),
    [
        ("127.0", "xsd:byte", True, False),
        ("128", "xsd:byte", False, True),
        ("1.5", "xsd:integer", False, True),
        ("1", "xsd:double", False, True),
        ("'x'^^xsd:integer", "xsd:integer", False, True),
        ("'a b'", "xsd:Name", False, True),
        ("'2021-02-30'^^xsd:date", "xsd:date", False, True),
        ("'a'@en", "rdfs:Literal", True, False),
        ("'1'^^:unit", "xsd:integer", False, False),
        ("1", ":unit", False, False),
        (":thing", "xsd:integer", False, False),
    ],
)
def test_a_value_is_in_a_datatype_or_outside_it_or_not_known(value, datatype, inside, outside):
    pair = term(value), term(datatype)
    assert (is_in(*pair), is_outside(*pair)) == (inside, outside)


@given(
    st.text("0123456789+-.:eETZ ", max_size=26) | st.datetimes().map(lambda t: f"{t:%FT%T}+14:00"),
    st.sampled_from(["decimal", "int", "double", "float", "dateTime", "date", "hexBinary"]),
)
def test_any_text_has_one_canonical_form_or_none(text, datatype):
    value = canonical(literal(text, XSD[datatype]))
    assert value is None or canonical(value) == value
