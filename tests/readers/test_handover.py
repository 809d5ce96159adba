"""The walk-through of docs/handover.md, with a small library, by command and over HTTP."""

import csv
import io
import json

import pytest

from plantledger.plant.handover import percent
from tests.command import run
from tests.readers.reading import CFIHOS, SAMPLES, E
from tests.web.server import serving

FILES = [*CFIHOS.iterdir(), SAMPLES / "condensate.xml", SAMPLES / "tags.csv"]
# A class list whose superclass has the name of a class that a drawing cites.
NAMESAKES = {
    "classes.csv": b"Name,Superclass\nsilo,bin",
    "bin.xml": b'<PlantModel><Equipment ComponentClass="Bin" ComponentClassURI="urn:bin"/>'
    b"</PlantModel>",
}
MORE = """
    PREFIX c: <urn:plantledger:cfihos:CFIHOS->
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
    PREFIX tpl: <http://data.posccaesar.org/tpl/>
    :X a <http://data.posccaesar.org/rdl/RDS416834> ; rdfs:label "=<b>X</b>" ;
        c:40000901 c:60000911 ; c:40000905 "maybe" ; c:40000902 "TBD" ; c:40000904 "by vendor" .
    [] a tpl:IndividualHasIndirectPropertyWithValue ; tpl:hasPossessor :X ; tpl:valPropertyValue 9 ;
        tpl:hasIndirectPropertyType <http://data.posccaesar.org/rdl/RDS900001> .
"""


def upload(served):
    files = [("file", (path.name, path.read_bytes())) for path in FILES]
    files += [("file", each) for each in NAMESAKES.items()]
    return served.client.post("/data", params={"base": E.iri}, files=files).raise_for_status()


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("handover") / "store") as served:
        upload(served)
        assert served.store.findings().conforms
        served.load(MORE).raise_for_status()
        yield served


@pytest.fixture(scope="module")
def classes(served):
    report = served.client.get("/handover").json()
    return {(each["name"], each["kind"]): each for each in report["classes"]}


def member(group, name):
    return next(each for each in group["members"] if each["name"] == name)


def test_the_drawing_and_the_list_describe_the_same_things(served):
    query = (SAMPLES / "pumps-on-the-tank.rq").read_text("utf-8")
    assert served.values(query) == ["P-411A", "1184", "P-411B", "008"]


def test_loading_again_changes_nothing(served):
    head = served.store.head()
    upload(served)
    assert served.store.head() == head


def test_a_tag_is_asked_for_the_properties_of_its_class_and_superclasses(classes):
    pumps = classes["centrifugal pump", "tag"]
    assert member(pumps, "P-411A")["missing"] == ["immersed"]
    assert member(pumps, "P-411B")["missing"] == ["immersed", "rated speed"]
    assert (pumps["given"], pumps["expected"], pumps["percent_complete"]) == (10, 15, 66.7)
    assert ("pump", "tag") not in classes


def test_an_item_is_asked_for_those_of_its_equipment_class(classes):
    items = classes["centrifugal pump", "item"]
    assert [(each["name"], each["missing"]) for each in items["members"]] == [
        (serial, ["dry weight"]) for serial in ("007", "008", "1184")
    ]


def test_values_off_their_pick_list_are_named(classes):
    assert member(classes["centrifugal pump", "tag"], "P-411B")["off_list"] == [
        {"property": "driver type", "value": "elec. motor", "nearest": "electric motor"}
    ]
    assert classes["electric motor", "tag"]["percent_off_list"] == 50


def test_classes_and_values_count_under_their_posc_caesar_names(classes):
    found = member(classes["centrifugal pump", "tag"], "=<b>X</b>")
    assert found["missing"] == ["driver type", "rated speed"]
    assert [off["value"] for off in found["off_list"]] == ["maybe"]


def test_the_command_works_through_the_service(served, capfd):
    store = "--store", served.store.folder.path
    text = run(capfd, "handover", *store).out
    assert "10 of 15  66.7 %" in text
    assert "  missing: immersed; rated speed\n" in text
    [only] = json.loads(run(capfd, "handover", "p-411b", "--format", "json", *store).out)["classes"]
    assert [each["name"] for each in only["members"]] == ["P-411B"]
    refused = run(capfd, "handover", "centrifugal pumps", *store)
    assert refused.status == 2
    assert "did you mean “centrifugal pump”?" in refused.err


def test_the_page_and_the_download_keep_text_as_text(served):
    html = {"Accept": "text/html"}
    assert "66.7&nbsp;%" in served.client.get("/handover", headers=html).text
    page = served.client.get("/handover", params={"only": "centrifugal pump"}, headers=html).text
    assert "immersed; rated speed" in page
    assert "=&lt;b&gt;X&lt;/b&gt;" in page
    download = served.client.get("/handover", params={"format": "csv"}).content
    rows = csv.DictReader(io.StringIO(download.decode("utf-8-sig")))
    assert {(row["Name"], row["Property"], row["Problem"]) for row in rows} > {
        ("'=<b>X</b>", "immersed", "off the pick list"),
        ("P-411B", "rated speed", "missing"),
        ("L-4101", "", "no class"),
    }


def test_a_store_without_a_library_says_what_to_load(folder, capfd):
    outcome = run(capfd, "handover", "--store", folder)
    assert outcome.status == 0
    assert "load CFIHOS" in outcome.err


def test_only_all_is_a_hundred_percent():
    assert [percent(n, 10_000) for n in (0, 1, 9_999, 10_000)] == [0, 0.1, 99.9, 100]
