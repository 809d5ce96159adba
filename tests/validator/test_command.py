"""`plantledger validate`, on files and on a store."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.command import run
from tests.validator.bench import PROLOGUE

FILES = {
    "shapes.ttl": """
        :Flow sh:targetClass :Machine ; sh:sparql [
            sh:message "The flow {?value} is over the limit." ;
            sh:select '''SELECT $this ?value {
                $this :flow ?value ; :in/:limit ?most FILTER (?value > ?most)
            }'''
        ] .
    """,
    "plant.ttl": """
        :Pump rdfs:subClassOf :Machine . :unit :limit 10 .
        :p1 a :Pump ; rdfs:label "P-101" ; :flow 11 ; :in :unit .
    """,
    "broken.ttl": ":c a dm:Classification ; dm:hasClassified :p1 .",
    "warned.ttl": ":p1 a dm:PhysicalObject ; ompek:classification :Unknown .",
    "ill.ttl": ':S sh:targetClass :Pump ; sh:path :flow ; sh:minCount "one" .',
}


@pytest.fixture
def plantledger(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, turtle in FILES.items():
        Path(name).write_text(PROLOGUE + turtle, "utf-8")
    return lambda *arguments: run(capfd, *arguments)


def test_files_are_checked_against_the_model_and_given_shapes_with_no_store(plantledger):
    outcome = plantledger("validate", "plant.ttl", "broken.ttl", "--shapes", "shapes.ttl")
    assert outcome.status == 1
    assert '- P-101 (:p1): value "11"^^xsd:integer: The flow 11 is over the limit.' in outcome.out
    assert "Clause: ISO 15926-2, 5.2.2.3" in outcome.out
    assert not Path("plantledger-data").exists()


def test_warnings_exit_with_0_and_the_name_of_the_output_gives_the_format(plantledger):
    outcome = plantledger("validate", "warned.ttl", "--output", "report.xlsx")
    assert (outcome.status, outcome.out) == (0, "")
    assert "Valid, with 1 warning." in outcome.err
    assert openpyxl.load_workbook("report.xlsx")["Findings"]["C2"].value == ":p1"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plant.ttl", "--shapes", "ill.ttl"], "the shape :S is ill-formed: sh:minCount must be"),
        (["plant.ttl", "--shapes", "absent.ttl"], "absent.ttl"),
        (["plant.ttl", "-o", "plant.ttl"], "would overwrite plant.ttl"),
        (["plant.ttl", "-o", "absent/report.json"], "cannot be written"),
        ([], "there is no store"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(plantledger, arguments, message):
    outcome = plantledger("validate", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_stored_shapes_guard_every_commit(plantledger, empty_store):
    shutil.copytree(empty_store, "plantledger-data")
    assert plantledger("load", "shapes.ttl", "--graph", "urn:shapes").status == 0

    refused = plantledger("load", "plant.ttl", "--strict")
    assert (refused.status, "The flow 11 is over" in refused.out) == (1, True)
    loaded = plantledger("load", "plant.ttl")
    assert (loaded.status, loaded.out[:8]) == (0, "Commit 2")
    assert "introduced 1 violation" in loaded.out

    kept = plantledger("validate", "--format", "json")
    assert kept.status == 1
    assert [finding["focus"] for finding in json.loads(kept.out)["findings"]] == ["http://e/p1"]

    raise_limit = "DELETE DATA { :unit :limit 10 } ; INSERT DATA { :unit :limit 20 }"
    assert "mended 1 finding" in plantledger("update", raise_limit, "--strict").out


@pytest.mark.slow
def test_the_reference_engine_reports_the_same(plantledger):
    ours, theirs = (
        plantledger("validate", "broken.ttl", "warned.ttl", "--engine", engine)
        for engine in ("sql", "reference")
    )
    assert (theirs.status, theirs.out) == (1, ours.out)
