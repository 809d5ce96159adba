"""Uses a store whether or not another process has it open."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, Concatenate, ParamSpec, TypeVar

from plantledger.errors import StoreError
from plantledger.ledger import Database
from plantledger.settings import Settings
from plantledger.store.folder import Folder
from plantledger.store.interfaces import ReadWriteStore
from plantledger.store.local import LocalStore
from plantledger.store.process import locking, rpc
from plantledger.store.write.writer import CommitOptions

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@contextmanager
def open_proxy(settings: Settings) -> Iterator[ReadWriteStore]:
    """Open the store for a command or a program, which a running service must not shut out."""
    with closing(StoreProxy(settings)) as store:
        store.head()  # Fail at once if the store cannot be opened.
        if settings.vocabulary:
            store.switch_on(settings.vocabulary, CommitOptions())
        yield store


def _forward(
    method: Callable[Concatenate[ReadWriteStore, Arguments], Result],
) -> Callable[Concatenate["StoreProxy", Arguments], Result]:
    """A proxy method with the name and the signature of one of the protocol's."""

    def forward(proxy: "StoreProxy", /, *args: Arguments.args, **kw: Arguments.kwargs) -> Result:
        result: Result = proxy._call(method.__name__, args, kw)
        return result

    return forward


class StoreProxy(ReadWriteStore):
    """Calls the process that holds the store's lock, or opens the store itself if none does.

    Results, and all arguments but `progress`, must pickle.
    """

    head = _forward(ReadWriteStore.head)
    version = _forward(ReadWriteStore.version)
    replication_status = _forward(ReadWriteStore.replication_status)
    queries_running = _forward(ReadWriteStore.queries_running)
    prefixes = _forward(ReadWriteStore.prefixes)
    query = _forward(ReadWriteStore.query)
    term = _forward(ReadWriteStore.term)
    findings = _forward(ReadWriteStore.findings)
    export = _forward(ReadWriteStore.export)
    has_graph = _forward(ReadWriteStore.has_graph)
    explain = _forward(ReadWriteStore.explain)
    validate = _forward(ReadWriteStore.validate)
    log = _forward(ReadWriteStore.log)
    changes = _forward(ReadWriteStore.changes)
    diff = _forward(ReadWriteStore.diff)
    sources = _forward(ReadWriteStore.sources)
    adopt = _forward(ReadWriteStore.adopt)
    resolve = _forward(ReadWriteStore.resolve)
    correct = _forward(ReadWriteStore.correct)
    settle = _forward(ReadWriteStore.settle)
    merge = _forward(ReadWriteStore.merge)
    load = _forward(ReadWriteStore.load)
    update = _forward(ReadWriteStore.update)
    revert = _forward(ReadWriteStore.revert)
    switch_on = _forward(ReadWriteStore.switch_on)
    drop = _forward(ReadWriteStore.drop)
    reindex = _forward(ReadWriteStore.reindex)
    backup = _forward(ReadWriteStore.backup)
    restore = _forward(ReadWriteStore.restore)

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.folder = Folder(settings.store)
        self._local: LocalStore | None = None
        self._closing = ExitStack()
        self._closed = False
        self._opening = threading.Lock()

    def close(self) -> None:
        self._closing.close()
        self._closed = True

    def read(self, reader: Callable[[Database], Result]) -> Result:
        return _forward(ReadWriteStore.read)(self, reader)  # Spelled out, as it is generic.

    def _call(self, method: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        if self._closed:
            raise StoreError("the store is closed")
        deadline = time.monotonic() + self.settings.lock_timeout
        while True:
            with self._opening:
                if self._local is None and self.folder.try_lock():
                    opened = locking.open_locked(self.folder, self.settings)
                    self._local = self._closing.enter_context(opened)
            if self._local:
                return getattr(self._local, method)(*arguments, **keywords)
            if holder := self.folder.holder():
                with suppress(rpc.HolderGoneError):
                    return rpc.call(holder, method, arguments, keywords)
            locking.wait(self.folder, deadline)
