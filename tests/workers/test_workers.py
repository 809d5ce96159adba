import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from plantledger.errors import MemoryLimitError, QueryAbortedError, TimeLimitError
from plantledger.settings import Settings
from plantledger.workers import Workers

HOG = "import time; held = b'x' * (300 << 20); time.sleep(60)"


def test_a_call_past_the_time_limit_ends_its_process():
    with Workers(Settings(query_timeout=0.2)) as workers:
        workers.warm()
        [pid] = workers.pids()
        with pytest.raises(TimeLimitError, match="PLANTLEDGER_QUERY_TIMEOUT"):
            workers.run(time.sleep, 60)
        assert not psutil.pid_exists(pid)


def test_a_call_past_the_memory_limit_is_stopped():
    with Workers(Settings(worker_memory="200MiB")) as workers:
        with pytest.raises(MemoryLimitError, match="PLANTLEDGER_WORKER_MEMORY"):
            workers.run(exec, HOG)
        assert workers.run(abs, -1) == 1


def test_a_worker_that_dies_is_replaced():
    with Workers(Settings(workers=1)) as workers:
        with pytest.raises(QueryAbortedError, match="died with status 3"):
            workers.run(os._exit, 3)
        idle = psutil.Process(workers.run(os.getpid))
        idle.kill()
        assert workers.run(os.getpid) != idle.pid


def test_a_cancelled_call_frees_its_place():
    cancel = threading.Event()
    with Workers(Settings(workers=1)) as workers, ThreadPoolExecutor() as pool:
        slow = pool.submit(workers.run, time.sleep, 60, cancel=cancel)
        quick = pool.submit(workers.run, abs, -1)
        cancel.set()
        assert isinstance(slow.exception(), QueryAbortedError)
        assert quick.result() == 1
