import csv
import io
import json

import openpyxl
import pytest
from fastapi.testclient import TestClient

from plantledger import PlantledgerError
from plantledger.web.app import create_app
from tests.command import run
from tests.store.stores import held

pytestmark = pytest.mark.slow

HEAD = "Tag,Class,Description,Parent,Design pressure [barg],Serial number,Installed\n"
FIRST = f"""{HEAD}P-1,pump,Feed,,16,S1,2020-01-01
P-2,pump,Reflux,,10,,
P-3,pump,Drain,,6,,
M-1,motor,Driver,P-1,,,
V-1,valve,Inlet,,,,
"""
SECOND = f"""{HEAD}P-1,pump,=1+1,,25,S1,2020-02-02
P-22,pump,Reflux,,10,,
P-9,pump,Transfer,,6,,
M-1,motor,Driver,V-1,,,
V-1,pump,Inlet,,,,
"""
ROWS = [
    ("P-9", "added", "", "", "pump"),
    ("P-3", "dropped", "", "pump", ""),
    ("P-22", "renamed", "", "P-2", "P-22"),
    ("M-1", "changed", "parent", "P-1", "V-1"),
    ("P-1", "changed", "description", "Feed", "=1+1"),
    ("P-1", "changed", "design pressure", "16 barg", "25 barg"),
    ("P-1", "changed", "installation", "S1 from 2020-01-01", "S1 from 2020-02-02"),
    ("V-1", "changed", "class", "valve", "pump"),
]


def rows(changes):
    return [(each.thing, each.change, each.property, each.old, each.new) for each in changes]


def contents(plant):
    def tables(db):
        names = db.column("SELECT table_name FROM duckdb_tables() WHERE NOT temporary")
        return {name: db.rows(f"SELECT count(*), sum(hash(t)) FROM {name} t") for name in names}

    return plant.store._store.read(tables), plant.store.prefixes


@pytest.fixture(scope="module", autouse=True)
def _revised(plant):
    plant.load({"tags.csv": FIRST}, source="register")
    plant.load({"data.csv": "Tag,Material,Weight [kg]\nP-3,Steel,5\nP-2,Bronze,7\n"}, source="data")
    plant.load({"tags.csv": SECOND}, source="register")
    plant.store.update('INSERT DATA { <urn:x:a> <urn:x:size> 1 ; rdfs:label "Alpha" }')


def test_a_dry_run_reports_a_revision_and_keeps_nothing(plant):
    before = contents(plant)
    tried = plant.load({"tags.csv": FIRST}, source="register", dry_run=True)
    assert rows(tried.changes) == rows(plant.store.changes(3, 2))
    assert {each.source for each in tried.changes} == {"register"}
    assert (tried.dry_run, tried.changed, tried.commit, tried.mended) == (True, True, 4, 2)
    plant.load({"x.ttl": "@prefix new: <http://new/> . new:a new:b 1 ."}, dry_run=True)
    assert contents(plant) == before


def test_changes_between_commits_read_the_same_both_ways(plant):
    assert rows(plant.store.changes(2, 3)) == ROWS
    undoing = plant.store.revert(3, dry_run=True)
    assert rows(undoing.changes) == rows(plant.store.changes(3, 2))
    assert ("P-3", "added", "", "", "pump") in rows(undoing.changes)
    assert len(undoing.mended_report.findings) == undoing.mended == 2
    assert not plant.store.changes(3, 3)
    with pytest.raises(PlantledgerError, match="no commit 9"):
        plant.store.changes(0, 9)


def test_plain_rdf_is_itemised_or_counted(plant):
    tried = plant.store.update(
        """DELETE DATA { <urn:x:a> <urn:x:size> 1 } ;
        INSERT DATA { <urn:x:a> <urn:x:size> 2 . <urn:x:b> a <urn:x:Kind> . [] <urn:x:size> 3 .
            GRAPH <urn:x:g> { <urn:x:a> rdfs:label "Alpha" } }""",
        dry_run=True,
    )
    assert rows(tried.changes) == [
        ("b", "added", "", "", "Kind"),
        ("Alpha", "changed", "size", "1", "2"),
    ]
    blank, moved = tried.changes.notes
    assert "1 added and 0 removed triple(s) that are about blank nodes" in blank
    assert "1 quad(s)" in moved


def test_the_commands_write_each_format_and_no_formula(plant, capfd, tmp_path):
    store = "--store", plant.folder / "store"
    table = list(csv.reader(io.StringIO(run(capfd, "changes", 2, 3, "--format=csv", *store).out)))
    assert table[0] == ["thing", "change", "property", "old", "new", "source"]
    assert table[5] == ["P-1", "changed", "description", "Feed", "'=1+1", "register"]
    data = json.loads(run(capfd, "changes", 2, 3, "--format=json", *store).out)
    assert data["counts"] == {"added": 1, "dropped": 1, "renamed": 1, "changed": 5}
    outcome = run(capfd, "revert", 3, "--dry-run", "--changes", tmp_path / "c.xlsx", *store)
    assert "P-1, design pressure: 25 barg -> 16 barg" in outcome.out
    assert "P-22 -> P-2 (probably)" in outcome.out
    workbook = openpyxl.load_workbook(tmp_path / "c.xlsx")
    assert (workbook["Changes"]["D6"].value, workbook["Changes"]["D6"].data_type) == ("=1+1", "s")
    assert workbook["Findings mended"].max_row == 3


def test_a_strict_dry_run_says_that_it_would_be_refused(plant, capfd):
    file, head = plant.folder / "other.csv", plant.store.head
    file.write_text("Tag,Design pressure [barg]\nP-1,8\n")
    flags = "--dry-run", "--strict", "--store", plant.folder / "store"
    outcome = run(capfd, "load", file, *flags)
    assert (outcome.status, plant.store.head) == (1, head)
    assert "P-1, design pressure: 25 barg -> 25 barg; 8 barg" in outcome.out
    assert "Strict mode would refuse it." in outcome.out


def test_the_routes(folder):
    with held(folder) as store, TestClient(create_app(store), "http://localhost") as client:
        tried = client.post("/data?filename=t.csv&dry-run=true", content=FIRST).json()
        assert (tried["dry_run"], tried["changes"]["counts"]["added"], store.head()) == (True, 6, 0)
        client.post("/data?filename=t.csv", content=FIRST)
        undone = client.post("/revert?commit=1&dry-run=true").json()
        assert undone["changes"]["changes"] == client.get("/changes?from=1&to=0").json()["changes"]
        assert "P-1,added,,,pump,t.csv" in client.get("/changes?from=0&to=1&format=csv").text
        assert client.get("/changes?from=0&to=7").status_code == 404


def test_a_dry_run_makes_no_store(capfd, tmp_path):
    update = "INSERT DATA { <urn:x:a> <urn:x:b> 1 }"
    outcome = run(capfd, "update", update, "--dry-run", "--store", tmp_path / "none")
    assert "1 thing added" in outcome.out
    assert not (tmp_path / "none").exists()
