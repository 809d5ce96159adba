"""The sesame: predicates, which give the nearest named classes and properties."""

import shutil

import pytest

from plantledger.errors import InputError
from tests.store.stores import ask, held, load, select

DATA = """
:Centrifugal rdfs:subClassOf :Dynamic, :Equipment, [ rdfs:subClassOf :Rotating ] .
:Dynamic rdfs:subClassOf :Pump . :Pump rdfs:subClassOf :Equipment ; owl:equivalentClass :Pumpe .
:Equipment a owl:Class .
:p1 a :Centrifugal, :Equipment . :p2 a :Pump .
:feeds rdfs:subPropertyOf :supplies, :touches . :supplies rdfs:subPropertyOf :touches .
:g { :p3 a :Dynamic, :Equipment }
"""


@pytest.fixture(scope="module")
def store(empty_store, tmp_path_factory):
    with held(shutil.copytree(empty_store, tmp_path_factory.mktemp("direct") / "s")) as store:
        load(store, DATA)
        load(store, ":p2 a :Dynamic .")
        yield store


def found(store, pattern, **options):
    rows = select(store, f"SELECT ?x {{ {pattern} }}", **options)
    return " ".join(x.removeprefix("<http://e/").removesuffix(">") for (x,) in rows)


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        (":p1 sesame:directType ?x", "Centrifugal"),
        ("?x sesame:directType :Dynamic", "p2 p3"),
        ("?x sesame:directType :Equipment", ""),
        (":unknown sesame:directType ?x", ""),
        ("?p a :Pump ; sesame:directType ?x", "Centrifugal Dynamic Dynamic"),
        ("?p sesame:directType ?x FILTER (STR(?p) = 'http://e/p1')", "Centrifugal"),
        (":Centrifugal sesame:directSubClassOf ?x", "Dynamic Rotating"),
        (":Dynamic sesame:directSubClassOf ?x", "Pump Pumpe"),
        ("?x sesame:directSubClassOf :Equipment", "Pump Pumpe"),
        ("?x sesame:directSubClassOf ?x", ""),
        ("?x sesame:directSubClassOf+ :Pump", "Centrifugal Dynamic"),
        (":feeds sesame:directSubPropertyOf ?x", "supplies"),
        ("?x a :Pump FILTER NOT EXISTS { ?x sesame:directType :Dynamic }", "p1"),
        ("GRAPH :g { :p3 sesame:directType ?x }", "Dynamic Equipment"),
    ],
)
def test_the_nearest(store, pattern, expected):
    assert found(store, pattern) == expected


def test_at_a_past_commit(store):
    assert found(store, ":p2 sesame:directType ?x", at=1) == "Pump Pumpe"


def test_without_inference_the_stated_hierarchy_is_followed(store):
    assert found(store, ":p1 sesame:directType ?x", infer=False) == "Centrifugal"
    assert found(store, ":Centrifugal sesame:directSubClassOf ?x", infer=False) == "Dynamic"


def test_where_they_cannot_be_answered_it_is_an_error(store):
    with pytest.raises(InputError, match="sesame:directType cannot be asked of a GRAPH"):
        ask(store, "GRAPH ?g { ?x sesame:directType ?c }")
    with pytest.raises(InputError, match="cannot answer sesame:directSubClassOf"):
        ask(store, "?x sesame:directSubClassOf* ?c", engine="reference")
