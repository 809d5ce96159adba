"""A store of each format that was ever released opens whole.

Each archive in formats/ holds a ledger that its release wrote, and is never made again.
"""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from plantledger.ledger.file import FORMAT_VERSION
from tests.store.plant_lists import deliver, facts
from tests.store.stores import ask, exported, held, update

ARCHIVES = Path(__file__).with_name("formats")


def unpacked(version, folder):
    with zipfile.ZipFile(ARCHIVES / f"{version}.zip") as archive:
        archive.extractall(folder)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_store_of_an_earlier_release_opens_whole(version, tmp_path):
    unpacked(version, tmp_path)
    with held(tmp_path) as store:
        assert exported(store) == sorted((tmp_path / "export.nq").read_text("utf-8").splitlines())
        assert [(each.author, each.message) for each in store.log()[-2:]] == [
            ("planner", "Swap the pump"),
            ("planner", "Load the plant"),
        ]
        assert store.prefixes()["e"] == "http://e/"
        assert ask(store, ":p2 a :Equipment FILTER NOT EXISTS { :p1 a :Equipment }")
        assert ask(store, ":p1 a :Equipment", at=1)
        assert store.findings().violations == 1
        head = store.head()
        assert update(store, "INSERT DATA { :c dm:hasClassifier :Pump }").commit == head + 1
        if version > 1:
            assert deliver(store, "Tag,Pressure [barg]\nP-1,17", "register").warnings == 1
            assert facts(store, "P-9") == ["18 barg", "P-1"]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_backup_of_each_format_takes_the_place_of_all_sources(version, plain, tmp_path):
    unpacked(version, tmp_path / "backup")
    deliver(plain, "Tag,Colour\nV-1,red", "paint")
    plain.restore(tmp_path / "backup" / "ledger.duckdb")
    assert exported(plain) == sorted(
        (tmp_path / "backup/export.nq").read_text("utf-8").splitlines()
    )
    assert [each.name for each in plain.sources()] == ["register"] * (version > 1)


def test_a_migration_that_breaks_off_leaves_the_old_format(tmp_path):
    unpacked(1, tmp_path)
    dying = "from plantledger.ledger import Database, Ledger; import os, pathlib, sys\n"
    dying += "Database.set_meta = lambda *_: os._exit(9); Ledger(pathlib.Path(sys.argv[1]))"
    assert (
        subprocess.run(
            [sys.executable, "-c", dying, tmp_path / "ledger.duckdb"], check=False
        ).returncode
        == 9
    )
    with held(tmp_path, plain=True) as store:
        assert (store.head(), store.sources()) == (2, [])
