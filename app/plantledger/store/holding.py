"""Reaches a store: by holding it, or through the process that does."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any, cast

from plantledger.errors import StoreBusyError, StoreError
from plantledger.settings import Settings
from plantledger.store import sharing
from plantledger.store.folder import Folder
from plantledger.store.keeper import Keeper
from plantledger.store.writer import Intent

_RETRY_SECONDS = 0.05


@contextmanager
def hold(settings: Settings) -> Iterator[Keeper]:
    """Hold the store in this process, as a service must."""
    folder, deadline = Folder(settings.store), time.monotonic() + settings.lock_timeout
    while not folder.try_hold():
        _wait(folder, deadline)
    with _keep(folder, settings) as keeper:
        if settings.vocabulary:
            keeper.switch_on(settings.vocabulary, Intent())
        yield keeper


@contextmanager
def _keep(folder: Folder, settings: Settings) -> Iterator[Keeper]:
    with ExitStack() as stack:
        stack.callback(folder.release)
        keeper = stack.enter_context(Keeper(folder, settings))
        stack.callback(sharing.Door(keeper).close)
        yield keeper


def _wait(folder: Folder, deadline: float) -> None:
    if time.monotonic() > deadline:
        raise StoreBusyError(
            f"the store {folder.path} is held by {folder.holder() or 'a process of another user'}",
            hint="stop it, or wait longer with the setting PLANTLEDGER_LOCK_TIMEOUT",
        )
    time.sleep(_RETRY_SECONDS)


@contextmanager
def reach(settings: Settings) -> Iterator[Keeper]:
    """Use the store, whoever holds it. Only calls whose arguments and results pickle will do."""
    with closing(Reach(settings)) as stand_in:
        keeper = cast(Keeper, stand_in)
        keeper.head()  # Fail now, if the store cannot be opened.
        if settings.vocabulary:
            keeper.switch_on(settings.vocabulary, Intent())
        yield keeper


class Reach:
    """Stands in for a Keeper. It takes the store over as soon as nobody else holds it."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._folder = Folder(settings.store)
        self._keeper: Keeper | None = None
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
                if self._keeper is None and self._folder.try_hold():
                    self._keeper = self._closing.enter_context(_keep(self._folder, self._settings))
            if self._keeper:
                return getattr(self._keeper, method)(*arguments, **keywords)
            if holder := self._folder.holder():
                with suppress(sharing.HolderGoneError):
                    return sharing.call(holder, method, arguments, keywords)
            _wait(self._folder, deadline)
