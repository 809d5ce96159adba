"""A store with parts missing, broken or from another time."""

import shutil

import pytest

from plantledger.errors import DamagedStoreError, InputError
from plantledger.ledger import Ledger, Meta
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
    with held(folder) as store:
        load(store, DATA)
        before = everything(store)
    DAMAGE[damage](folder / "index")
    with held(folder) as store:
        assert everything(store) == before


@pytest.mark.parametrize("first", ["read", "write"])
def test_an_index_deleted_while_in_use_is_rebuilt(store, first):
    load(store, DATA)
    shutil.rmtree(store.folder.index)
    if first == "write":
        update(store, "INSERT DATA { :p2 a :Pump }")
    assert ask(store, ":p1 a :Eq")


def test_an_index_behind_or_ahead_of_the_ledger_follows_it(folder, tmp_path):
    with held(folder) as store:
        load(store, DATA)
    old = shutil.copytree(folder, tmp_path / "old")
    with held(folder) as store:
        update(store, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }")
    (folder / "index").rename(tmp_path / "swap")
    (old / "index").rename(folder / "index")
    (tmp_path / "swap").rename(old / "index")
    for path, there, gone in ((folder, ":p2", ":p1"), (old, ":p1", ":p2")):
        with held(path) as store:
            assert ask(store, f"{there} a :Eq FILTER NOT EXISTS {{ {gone} ?p ?o }}")


def test_a_missing_ledger_is_loud(folder):
    (folder / "ledger.duckdb").unlink()
    for _ in range(2):
        with pytest.raises(DamagedStoreError, match=r"ledger\.duckdb is missing"), held(folder):
            pass


def test_inferences_of_another_release_are_made_again(folder):
    with held(folder) as store:
        load(store, DATA)
        before = everything(store)
    with Ledger(folder / "ledger.duckdb") as ledger, ledger.transaction() as db:
        db.set_meta(Meta.VALIDATOR_FINGERPRINT, "another release")
        db.set_meta(Meta.REASONER_STATE, "notes in another form")
        db.execute("CREATE OR REPLACE TABLE reasoner_axioms (other_columns TEXT)")
        db.execute("DELETE FROM facts WHERE added = 1")
    with held(folder) as store:
        assert (everything(store), store.head()) == (before, 1)


def whole(store):
    return store.log(), exported(store), everything(store), everything(store, at=1)


def test_restore_gives_back_data_and_history(store, tmp_path):
    load(store, DATA)
    update(store, "DELETE DATA { :p1 a :Pump } ; INSERT DATA { :p2 a :Pump }", message="swap")
    before, backup = whole(store), tmp_path / "it's a backup"
    store.backup(backup)
    update(store, "INSERT DATA { :late a :Pump }")

    former = restore(backup, Settings(store=store.folder.path))
    assert whole(store) == before
    store.restore(former)
    assert ask(store, ":late a :Eq")

    (damaged := tmp_path / "damaged").mkdir()
    (damaged / "ledger.duckdb").write_bytes(b"garbage" * 9999)
    aside = restore(backup, Settings(store=damaged))
    assert (aside / "ledger.duckdb").read_bytes().startswith(b"garbage")
    with held(damaged) as again:
        assert whole(again) == before
        assert update(again, "INSERT DATA { :p3 a :Pump }").commit == 3


def test_a_backup_overwrites_nothing_and_a_bad_one_restores_nothing(store, tmp_path):
    load(store, DATA)
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        store.backup(tmp_path / "notes")
    with pytest.raises(InputError, match="notes cannot be opened as a ledger"):
        store.restore(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "mine"
    assert ask(store, ":p1 a :Eq")
