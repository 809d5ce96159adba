import pytest

from plantledger.browse.text.wording import VERBS
from plantledger.model import SHIPPED
from tests.browse.visiting import Visit, load


def level(served, tree, under=None):
    found = served.client.get(f"/tree/{tree}", params={"under": under} if under else None).json()
    return {branch["label"]: branch["below"] for branch in found["branches"]}


def test_a_library_class(plant):
    page = Visit(plant, iri="lib:CentrifugalPump")
    assert "Supertypes Dynamic pump arranged individual" in page.text("hierarchy"), "it has parts"
    assert "Rotating equipment Pump thing Equipment" in page.text("hierarchy")
    assert "Subtypes Model CP-80 " in page.text("hierarchy")
    assert page.text("hierarchy").endswith(
        "Disjoint with abstract object Diaphragm pump Valve Vessel"
    )
    assert "Rated flow Volume flow rate any from Pump" in page.text("attributes")
    assert "Every member has some Impeller" in page.text("rules")
    assert "P-101 P-102 P-201" in page.text("members")


def test_an_entity_has_its_own_and_inherited_attributes(plant):
    page = Visit(plant, iri="dm:Participation")
    attributes = page.text("attributes")
    assert "whole activity exactly 1 part" in attributes, "the redeclared type wins"
    assert "part possible individual exactly 1 from composition of individual" in attributes
    assert "id text 0 to 1 from thing" in attributes
    assert "No two instances of thing may have the same id" in page.text("rules")
    disjoint = page.text("hierarchy").partition("Disjoint with")[2]
    assert "temporal whole part" in disjoint
    assert "approval" in disjoint
    assert "composition of individual" not in disjoint


def test_only_the_abstract_entity_itself_is_said_to_be(plant):
    assert "Nothing is only a thing" in Visit(plant, iri="dm:Thing").text("rules")
    assert "Nothing is only a" not in Visit(plant, iri="dm:Event").text("rules")


@pytest.mark.slow
def test_a_loaded_shape_shows_on_its_class(odd):
    page = Visit(odd, iri="bad:Pump")
    assert "label at least 1" in page.text("attributes")
    assert "A pump needs a tag number." in page.text("rules")


@pytest.mark.slow
def test_a_class_with_attributes_lists_the_allowed_values(odd):
    load(odd.store, SHIPPED / "data" / "models" / "classes-with-attributes.ttl")
    attributes = Visit(odd, iri="cat:SpiralWoundGasket").text("attributes")
    assert "filler graphite or PTFE any thickness 0.5 to 7.2 mm any from Gasket" in attributes
    assert "characterized class" in Visit(odd, iri="cls:ClassificationAttribute").text("attributes")


def test_the_model_has_all_entities_by_subject_area(plant):
    areas = plant.client.get("/tree/model").json()
    assert (len(areas), sum(map(len, areas.values()))) == (29, 201)
    assert Visit(plant, "/tree/model").text().count("Things 2 abstract object") == 1
    assert set(level(plant, "classes", "dm:Thing")) == {"abstract object", "possible individual"}


def test_every_relationship_has_a_verb(plant):
    properties = plant.values("SELECT DISTINCT ?p { ?entity pl:directProperty ?p }")
    assert {f"<{iri}>" for iri in properties} == set(VERBS)


@pytest.mark.parametrize(
    ("tree", "under", "expected"),
    [
        ("plant", None, {"Methanol recovery plant": 43, "Pump SN-4471": 1}),
        ("plant", "plant:Works", {"U-100": 22, "U-200": 13, "U-300": 5}),
        ("plant", "plant:PS-101", {"M-101": 0, "P-101": 0}),
        ("plant", "plant:P-101", {}),
        (
            "library",
            "lib:Pump",
            {"Diaphragm pump": 0, "Dynamic pump": 3, "High-pressure pump": 0, "Leaking pump": 0},
        ),
        ("library", "lib:DynamicPump", {"Centrifugal pump": 2}),
    ],
)
def test_a_tree_gives_one_level(plant, tree, under, expected):
    assert level(plant, tree, under) == expected


def test_the_library_starts_at_its_own_roots(plant):
    roots = level(plant, "library")
    assert next(iter(roots)) == "Equipment"
    assert not {"Pump", "thing", "16 barg", "16"} & set(roots)


def test_an_equivalent_class_is_neither_above_nor_below(odd):
    assert level(odd, "library", ":Box") == {":Fridge": 0}
    hierarchy = Visit(odd, iri=":Icebox").text("hierarchy")
    assert hierarchy.endswith("Equivalent to :Fridge Supertypes :Box")


def test_cycles_do_not_hide_their_members(odd):
    assert set(level(odd, "library", "http://e/Bird")) == {":Egg", ":Hen"}
    assert {":ring-a", ":ring-b"} <= set(level(odd, "plant"))


def test_a_defined_class_reads_as_text(plant):
    page = Visit(plant, iri="lib:HighPressurePump")
    assert "has some xsd:double ≥ 1.5e6" in page.text("rules")
    assert "P-101 P-102" in page.text("members")
    assert "P-201" not in page.text("members")


def test_an_unsatisfiable_class_says_why(odd, tmp_path):
    file = tmp_path / "empty.ttl"
    file.write_text("""
        @prefix u: <http://e/u/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
        @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
        u:Valve owl:disjointWith u:Pump . u:Both rdfs:subClassOf u:Pump, u:Valve .
        u:Skid rdfs:subClassOf [ owl:onProperty u:part ; owl:someValuesFrom u:Both ] .
    """)
    load(odd.store, file)
    findings = Visit(odd, iri="u:Skid").text("findings")
    assert (
        "u:Skid rdfs:subClassOf [ owl:onProperty u:part ; owl:someValuesFrom u:Both ]" in findings
    )
    assert "u:Valve owl:disjointWith u:Pump" in findings
    assert "why?" in findings
