"""Synonyms, level mistakes and the published ontologies, on one running store."""

import pyoxigraph as ox
import pytest

from plantledger import model
from plantledger.rdf.terms import PREFIXES
from tests.web.server import serving

DECLARED = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in PREFIXES.items())
PART8 = "http://standards.iso.org/iso/ts/15926/-8/ed-1/tech/reference-data/data-model#"
IN_DM = (
    DECLARED
    + """
    :pump a dm:PhysicalObject . :job a dm:Activity .
    :c a dm:DirectConnection ; dm:hasSide1 :pump ; dm:hasSide2 :job .
    :Labelled sh:targetClass ompek:physical_object ;
        sh:property [ sh:path rdfs:label ; sh:minCount 1 ; sh:message "Label it." ] .
    :rule pl:construct "CONSTRUCT { ?x a <urn:Busy> } WHERE { ?x a ompek:activity }" .
"""
)
IN_OMPEK = (
    DECLARED
    + """
    :Shaft a ompek:class_of_feature .
    :Fit a ompek:class_of_direct_connection ;
        ompek:class_of_side_1 :Shaft ; ompek:class_of_side_2 :Shaft .
    :day a ompek:representation_of_Gregorian_date_and_UTC_time ; ompek:year 2002 ; ompek:month 13 .
    ompek:activity rdfs:subClassOf :Work .
    [] a owl:AllDisjointClasses ; owl:members (ompek:class_of_feature ompek:stream) .
    :Keyway a ompek:class_of_feature .
    :wrong a ompek:classification ; ompek:classified :Keyway ; ompek:classifier :Shaft .
    :spare a dm:Event ; ompek:specialization :Shaft .
    :mine a owl:Ontology ; owl:imports <urn:plantledger:ontology:proc:1>, <http://ompek.org> .
    <http://voc.example/voc#Pump> a owl:Class ; rdfs:subClassOf [ owl:onProperty :has ] .
    [] a owl:AllDisjointClasses ; owl:members (:Other <http://voc.example/voc#Pump>) .
    :member a <http://voc.example/voc#Pump> .
"""
)
ASKED = [
    ":pump a ompek:physical_object",
    f":pump a <{PART8}PossibleIndividual>",
    ":c a ompek:direct_connection ; ompek:side_1 :pump",
    ":c (ompek:side_1|ompek:side_2)+ :job",
    "VALUES ?class { ompek:activity } :job a ?class",
    "?class rdfs:subClassOf ompek:event FILTER (?class = ompek:point_in_time)",
    "ompek:activity a owl:Class ; skos:definition ?text",
    ":job a <urn:Busy>",
]
TYPES = "SELECT ?class { :pump a ?class } ORDER BY ?class"


@pytest.fixture(scope="module")
def earlier():
    """What the store answered while it was being filled."""
    return {}


@pytest.fixture(scope="module")
def served(tmp_path_factory, earlier):
    with serving(tmp_path_factory.mktemp("names") / "s", base="http://voc.example/") as served:
        earlier["empty"] = served.ask("ompek:stream rdfs:subClassOf ompek:physical_object")
        served.load(IN_DM).raise_for_status()
        earlier["unanswered"] = [each for each in ASKED if not served.ask(each)]
        earlier["types"] = served.values(TYPES)
        earlier["summary"] = served.load(IN_OMPEK).raise_for_status().json()
        yield served


def test_synonyms_are_answered_whether_or_not_the_data_uses_them(served, earlier):
    assert earlier["empty"]
    assert earlier["unanswered"] == [each for each in ASKED if not served.ask(each)] == []
    assert earlier["types"] == served.values(TYPES)
    assert not served.ask(":job a ompek:physical_object")
    assert not served.ask(":pump a ompek:physical_object", infer="false")


def test_a_namespace_is_listed_and_exported_if_the_data_uses_it(served):
    namespaces = {each.partition("#")[0] + "#" for each in served.values(TYPES)}
    assert PREFIXES["ompek"] in namespaces
    assert PART8 not in namespaces
    exported = served.client.get("/data?inferred=true").raise_for_status().text
    assert "#type> <http://ompek.org#possible_individual>" in exported


def test_what_is_stated_with_synonyms_holds_in_dm(served):
    assert served.ask(":Fit dm:hasClassOfSide1 :Shaft . :job a :Work . :Keyway a :Shaft")


def test_each_mistake_is_one_finding(served, earlier):
    report = served.client.get("/validate", headers={"accept": "application/json"}).text
    for words in (
        "Label it.",
        "The month must be from 1 to 12",
        "Keyway is a class, and the members of Shaft are individuals: see the record wrong.",
        "did you mean classification?",
    ):
        assert words in report
    assert (earlier["summary"]["violations"], earlier["summary"]["contradictions"]) == (3, 0)


def test_an_import_of_ours_counts_as_loaded(served, earlier):
    assert not [note for note in earlier["summary"]["notes"] if "import" in note]
    assert served.ask("proc:Action rdfs:subClassOf dm:Activity")


def test_a_synonym_has_a_page_and_a_proof(served):
    page = served.client.get("/resource?iri=ompek:activity", headers={"accept": "text/html"})
    assert "job" in page.raise_for_status().text
    goal = {"s": "<http://e/job>", "p": "a", "o": "ompek:possible_individual"}
    assert served.client.get("/explain", params=goal).json()["rule"] == "synonym"


def test_a_hash_vocabulary_resolves_whole(served):
    turtle = served.client.get("/voc", headers={"accept": "text/turtle"}).raise_for_status().text
    for words in ("Pump", "onProperty", "AllDisjointClasses", "Other"):
        assert words in turtle
    assert "/member" not in turtle
    assert 'id="Pump"' in served.client.get("/voc", headers={"accept": "text/html"}).text
    assert served.client.get("/vo").status_code == 404


def test_the_ontologies_and_their_catalog_can_be_downloaded(served, earlier):
    listed = served.client.get("/ontologies").json()
    assert len(listed["ontologies"]) == len(set(model.published().values()))
    catalog = served.client.get(listed["catalog"]).text
    for each in listed["ontologies"]:
        assert f'name="{each["version"]}"' in catalog
        first = next(ox.parse(served.client.get(each["url"]).content, ox.RdfFormat.TURTLE))
        assert first.subject.value == each["iri"]
    assert "shapes/dm.ttl" in served.client.get("/ontologies", headers={"accept": "text/html"}).text
