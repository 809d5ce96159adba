import json
import shutil
import subprocess
import sys
from subprocess import PIPE

import pytest

from tests.command import run

PLANT = """
@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Pump rdfs:subClassOf :Equipment . :p1 a :Pump ; rdfs:label "Kjøl\\u001B[31m" ; :size 007 .
"""
EQUIPMENT = "SELECT ?x { ?x a :Equipment } ORDER BY ?x"


@pytest.fixture
def plantledger(capfd, tmp_path, monkeypatch, empty_store):
    """The command, in a folder with an empty default store and the file plant.ttl."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(empty_store, "plantledger-data")
    (tmp_path / "plant.ttl").write_text(PLANT, "utf-8")
    return lambda *arguments: run(capfd, *arguments)


def test_load_query_and_export(plantledger, tmp_path):
    loaded = plantledger("load", "plant.ttl", "--graph", "http://e/g")
    assert (loaded.status, loaded.out[:28]) == (0, "Commit 1: 4 added, 0 removed")
    assert plantledger("query", EQUIPMENT).out.split() == ["x", "---", ":p1"]
    assert plantledger("query", EQUIPMENT, "--no-infer", "--format", "csv").out.split() == ["x"]
    (tmp_path / "ask.rq").write_text("ASK { :p1 a :Equipment }", "utf-16")
    assert json.loads(plantledger("query", "-f", "ask.rq", "--format", "json").out)["boolean"]
    assert "Kjøl\\x1b[31m" in plantledger("query", "SELECT ?l { :p1 rdfs:label ?l }").out
    assert "<http://e/Pump>" in plantledger("query", "DESCRIBE :p1", "--format", "nt").out
    exported = plantledger("export").out
    assert '"007"^^<http://www.w3.org/2001/XMLSchema#integer> <http://e/g> .' in exported
    assert "Nothing changed" in plantledger("load", "plant.ttl", "--graph", "http://e/g").out


def test_the_options_of_a_query(plantledger):
    plantledger("load", "plant.ttl")
    size = "SELECT ?n { ?x :size ?n }"
    written = plantledger("query", size, "--bind", "x=:p1", "--literals", "written")
    assert written.out.split() == ["n", "---", "007"]
    assert plantledger("query", size, "--engine", "reference").out.split() == ["n", "-", "7"]
    assert "?x :size ?n" in plantledger("query", size, "--plan").out
    assert plantledger("query", size, "--bind", "x").status == 2


def test_history_and_upkeep(plantledger):
    plantledger("load", "plant.ttl", "-m", "first")
    plantledger("update", "INSERT DATA { :p2 a :Pump }")
    assert plantledger("diff", 1, 2).out.startswith("TX .\nA <http://e/p2>")
    assert plantledger("backup", "saved").status == 0
    assert plantledger("revert", 2).out.startswith("Commit 3: 0 added, 1 removed")
    assert ":p2" not in plantledger("query", EQUIPMENT).out
    assert ":p2" in plantledger("query", EQUIPMENT, "--at", 2).out
    assert "is kept in" in plantledger("restore", "saved").err
    log = json.loads(plantledger("log", "--format", "json").out)
    assert [(each["number"], each["message"], each["source"]) for each in log] == [
        (2, "", "SPARQL update"),
        (1, "first", "plant.ttl"),
    ]
    assert "holds commit 2" in plantledger("reindex").err


def test_a_violation_exits_with_1_only_if_it_is_refused(plantledger):
    broken = "INSERT DATA { <http://e/c> a dm:Classification }"
    refused = plantledger("update", broken, "--strict")
    assert (refused.status, "nothing changed" in refused.err) == (1, True)
    accepted = plantledger("update", broken)
    assert (accepted.status, "2 violation(s)" in accepted.out) == (0, True)


def test_each_mistake_exits_with_2_and_names_its_place_and_cause(plantledger, tmp_path):
    (tmp_path / "bad.ttl").write_text("<http://e/a> <http://e/p> 1 .\n<http://e/a> dm;Class .")
    (tmp_path / "bad.rq").write_text("SELECT * {\n ?s nope:p ?o }")
    for arguments, complaint in {
        ("load", "plant.ttl", "bad.ttl"): "bad.ttl:2:14",
        ("load", "absent.ttl"): "absent.ttl",
        ("load", "plant.ttl", "--graph", "no iri"): "no iri",
        ("load", "plant.ttl", "--dates", "ymd"): "--dates",
        ("query", "--file", "bad.rq"): "bad.rq:2:5: the prefix nope: is not declared",
        ("query",): "either the SPARQL text or --file",
        ("query", "ASK {}", "--format", "turtle"): "cannot be written as turtle",
        ("query", "ASK {}", "--at", "7"): "there is no commit 7",
        ("query", "ASK {}", "--query-timeout", "0"): "PLANTLEDGER_QUERY_TIMEOUT",
        ("export", "--graph", "http://e/none"): "there is no graph",
        ("log", "--store", "elsewhere"): "there is no store",
        ("load", "plant.ttl", "--store", "plant.ttl"): "cannot be written",
    }.items():
        outcome = plantledger(*arguments)
        assert (outcome.status, outcome.out) == (2, ""), arguments
        assert complaint in outcome.err
    assert plantledger("log", "--format", "json").out.strip() == "[]"
    assert not (tmp_path / "elsewhere").exists()


@pytest.mark.slow
def test_a_load_goes_through_though_nobody_reads_its_messages(tmp_path):
    (tmp_path / "noted.ttl").write_text("<a> <b> <c> .")
    command = [sys.executable, "-m", "plantledger", "load", "noted.ttl"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=PIPE, stderr=PIPE) as load:
        load.stderr.close()
        assert load.stdout.read().startswith(b"Commit 1: 1 added")
    assert load.returncode == 0
