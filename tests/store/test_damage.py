"""A store with parts missing, broken or from another time."""

import shutil

import pytest

from plantledger.errors import DamagedStoreError, InputError
from plantledger.ledger import Ledger
from plantledger.settings import Settings
from plantledger.store.restoring import restore
from tests.store.stores import ask, everything, exported, held, load, update

DATA = ":Pump rdfs:subClassOf :Eq . :g { :p1 a :Pump }"


def each_file(index, pattern, change):
    files = list(index.rglob(pattern))
    assert files
    for file in files:
        file.write_bytes(change(file.read_bytes()))


def rot(data):
    return bytes(byte ^ 0x55 for byte in data[: len(data) // 2]) + data[len(data) // 2 :]


DAMAGE = {
    "deleted": shutil.rmtree,
    "tables cut short": lambda index: each_file(index, "*.sst", lambda data: data[:100]),
    "tables rotten": lambda index: each_file(index, "*.sst", rot),
    "manifest cut short": lambda index: each_file(index, "MANIFEST*", lambda data: data[:900]),
    "seal garbled": lambda index: each_file(index, "seal.json", lambda data: b"[1"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_index_is_rebuilt(folder, damage):
    with held(folder) as keeper:
        load(keeper, DATA)
        before = everything(keeper)
    DAMAGE[damage](folder / "index")
    with held(folder) as keeper:
        assert everything(keeper) == before


@pytest.mark.parametrize("first", ["read", "write"])
def test_an_index_deleted_while_in_use_is_rebuilt(keeper, first):
    load(keeper, DATA)
    shutil.rmtree(keeper.folder.index)
    if first == "write":
        update(keeper, "INSERT DATA { :p2 a :Pump }")
    assert ask(keeper, ":p1 a :Eq")


def test_an_index_behind_or_ahead_of_the_ledger_follows_it(folder, tmp_path):
    with held(folder) as keeper:
        load(keeper, DATA)
    old = shutil.copytree(folder, tmp_path / "old")
    with held(folder) as keeper:
        update(keeper, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }")
    (folder / "index").rename(tmp_path / "swap")
    (old / "index").rename(folder / "index")
    (tmp_path / "swap").rename(old / "index")
    for store, there, gone in ((folder, ":p2", ":p1"), (old, ":p1", ":p2")):
        with held(store) as keeper:
            assert ask(keeper, f"{there} a :Eq FILTER NOT EXISTS {{ {gone} ?p ?o }}")


def test_a_missing_ledger_is_loud(folder):
    (folder / "ledger.duckdb").unlink()
    for _ in range(2):
        with pytest.raises(DamagedStoreError, match=r"ledger\.duckdb is missing"), held(folder):
            pass


def test_inferences_of_another_release_are_made_again(folder):
    with held(folder) as keeper:
        load(keeper, DATA)
        before = everything(keeper)
    with Ledger(folder / "ledger.duckdb") as ledger, ledger.transaction() as db:
        db.set_meta("validated with", "another release")
        db.set_meta("reasoner", "notes in another form")
        db.execute("CREATE OR REPLACE TABLE reasoner_axioms (other_columns TEXT)")
        db.execute("DELETE FROM facts WHERE added = 1")
    with held(folder) as keeper:
        assert (everything(keeper), keeper.head()) == (before, 1)


def whole(keeper):
    return keeper.log(), exported(keeper), everything(keeper), everything(keeper, at=1)


def test_restore_gives_back_data_and_history(keeper, tmp_path):
    load(keeper, DATA)
    update(keeper, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }", message="swap")
    before, backup = whole(keeper), tmp_path / "it's a backup"
    keeper.backup(backup)
    update(keeper, "INSERT DATA { :late a :Pump }")

    former = restore(backup, Settings(store=keeper.folder.path))
    assert whole(keeper) == before
    keeper.restore(former)
    assert ask(keeper, ":late a :Eq")

    (damaged := tmp_path / "damaged").mkdir()
    (damaged / "ledger.duckdb").write_bytes(b"garbage" * 9999)
    aside = restore(backup, Settings(store=damaged))
    assert (aside / "ledger.duckdb").read_bytes().startswith(b"garbage")
    with held(damaged) as again:
        assert whole(again) == before
        assert update(again, "INSERT DATA { :p3 a :Pump }").commit == 3


def test_a_backup_overwrites_nothing_and_a_bad_one_restores_nothing(keeper, tmp_path):
    load(keeper, DATA)
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        keeper.backup(tmp_path / "notes")
    with pytest.raises(InputError, match="notes cannot be opened as a ledger"):
        keeper.restore(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"
    assert ask(keeper, ":p1 a :Eq")
