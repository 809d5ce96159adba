"""Lends snapshots of the last commit to queries. Opening one costs as much as a lookup."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial

from plantledger.ledger import Database, Ledger
from plantledger.sparql.compiler import Source, SourceCache


class Snapshot:
    """`source` is `Source.of` for this snapshot. Each new one costs a statement."""

    def __init__(self, db: Database, cache: SourceCache) -> None:
        self.db = db
        self.source = lru_cache(maxsize=8)(partial(Source.of, db, cache=cache))


class SnapshotPool:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._cache = SourceCache()
        self._lock = threading.Lock()
        self._idle: list[tuple[Snapshot, ExitStack]] | None = []
        """A new list for each commit, and None while one is being made."""

    @contextmanager
    def latest(self) -> Iterator[Snapshot]:
        with self._lock:
            idle = self._idle
            lent = idle.pop() if idle else None
        snapshot, closing = lent or self._open()
        with closing:
            yield snapshot
            # The memory of temporary tables is freed only when their transaction ends. The new
            # one sees the same commit if the list is still the current one afterwards.
            if snapshot.db.has_temporary_tables and idle is self._idle:
                snapshot.db.start_over()
            with self._lock:
                if idle is not None and idle is self._idle:
                    idle.append((snapshot, closing.pop_all()))

    @contextmanager
    def renewing(self) -> Iterator[None]:
        """Goes around a commit. An idle snapshot would keep DuckDB from emptying its log."""
        self.close()
        try:
            yield
        finally:
            self._idle = []

    def close(self) -> None:
        with self._lock:
            idle, self._idle = self._idle or [], None
        for _, closing in idle:
            closing.close()

    def _open(self) -> tuple[Snapshot, ExitStack]:
        closing = ExitStack()
        return Snapshot(closing.enter_context(self._ledger.snapshot()), self._cache), closing
