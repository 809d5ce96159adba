"""An acknowledged commit survives; any other is whole or absent."""

import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from plantledger.errors import DiskFullError
from tests.store.endless_writer import BATCH, batch
from tests.store.stores import exported, held, load, select, update


def assert_whole(store, commit):
    """Commit 1 is the ontology, and each later one a batch."""
    assert [entry.number for entry in store.log()] == list(range(commit, 0, -1))
    assert len(exported(store)) == 1 + (commit - 1) * 2 * BATCH + (commit > 1)
    assert len(select(store, "SELECT ?p { ?p a :Eq }")) == (commit - 1) * BATCH
    marks = select(store, "SELECT (STR(?n) AS ?mark) { :last :is ?n }", infer=False)
    assert marks == ([(f'"{commit}"',)] if commit > 1 else [])


@pytest.mark.parametrize("kills", [3, pytest.param(25, marks=pytest.mark.slow)])
def test_a_writer_is_killed_at_random_moments(folder, pytestconfig, kills):
    dice = random.Random(kills)
    with held(folder) as store:
        load(store, ":Pump rdfs:subClassOf :Eq .")
    for _ in range(kills):
        command = [sys.executable, "-m", "tests.store.endless_writer", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=pytestconfig.rootpath) as writer:
            heard = [writer.stdout.readline() for _ in range(dice.randint(1, 2))]
            time.sleep(dice.uniform(0, 0.4))
            writer.kill()
            acknowledged = int([*heard, *writer.stdout][-1])
        with held(folder) as store:
            assert store.head() in (acknowledged, acknowledged + 1)
            assert_whole(store, store.head())


@contextmanager
def files_limited_to(size):
    """A full disk as any user can have one: no file may grow past a size."""
    resource = pytest.importorskip("resource", reason="only POSIX limits the size of files")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("room", [0, 4_000, 100_000])
def test_a_full_disk_refuses_a_commit_and_the_store_goes_on(folder, room):
    with held(folder) as store:
        load(store, ":Pump rdfs:subClassOf :Eq .")
        acknowledged = update(store, batch(2)).commit

        def fill():
            nonlocal acknowledged
            for _ in range(100):
                acknowledged = update(store, batch(acknowledged + 1)).commit

        with files_limited_to(room), pytest.raises(DiskFullError):
            fill()
        assert_whole(store, acknowledged)
        update(store, batch(acknowledged + 1))
    with held(folder) as store:
        assert_whole(store, acknowledged + 1)
