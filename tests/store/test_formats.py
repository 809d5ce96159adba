"""A store of each format that was ever released opens whole.

Each archive in formats/ holds a ledger that its release wrote, and is never made again.
"""

import zipfile
from pathlib import Path

import pytest

from plantledger.ledger.file import FORMAT_VERSION
from tests.store.stores import ask, exported, held, update

ARCHIVES = Path(__file__).with_name("formats")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION))
def test_a_store_of_an_earlier_release_opens_whole(version, tmp_path):
    with zipfile.ZipFile(ARCHIVES / f"{version}.zip") as archive:
        archive.extractall(tmp_path)
    with held(tmp_path) as store:
        assert exported(store) == sorted((tmp_path / "export.nq").read_text("utf-8").splitlines())
        assert [(each.author, each.message) for each in store.log()] == [
            ("planner", "Swap the pump"),
            ("planner", "Load the plant"),
        ]
        assert store.prefixes()["e"] == "http://e/"
        assert ask(store, ":p2 a :Equipment FILTER NOT EXISTS { :p1 a :Equipment }")
        assert ask(store, ":p1 a :Equipment", at=1)
        assert store.findings().violations == 1
        assert update(store, "INSERT DATA { :c dm:hasClassifier :Pump }").commit == 3
