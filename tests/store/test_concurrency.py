import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from plantledger.errors import ParseError, StoreBusyError
from plantledger.reasoner.materialize import workspace
from plantledger.settings import Settings
from plantledger.store import CommitOptions, RefusedError, open_proxy
from tests.store.endless_writer import BATCH, batch
from tests.store.stores import PREFIX, ask, exported, held, load, select, update


def test_readers_answer_from_the_last_commit_while_a_write_is_under_way(store, tmp_path):
    load(store, ":a :p 1 .")
    seen = []

    def read_meanwhile(stage, fraction):
        def read():
            store.backup(tmp_path / stage)
            return ask(store, ":a :p 2"), len(exported(store)), len(store.log())

        with ThreadPoolExecutor() as pool:
            seen.append(pool.submit(read).result(timeout=60))

    store.update(PREFIX + "INSERT DATA { :a :p 2 }", CommitOptions(), progress=read_meanwhile)
    assert seen == [(False, 1, 1)] * 3
    assert ask(store, ":a :p 2")


def test_sorting_the_facts_disturbs_no_reader_and_no_later_commit(folder, monkeypatch):
    monkeypatch.setattr(workspace, "_WORTH_SORTING", 0)
    pumps = " ".join(f":p{n} a :Pump ." for n in range(2000))
    with held(folder) as store, store.snapshot() as before:
        size = before.count("SELECT count(*) FROM facts")
        load(store, f"{pumps} :Pump rdfs:subClassOf :Machine .")
        assert before.count("SELECT count(*) FROM facts") == size
        keys = store.read(lambda db: db.rows("SELECT p, s FROM facts ORDER BY rowid"))
        assert keys == sorted(keys)
    with held(folder) as store:
        assert update(store, "DELETE DATA { :p7 a :Pump }").uninferred == 1
        assert len(select(store, "SELECT ?x { ?x a :Machine }")) == 1999


def test_writers_queue_and_readers_see_whole_commits(store):
    done = threading.Event()

    def write(number):
        commit = update(store, batch(number)).commit
        assert ask(store, f"?pump :batch {number}")
        return commit

    def read():
        counts = set()
        while not done.wait(0.02):
            counts.add(len(select(store, "SELECT * { ?pump :batch ?n }")))
        return counts

    with ThreadPoolExecutor(5) as pool:
        reader = pool.submit(read)
        try:
            commits = list(pool.map(write, range(6)))
        finally:
            done.set()
    assert sorted(commits) == [1, 2, 3, 4, 5, 6]
    assert {count % BATCH for count in reader.result()} == {0}
    assert len(select(store, "SELECT * { :last :is ?n }")) == 1


def test_a_second_opener_works_through_the_holder_and_then_takes_over(folder):
    stages = []
    holding = held(folder)
    store = holding.__enter__()
    with open_proxy(Settings(store=folder)) as guest:
        guest.update(
            "INSERT DATA { <e:a> <e:p> 1 }", CommitOptions(), progress=lambda s, _: stages.append(s)
        )
        assert ask(store, "<e:a> <e:p> 1")
        assert "Inferring" in stages
        with pytest.raises(ParseError) as error:
            guest.query("ASK {\n?")
        assert error.value.place.line == 2
        with pytest.raises(RefusedError) as refusal:
            update(guest, "INSERT DATA { :c a dm:Classification }", strict=True)
        assert refusal.value.summary.violations == 2
        holding.__exit__(None, None, None)
        assert update(guest, "INSERT DATA { :b :p 2 }").commit == 2


def test_a_second_service_is_told_who_holds_the_store(store):
    with (
        pytest.raises(StoreBusyError, match=r"held by process \d+"),
        held(store.folder.path, lock_timeout=0),
    ):
        pass


def disk_use(folder):
    return sum(path.stat().st_size for path in folder.rglob("*"))


@pytest.mark.slow
@pytest.mark.first
def test_disk_use_stays_flat_over_a_thousand_commits(folder):
    whole = []
    with held(folder) as store:
        for n in range(1000):
            update(store, f"DELETE DATA {{ :a :p {n - 1} }} ; INSERT DATA {{ :a :p {n} }}")
            if n % 10 == 0:
                assert ask(store, f":a :p {n}")
                whole.append(disk_use(folder))
    # DuckDB empties its log when that reaches 16 MiB, unless an open snapshot keeps it from that.
    assert max(whole) < whole[0] + (32 << 20)
