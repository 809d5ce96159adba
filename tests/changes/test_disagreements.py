import openpyxl
import pytest

import plantledger
from plantledger.plant.disagreements.conflicts import Statement, into_sides
from plantledger.plant.disagreements.measures import Measure, Rounded
from plantledger.plant.disagreements.suggestions import TagIndex

REGISTER = """Tag,Class,Parent,Design pressure [barg],Material,Range [barg],Document
10-P-1A,centrifugal pump,,16,Carbon steel,,D-1
10-P-2A,centrifugal pump,,16,Bronze,,
10-P-3A,centrifugal pump,,10,,,
10-P-4712A,centrifugal pump,,,,,
10-P-5A,centrifugal pump,,,,,
M-1,motor,10-P-1A,,,,
M-2,motor,10P2A,,,,
M-3,motor,10-P-3AA,,,,
PT-1,transmitter,,,,0-25,
PT-2,transmitter,,,,0-25,
V-1,valve,,,Steel,,
V-1,valve,,,Brass,,
"""
VENDOR = """Tag,Class,Parent,Design pressure [psig],Material,Range [kPag],Document
10-P-1A,pump,,232,CARBON-STEEL,,D-2
10-P-2A,gate valve,,116,Cast iron,,
M-1,,10-P-2A,,,,
PT-1,,,,,0-2500,
PT-2,,,,,0-4000,
"""
SPARES = "Tag,Spare part\n10-P-1A,Seal\n10-P-1A,Bearing\nX-99,Seal\n"
HISTORY = """Tag,Serial number,Installed,Removed,Weight [kg]
10-P-1A,S1,2019-01-01,2020-01-01,100
10-P-1A,S2,2020-01-01,2021-01-01,120
10-P-1A,S1,2021-01-01,,100
10-P-2A,S3,2019-01-01,,
10-P-3A,S4,2019-01-01,2022-01-01,
"""
MAINTENANCE = """Tag,Serial number,Installed,Removed
10-P-2A,S3,2019-03-01,
10-P-3A,S4,2019-01-01,2022-02-02
"""
DRAWING = """<PlantModel><PlantInformation SchemaVersion="4.1.1" Discipline="PID"/>
<Equipment ID="a" ComponentClass="ReciprocatingPump" TagName="10-P-5A">
<Nozzle ID="n" ComponentClass="Nozzle" TagName="N1"/></Equipment>
<Equipment ID="b" ComponentClass="CentrifugalPump" TagName="P-4712"/>
<Equipment ID="c" ComponentClass="Equipment" TagName="10-P-3A"/>
</PlantModel>"""
RDF = """@prefix : <http://e/> . @prefix dm: <DM> . @prefix ompek: <OMPEK> .
:x a dm:FunctionalPhysicalObject, :Pump, :Spare .
:unit ompek:arrangement_of_individual :x . :system ompek:arrangement_of_individual :x .
:x :remark "a", "b" .
"""
EXPECTED = {
    ("two-values", "10-P-2A"),
    ("two-values", "PT-2"),
    ("two-values", "V-1"),
    ("two-classes", "10-P-2A"),
    ("two-classes", "10-P-5A"),
    ("two-parents", "M-1"),
    ("two-dates", "10-P-2A"),
    ("two-dates", "10-P-3A/installation/S4/2019-01-01/ending"),
    ("two-spellings", "10P2A"),
    ("not-in-a-register", "10-P-3AA"),
    ("not-in-a-register", "X-99"),
    ("not-in-a-register", "P-4712"),
}


def assert_kept_as_afresh(plant):
    kept, afresh = (
        {each for each in report.findings if "urn:plantledger:shapes:" in each.shape}
        for report in (plant.store.validate(), plant.store.validate(infer=False))
    )
    assert kept == afresh


@pytest.fixture(scope="module")
def plant(plant):
    prefixes = plant.store.prefixes
    rdf = RDF.replace("DM", prefixes["dm"]).replace("OMPEK", prefixes["ompek"])
    plant.load({"tags.csv": REGISTER, "log.csv": HISTORY, "x.ttl": rdf}, source="register")
    plant.load({"vendor.csv": VENDOR, "spares.csv": SPARES}, source="vendor")
    plant.load({"maintenance.csv": MAINTENANCE, "pid.xml": DRAWING})
    return plant


def test_each_kind_is_found_and_nothing_else(plant):
    assert plant.findings().keys() == EXPECTED
    assert_kept_as_afresh(plant)


def test_findings_name_each_side_and_suggest(plant, tmp_path):
    found = plant.findings()
    first, second = found["two-parents", "M-1"].origins
    assert first.startswith("10-P-1A: register revision 1, ")
    assert first.endswith("tags.csv, row 7")
    assert second.startswith("10-P-2A: vendor revision 1, ")
    assert second.endswith("row 4")
    assert found["two-spellings", "10P2A"].message.endswith("Did you mean 10-P-2A?")
    assert found["not-in-a-register", "10-P-3AA"].message.endswith("Did you mean 10-P-3A?")
    assert found["not-in-a-register", "P-4712"].message.endswith("Did you mean 10-P-4712A?")
    assert found["not-in-a-register", "X-99"].origins[0].endswith("spares.csv, row 4")
    report = plant.store.validate()
    assert "design pressure: 116 psig against 16 barg." in {
        each.message for each in report.findings
    }
    assert first in str(report)
    report.write(tmp_path / "r.xlsx", "xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx")["Findings"]
    assert f"{first}\n{second}" in {row[-1] for row in sheet.values}


def test_a_specialization_mends_two_classes(plant):
    cls = "<urn:plantledger:plant:class/{}pump>".format
    update = f"INSERT DATA {{ {cls('reciprocating')} rdfs:subClassOf {cls('centrifugal')} }}"
    [mended] = plant.store.update(update, dry_run=True).mended_report.findings
    assert mended == plant.findings()["two-classes", "10-P-5A"]


@pytest.mark.slow
def test_a_revision_mends_findings_and_a_drop_leaves_strays(plant):
    plant.load({"vendor.csv": "Tag,Parent\nM-1,10-P-1A\n"}, source="vendor")
    without = REGISTER.replace("10-P-1A,centrifugal pump,,16,Carbon steel,,D-1\n", "")
    plant.load({"tags.csv": without, "log.csv": HISTORY}, source="register")
    found = plant.findings().keys()
    assert ("not-in-a-register", "10-P-1A") in found
    assert found.isdisjoint({("two-values", "10-P-2A"), ("two-parents", "M-1")})
    assert_kept_as_afresh(plant)
    head = plant.store.head
    plant.store.revert(head)
    plant.store.revert(head - 1)
    assert plant.findings().keys() == EXPECTED


def test_files_are_checked_with_no_store(tmp_path):
    (tmp_path / "t.csv").write_text("Tag,Class,Parent\nP-4,pump,\nM-4,motor,P4\n")
    [finding] = plantledger.validate(tmp_path / "t.csv").findings
    assert "P-4" in finding.message
    assert finding.origins == (f"{tmp_path / 't.csv'}, row 3",)


def measure(written):
    numbers, unit = written.split(" ")
    low, dots, high = numbers.partition("..")
    parts = ("", low, high) if dots else (low, "", "")
    return Measure(*(Rounded.read(f'"{each}"') for each in parts), unit)


@pytest.mark.parametrize(
    ("a", "b", "agree"),
    [
        ("16 barg", "1600 kPag", True),
        ("16 barg", "17.01 bara", True),
        ("16 barg", "16 bara", False),
        ("10 barg", "150 psig", True),
        ("10 barg", "10.5 barg", False),
        ("10.2 barg", "150 psig", False),
        ("120 °C", "248 °F", True),
        ("-29 °C", "29 °C", False),
        ("5 barg", "0..10 barg", True),
        ("15 barg", "0..10 barg", False),
        ("0..10 barg", "0..16 barg", False),
        ("2.. barg", "..10 barg", True),
        ("20.. barg", "..10 barg", False),
        ("1 widgets", "2 widgets", False),
        ("1 kg", "2 m", True),
    ],
)
def test_measures(a, b, agree):
    assert measure(a).agrees(measure(b)) == measure(b).agrees(measure(a)) == agree


def test_a_crowd_is_not_compared_in_pairs():
    compared = []
    crowd = [(Statement(str(n), (n,), ()), n) for n in range(1000)]
    assert len(into_sides(crowd, lambda a, b: compared.append(a))) == 1000
    assert len(compared) < 20_000


def test_an_unlike_name_gets_no_suggestion():
    index = TagIndex(f"20-P-{n}A" for n in range(4000, 5000))
    assert index.similar("20-P-4712")[0].name == "20-P-4712A"
    assert not index.similar("FLARE")
