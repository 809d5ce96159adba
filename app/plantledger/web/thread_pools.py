"""Runs the store's blocking calls off the event loop. Each kind of work has its own threads."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from fastapi import Request

from plantledger.errors import QueryAbortedError

Result = TypeVar("Result")

# Most of these only wait for their turn, and while they do, their time limit runs.
_QUERY_THREADS = 256


class ThreadPools:
    """A queued write holds no thread, so no number of them can keep a reader waiting."""

    def __init__(self) -> None:
        self.writes_pending = 0
        self._queries = ThreadPoolExecutor(_QUERY_THREADS, "query")
        self._writes = ThreadPoolExecutor(1, "write")
        self._checks = ThreadPoolExecutor(1, "check")
        self._cancellations: set[threading.Event] = set()
        self._closing = False

    async def query(self, request: Request, work: Callable[[threading.Event], Result]) -> Result:
        """`work` gets an event that is set if the client leaves. Read the body first."""
        cancel = threading.Event()
        self._cancellations.add(cancel)
        watch = asyncio.create_task(_set_on_disconnect(request, cancel))
        try:
            return await self._run(self._queries, lambda: work(cancel))
        finally:
            watch.cancel()
            self._cancellations.remove(cancel)

    async def write(self, work: Callable[[], Result]) -> Result:
        self.writes_pending += 1
        try:
            return await self._run(self._writes, work)
        finally:
            self.writes_pending -= 1

    async def check(self, work: Callable[[], Result]) -> Result:
        """Validation of uploads, one at a time, since each may fill the machine."""
        return await self._run(self._checks, work)

    async def close(self) -> None:
        """Cancel the queries, refuse what has not begun, and let a running write finish."""
        self._closing = True
        for cancel in self._cancellations:
            cancel.set()
        await asyncio.get_running_loop().run_in_executor(self._writes, lambda: None)

    async def _run(self, pool: ThreadPoolExecutor, work: Callable[[], Result]) -> Result:
        def unless_closing() -> Result:
            if self._closing:
                raise QueryAbortedError("the service is stopping, and changed nothing")
            return work()

        return await asyncio.get_running_loop().run_in_executor(pool, unless_closing)


async def _set_on_disconnect(request: Request, cancel: threading.Event) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass
    cancel.set()
