"""A thing has one label, class and set of values: on its page, in `state`, reports and handover."""

import pytest

from plantledger import reports
from tests.browse.visiting import Visit
from tests.lifecycle.plants import NAMES, TAG, has, quantified
from tests.web.server import serving

JSON = {"Accept": "application/json"}
KINDS = ("Record", "Short", "Template", "Text", "Picked", "Twice", "Undeclared", "Bare")
WITHDRAWN = ("Withdrawn", "WithdrawnTemplate")
DELETED = 'dm:hasRecordLogicallyDeleted "2020-01-01T00:00:00Z"^^xsd:dateTime'


def asks(kind):
    return f""":{kind} rdfs:label "{kind}" .
        [] cls:hasCharacterizedClass :Machine ; cls:hasAttributeDefinition :{kind} ."""


def template(kind, value, scale):
    return f""":by-{kind} a tpl:IndividualHasIndirectPropertyWithValue ; tpl:hasPossessor :p ;
        tpl:hasIndirectPropertyType :{kind} ; tpl:valPropertyValue {value} ;
        tpl:hasScale {scale} ."""


PLANT = f"""
    {"".join(map(asks, (*KINDS, *WITHDRAWN)))}
    :Pump a cls:ClassWithAttributes ; rdfs:subClassOf :Machine ;
        skos:prefLabel "pump" ; rdfs:label "Pumpe"@de .
    :p a {TAG}, :Pump, :Machine, :warm ; owl:sameAs :q ;
        skos:prefLabel "P-101" ; rdfs:label "Feed pump"@en ; ompek:assembly_of_individual :p .

    :Bar a dm:Scale ; skos:notation "bar" .
    {has("p", "Record", 1, "bar")}
    :Short a dm:ClassOfIndirectProperty .
    [] a :Short ; dm:hasPossessor :p ; dm:hasProperty [ pl:value 2 ; pl:scale :Bar ] .
    {template("Template", 3, ":Bar")}
    :p :Text "four" ; :Picked :five . :five rdfs:label "five" .
    {has("p", "Twice", 6, "bar")} {quantified("kilo", 600, "kPa")}
    [] a dm:PropertyQuantification, :scale-6b5061 ;
        dm:hasInput :p-Twice-value ; dm:hasResult :kilo-number .
    [] a :Undeclared ; dm:hasPossessor :p ; dm:hasProperty [ pl:value 7 ; pl:scale :Bar ] .
    {template("Bare", 8, ":Furlong")}
    {quantified("warm", 9, "K")}
    {has("p", "Withdrawn", 10, "bar")} :p-Withdrawn {DELETED} .
    {template("WithdrawnTemplate", 11, ":Bar")} :by-WithdrawnTemplate {DELETED} .
"""


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("agreement") / "store", workers=1) as served:
        served.load(NAMES + PLANT).raise_for_status()
        yield served


def get(served, path, **parameters):
    return served.client.get(path, params=parameters, headers=JSON).raise_for_status().json()


@pytest.mark.parametrize("iri", ["http://e/p", "http://e/q"])
def test_the_label_and_the_class(served, iri):
    page, state = get(served, "/resource", iri=iri), get(served, "/state", iri=iri)
    [group] = get(served, "/handover", only=iri)["classes"]
    [member] = group["members"]
    report = reports.as_json(served.store.findings())
    [reported] = {each["label"] for each in report["findings"] if each["focus"] == "http://e/p"}
    assert page["label"] == state["labels"][iri] == member["name"] == reported == "P-101"

    [specific] = (each["iri"] for each in state["classes"] if each["specific"])
    assert specific == group["iri"] == "http://e/Pump"
    assert {"http://e/Pump", "http://e/Machine"} & {*page["types"]} == {specific}
    assert state["labels"][specific] == group["name"] == "pump"


def test_the_values(served):
    stated = {
        each["kind"] and each["kind"].removeprefix("http://e/"): (each["value"], each["unit"])
        for each in get(served, "/state", iri="http://e/p")["properties"]
    }
    assert stated == {
        "Record": (1, "bar"),
        "Short": (2, "bar"),
        "Template": (3, "bar"),
        "Text": ("four", None),
        "Picked": ("http://e/five", None),
        "Twice": (600_000, "Pa"),
        "Undeclared": (7, "bar"),
        "Bare": (8, "http://e/Furlong"),
        None: (9, "K"),
    }

    [group] = get(served, "/handover")["classes"]
    assert {each["name"] for each in group["properties"] if each["given"]} == set(KINDS)
    assert [(each["name"], each["missing"]) for each in group["members"]] == [
        ("P-101", [*WITHDRAWN])
    ]

    card = Visit(served, iri="http://e/p").text("properties")
    assert card.removeprefix("Properties ").split(" record ") == [
        *("Bare 8 :Furlong", "Record 1 bar", "Short 2 bar", "Template 3 bar"),
        *("Twice 6 bar = 600 kPa", "Undeclared 7 bar", "Property 9 K record"),
    ]
    facts = get(served, "/resource", iri="http://e/p")["properties"]
    direct = {each["property"]: [fact["value"] for fact in each["facts"]] for each in facts}
    assert (direct["http://e/Text"], direct["http://e/Picked"]) == (['"four"'], ["http://e/five"])


def test_handover_finds_a_tag_by_any_of_its_labels(served):
    [group] = get(served, "/handover", only="feed pump")["classes"]
    assert [each["name"] for each in group["members"]] == ["P-101"]
