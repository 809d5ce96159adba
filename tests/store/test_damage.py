"""A store with parts missing, broken or from another time."""

import pytest

from plantledger.errors import DamagedStoreError, InputError
from plantledger.ledger import Ledger, Meta
from plantledger.settings import Settings
from plantledger.store.restoring import restore
from tests.store.stores import ask, everything, exported, held, load, update

DATA = ":Pump rdfs:subClassOf :Eq . :g { :p1 a :Pump }"


def test_the_index_of_an_earlier_release_is_cleared_away(folder):
    (checkpoint := folder / "index" / "closure" / "commit-0-5f3a").mkdir(parents=True)
    (checkpoint / "000001.sst").touch()
    with held(folder) as store:
        assert ask(store, "dm:Stream rdfs:subClassOf dm:Thing")
    assert not (folder / "index").exists()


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
