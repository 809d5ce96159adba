"""Runs functions in worker processes, under the time and memory limits."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, TypeVar, TypeVarTuple

from plantledger.errors import (
    MemoryLimitError,
    PlantledgerError,
    QueryAbortedError,
    TimeLimitError,
)
from plantledger.workers.process import Worker

if TYPE_CHECKING:
    from plantledger.settings import Settings

Result = TypeVar("Result")
Arguments = TypeVarTuple("Arguments")

_PATROL_SECONDS = 0.05


@dataclass(frozen=True)
class _Call:
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    deadline: float
    cancel: threading.Event | None


class Workers:
    """Starts workers as they are needed, and replaces any that dies."""

    def __init__(self, settings: "Settings") -> None:
        self._settings = settings
        self._places = threading.Semaphore(settings.workers)
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: dict[Worker, _Call] = {}
        self._closed = threading.Event()
        threading.Thread(target=self._patrol, name="worker-limits", daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(
        self,
        function: Callable[[*Arguments], Result],
        *arguments: *Arguments,
        cancel: threading.Event | None = None,
    ) -> Result:
        """Call a module's function in a worker. Arguments and result must pickle."""
        call = _Call(function, arguments, time.monotonic() + self._settings.query_timeout, cancel)
        while not self._places.acquire(timeout=_PATROL_SECONDS):
            if verdict := self._verdict(call):
                raise verdict
        try:
            result: Result = self._make(call, tries=self._settings.workers + 1)
            return result
        finally:
            self._places.release()

    def warm(self) -> None:
        """Start a worker now, so that it is ready when the first call comes."""
        with self._lock:
            if not self._idle and not self._busy:
                self._idle.append(Worker())

    @property
    def running(self) -> int:
        return len(self._busy)

    def pids(self) -> list[int]:
        with self._lock:
            return [worker.pid for worker in (*self._idle, *self._busy) if worker.alive]

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            for worker in self._busy:
                worker.kill(QueryAbortedError("the store was closed"))
            while self._idle:
                self._idle.pop().close()

    def _make(self, call: _Call, tries: int) -> Any:
        worker = self._hire(call)
        try:
            return worker.call(call.function, call.arguments, self._settings.query_timeout)
        except QueryAbortedError:
            if worker.took_call or tries == 1 or self._verdict(call):
                raise
        finally:
            self._release(worker)
        return self._make(call, tries - 1)  # That worker had died while it was idle.

    def _hire(self, call: _Call) -> Worker:
        with self._lock:
            if self._closed.is_set():
                raise QueryAbortedError("the store was closed")
            worker = self._idle.pop() if self._idle else Worker()
            self._busy[worker] = call
            return worker

    def _release(self, worker: Worker) -> None:
        with self._lock:
            del self._busy[worker]
            if worker.alive and not self._closed.is_set():
                self._idle.append(worker)
            else:
                worker.close()

    def _patrol(self) -> None:
        while not self._closed.wait(_PATROL_SECONDS):
            with self._lock:
                for worker, call in self._busy.items():
                    if verdict := self._verdict(call) or self._memory_verdict(worker):
                        worker.kill(verdict)

    def _verdict(self, call: _Call) -> PlantledgerError | None:
        if call.cancel and call.cancel.is_set():
            return QueryAbortedError("the query was cancelled")
        if time.monotonic() > call.deadline:
            return TimeLimitError.of_query(self._settings.query_timeout)
        return None

    def _memory_verdict(self, worker: Worker) -> PlantledgerError | None:
        limit = self._settings.worker_memory
        if worker.memory() <= limit:
            return None
        return MemoryLimitError.of_query(limit.human_readable())
