"""The supervisor stops SQL and Python alike, and only the query that is at fault."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from plantledger.errors import MemoryLimitError, TimeLimitError
from plantledger.ledger import Ledger
from plantledger.settings import Settings
from plantledger.sparql.execution import Supervisor

ENDLESS = "SELECT max(hash(a.range + b.range)) FROM range(1000000) a, range(1000000) b"
GREEDY = "SELECT uuid() || repeat('x', 200) AS wide FROM range(30000000) ORDER BY wide"


def endless_python(db):
    while True:
        time.sleep(0.01)


@pytest.mark.parametrize("work", [lambda db: db.rows(ENDLESS), endless_python])
def test_the_time_limit(work):
    supervisor = Supervisor(Settings(query_timeout=0.1))
    with Ledger() as ledger, ledger.snapshot() as db:
        with pytest.raises(TimeLimitError), supervisor.watching(db):
            work(db)
        assert supervisor.running == 0


def test_memory_is_charged_to_the_query_that_took_it():
    with Ledger() as ledger, ThreadPoolExecutor() as pool:
        supervisor = Supervisor(Settings(worker_memory="200MB"), ledger)

        def run(work):
            with ledger.snapshot() as db, supervisor.watching(db):
                return work(db)

        greedy = pool.submit(run, lambda db: db.value(f"SELECT max(wide) FROM ({GREEDY} OFFSET 1)"))
        assert isinstance(run(lambda db: greedy.exception()), MemoryLimitError)
