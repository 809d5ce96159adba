"""Holds the queries that run in this process to the limits of time, memory and number."""

import ctypes
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field

import duckdb

from plantledger.errors import (
    MemoryLimitError,
    PlantledgerError,
    QueryAbortedError,
    TimeLimitError,
    TooDeepError,
)
from plantledger.ledger import Database, Ledger
from plantledger.settings import Settings
from plantledger.sparql.execution.memory import MemoryAccount, MemoryReading

_PATROL_SECONDS = 0.05
# How long an interrupted query may go on before we take it to be busy in Python code.
_GRACE_SECONDS = 0.5


@dataclass(eq=False)
class Run:
    """One query. `stopped` is set, and `verdict` says why, once it has to end."""

    started: float
    cancel: threading.Event | None
    db: Database | None = None
    verdict: PlantledgerError | None = None
    stopped: threading.Event = field(default_factory=threading.Event)
    thread: int = field(default_factory=threading.get_ident)
    memory: MemoryAccount = field(default_factory=MemoryAccount)
    force_at: float = 0

    @contextmanager
    def using(self, db: Database) -> Iterator[None]:
        """Raises if the query was stopped, as an interrupt may have spoilt the connection."""
        self.db = db
        try:
            yield
        finally:
            self.db = None
        if self.verdict:
            raise self.verdict


class _ForcedStopError(QueryAbortedError):
    def __init__(self) -> None:
        super().__init__("the query was stopped")


class Supervisor:
    """Without a `ledger` to measure, it does not limit memory."""

    def __init__(self, settings: Settings, ledger: Ledger | None = None) -> None:
        self._settings = settings
        self._ledger = ledger
        self._places = threading.Semaphore(settings.workers)
        self._runs: set[Run] = set()
        self._lock = threading.Lock()
        self._measuring = threading.Lock()
        self._patrolling = False
        self._closed = False
        self._last_reader = 0.0

    @property
    def running(self) -> int:
        return len(self._runs)

    def was_busy_since(self, moment: float) -> bool:
        """Whether any query has been running since that `time.monotonic()`."""
        return bool(self._runs) or self._last_reader > moment

    @contextmanager
    def admitting(self, cancel: threading.Event | None = None) -> Iterator[Run]:
        """For a reader, who waits its turn and then calls `using`. Waiting counts as time."""
        run = Run(time.monotonic(), cancel)
        while not self._places.acquire(timeout=_PATROL_SECONDS):
            if verdict := self._verdict(run):
                raise verdict
        try:
            with self._supervising(run):
                yield run
        finally:
            self._last_reader = time.monotonic()
            self._places.release()

    @contextmanager
    def watching(self, db: Database | None = None) -> Iterator[Run]:
        """For a query inside a write, which never waits. Stopping it spoils the transaction."""
        with self._supervising(Run(time.monotonic(), None, db)) as run:
            yield run

    @contextmanager
    def without_readers(self, reason: PlantledgerError) -> Iterator[None]:
        """Stop the running queries with this error, and admit none until the block ends."""
        with ExitStack() as stack:
            for _ in range(self._settings.workers):
                while not self._places.acquire(timeout=_PATROL_SECONDS):
                    self._condemn_all(reason)
                stack.callback(self._places.release)
            yield

    def close(self) -> None:
        """Stop the running queries, and wait until they have let go of the ledger."""
        with self.without_readers(QueryAbortedError("the store was closed")), self._measuring:
            self._closed = True

    @contextmanager
    def _supervising(self, run: Run) -> Iterator[Run]:
        try:
            self._begin(run)
            yield run
        except RecursionError:
            raise TooDeepError("the query is nested too deeply to run", "max_depth") from None
        except Exception:
            if not run.verdict:
                raise
        finally:
            with self._lock:
                self._runs.discard(run)
        if run.verdict:
            raise run.verdict from None

    def _begin(self, run: Run) -> None:
        with self._lock:
            if self._closed:
                raise QueryAbortedError("the store was closed")
            self._runs.add(run)
            if not self._patrolling:
                self._patrolling = True
                threading.Thread(target=self._patrol, name="query-limits", daemon=True).start()

    def _condemn_all(self, reason: PlantledgerError) -> None:
        with self._lock:
            for run in self._runs:
                run.verdict = run.verdict or reason

    def _patrol(self) -> None:
        """Ends when it finds no query running."""
        while self._patrolling:
            time.sleep(_PATROL_SECONDS)
            reading = self._read_memory()
            with self._lock:
                for run in self._runs:
                    run.verdict = run.verdict or self._verdict(run, reading)
                    if run.verdict:
                        _stop(run)
                if not self._runs:
                    self._patrolling = False
                    return

    def _read_memory(self) -> MemoryReading | None:
        """Only while some query has run for long enough to matter."""
        with self._lock:
            oldest = min((run.started for run in self._runs), default=time.monotonic())
        if self._ledger and time.monotonic() - oldest > _PATROL_SECONDS:
            with self._measuring, suppress(PlantledgerError, duckdb.Error):
                return None if self._closed else MemoryReading.of(self._ledger)
        return None

    def _verdict(self, run: Run, reading: MemoryReading | None = None) -> PlantledgerError | None:
        settings = self._settings
        if run.cancel and run.cancel.is_set():
            return QueryAbortedError("the query was cancelled")
        if time.monotonic() - run.started > settings.query_timeout:
            return TimeLimitError.of_query(settings.query_timeout)
        if reading and run.memory.charge(reading, run.db) > settings.worker_memory:
            return MemoryLimitError.of_query(settings.worker_memory.human_readable())
        return None


def _stop(run: Run) -> None:
    """DuckDB forgets an interrupt when a statement starts, so each patrol sends another."""
    if db := run.db:
        with suppress(duckdb.Error):  # The query may just have closed it.
            db.connection.interrupt()
    if run.stopped.is_set() and time.monotonic() < run.force_at:
        return
    if run.stopped.is_set():
        # Parsing and compiling are Python code, which only an exception can break off.
        thread, error = ctypes.c_ulong(run.thread), ctypes.py_object(_ForcedStopError)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, error)
    run.stopped.set()
    run.force_at = time.monotonic() + _GRACE_SECONDS
