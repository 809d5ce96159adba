"""An index that was bulk-loaded is compacted later, and no commit is lost on the way."""

import time

import pytest

from plantledger.index import compaction, draft
from plantledger.index.embedded import Embedded
from tests.store.stores import ask, held, load, select, update

PUMPS = " ".join(f":p{n} a :Pump ; :has [] ." for n in range(100))
ALL = "SELECT ?x ?y { ?x a :Pump ; :has ?y }"


@pytest.fixture(autouse=True)
def _bulk_is_small(monkeypatch):
    monkeypatch.setattr(draft, "_BULK", 100)


def wait_until_compacted(store):
    deadline = time.monotonic() + 60
    while store.awaits_compaction():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_later_process_compacts_what_a_load_left(folder, monkeypatch):
    monkeypatch.setattr(compaction, "_PAUSE_SECONDS", 1000)
    with held(folder) as store:
        load(store, PUMPS)
        update(store, "DELETE DATA { :p0 a :Pump }")
        rows = sorted(map(str, select(store, ALL)))
        assert store.awaits_compaction()
    monkeypatch.setattr(compaction, "_PAUSE_SECONDS", 0.01)
    with held(folder) as store:
        wait_until_compacted(store)
        assert sorted(map(str, select(store, ALL))) == rows
    [checkpoint] = folder.glob("index/closure/*")
    with held(folder) as store:
        assert not store.awaits_compaction()
        assert list(folder.glob("index/closure/*")) == [checkpoint]


def test_commits_made_meanwhile_and_afterwards_are_kept(folder, monkeypatch):
    compacted = Embedded.compacted

    def after_a_commit(*arguments):
        update(store, "DELETE DATA { :p0 a :Pump } ; INSERT DATA { :meanwhile a :Valve }")
        return compacted(*arguments)

    monkeypatch.setattr(compaction, "_PAUSE_SECONDS", 1000)
    with held(folder) as store:
        load(store, PUMPS)
        monkeypatch.setattr(Embedded, "compacted", after_a_commit)
        store.reindex()
        assert not store.awaits_compaction()
        update(store, "INSERT DATA { :afterwards a :Valve }")
        assert not store.awaits_compaction()
        assert ask(store, ":meanwhile a :Valve . :afterwards a :Valve")
        assert len(select(store, ALL)) == 99
