"""Reaches a store: by holding it, or through the process that does."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any, cast

from plantledger.errors import StoreBusyError, StoreError
from plantledger.settings import Settings
from plantledger.store.folder import Folder
from plantledger.store.local import LocalStore
from plantledger.store.process import rpc
from plantledger.store.write.writer import CommitOptions

_RETRY_SECONDS = 0.05


@contextmanager
def open_local(settings: Settings) -> Iterator[LocalStore]:
    """Hold the store in this process, as a service must."""
    folder, deadline = Folder(settings.store), time.monotonic() + settings.lock_timeout
    while not folder.try_hold():
        _wait(folder, deadline)
    with _keep(folder, settings) as store:
        if settings.vocabulary:
            store.switch_on(settings.vocabulary, CommitOptions())
        yield store


@contextmanager
def _keep(folder: Folder, settings: Settings) -> Iterator[LocalStore]:
    with ExitStack() as stack:
        stack.callback(folder.release)
        store = stack.enter_context(LocalStore(folder, settings))
        stack.callback(rpc.RpcServer(store).close)
        yield store


def _wait(folder: Folder, deadline: float) -> None:
    if time.monotonic() > deadline:
        raise StoreBusyError(
            f"the store {folder.path} is held by {folder.holder() or 'a process of another user'}",
            hint="stop it, or wait longer with the setting PLANTLEDGER_LOCK_TIMEOUT",
        )
    time.sleep(_RETRY_SECONDS)


@contextmanager
def open_proxy(settings: Settings) -> Iterator[LocalStore]:
    """Use the store, whoever holds it. Only calls whose arguments and results pickle will do."""
    with closing(StoreProxy(settings)) as stand_in:
        store = cast(LocalStore, stand_in)
        store.head()  # Fail now, if the store cannot be opened.
        if settings.vocabulary:
            store.switch_on(settings.vocabulary, CommitOptions())
        yield store


class StoreProxy:
    """Stands in for a LocalStore. It takes the store over as soon as nobody else holds it."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._folder = Folder(settings.store)
        self._store: LocalStore | None = None
        self._closing = ExitStack()
        self._closed = False
        self._taking_over = threading.Lock()

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def close(self) -> None:
        self._closing.close()
        self._closed = True

    def _call(self, method: str, /, *arguments: Any, **keywords: Any) -> Any:
        if self._closed:
            raise StoreError("the store is closed")
        deadline = time.monotonic() + self._settings.lock_timeout
        while True:
            with self._taking_over:
                if self._store is None and self._folder.try_hold():
                    self._store = self._closing.enter_context(_keep(self._folder, self._settings))
            if self._store:
                return getattr(self._store, method)(*arguments, **keywords)
            if holder := self._folder.holder():
                with suppress(rpc.HolderGoneError):
                    return rpc.call(holder, method, arguments, keywords)
            _wait(self._folder, deadline)
