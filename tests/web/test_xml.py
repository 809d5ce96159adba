"""A result in XML reads back as it was, or is refused by the term that XML cannot hold."""

import io

import pyoxigraph as ox
import pytest
import rdflib
from hypothesis import given, settings
from hypothesis import strategies as st

from plantledger.sparql.results import xml_output
from tests.web.server import problem

SUBJECT, LABEL = ox.NamedNode("http://e/s"), ox.NamedNode("http://e/label")


@pytest.mark.parametrize(
    ("query", "named"),
    [
        (r'SELECT ("a\u0001<b" AS ?x) {}', r'literal "a\u0001<b"'),
        (r'CONSTRUCT { :s :p "\uFFFF"@en } {}', r'literal "\uFFFF"'),
        ("CONSTRUCT { :s :1 :o } {}", "predicate <http://e/1>"),
        ("CONSTRUCT { :s :p 1 ; rdf:li 2 ; :q 3 } {}", "syntax-ns#li>"),
        ("CONSTRUCT { :s <http://www.w3.org/2000/xmlns/a> 1 } {}", "/xmlns/a>"),
    ],
)
def test_what_xml_cannot_hold_is_named(pumps, query, named):
    refusal = problem(pumps.query(query, format="xml"), 406, "unsupported-format")
    assert refusal["message"].endswith(named)
    assert "another format" in refusal["hint"]
    assert pumps.query(query).status_code == 200


def test_a_class_needs_no_xml_name(pumps):
    xml = pumps.query("CONSTRUCT { :s a :42 ; :p 1 . [] a :43 } {}", format="xml").text
    classes = rdflib.Graph().parse(data=xml, format="xml").objects(None, rdflib.RDF.type)
    assert sorted(map(str, classes)) == ["http://e/42", "http://e/43"]


def test_line_ends_survive(pumps):
    xml = pumps.query(r'SELECT ("a\r\nb" AS ?x) {}', format="xml").content
    assert [str(x) for (x,) in rdflib.query.Result.parse(io.BytesIO(xml))] == ["a\r\nb"]


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(7900, 8200), st.text("a<>&\r\n\t\x01\uffff\ufffd\uf900", max_size=6))
def test_it_is_the_same_wherever_a_chunk_ends(padding, text):
    texts, output = {"x" * padding, f"a{text}"}, io.BytesIO()
    triples = [ox.Triple(SUBJECT, LABEL, ox.Literal(each)) for each in sorted(texts, reverse=True)]
    if {"\x01", "\uffff"} & set(text):
        with pytest.raises(xml_output.UnfitForXmlError) as error:
            xml_output.write_triples(triples, output)
        assert error.value.message.endswith(str(triples[1].object))
    else:
        xml_output.write_triples(triples, output)
        graph = rdflib.Graph().parse(data=output.getvalue(), format="xml")
        assert set(map(str, graph.objects())) == texts
