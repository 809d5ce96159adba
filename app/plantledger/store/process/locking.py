"""Opens a store under its lock file, which one process holds at a time."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from plantledger.errors import StoreBusyError
from plantledger.settings import Settings
from plantledger.store.folder import Folder
from plantledger.store.local import LocalStore
from plantledger.store.process import rpc
from plantledger.store.write.writer import CommitOptions

_RETRY_SECONDS = 0.05


@contextmanager
def open_local(settings: Settings) -> Iterator[LocalStore]:
    """Open the store in this process, as a service must. Waits for the lock, up to a limit."""
    folder, deadline = Folder(settings.store), time.monotonic() + settings.lock_timeout
    while not folder.try_lock():
        wait(folder, deadline)
    with open_locked(folder, settings) as store:
        if settings.vocabulary:
            store.switch_on(settings.vocabulary, CommitOptions())
        yield store


@contextmanager
def open_locked(folder: Folder, settings: Settings) -> Iterator[LocalStore]:
    """Open a store whose lock the caller has taken, and serve other processes until it closes."""
    with ExitStack() as stack:
        stack.callback(folder.release)
        store = stack.enter_context(LocalStore(folder, settings))
        stack.callback(rpc.RpcServer(store).close)
        yield store


def wait(folder: Folder, deadline: float) -> None:
    """Pause before another try for the lock, or give up if the deadline has passed."""
    if time.monotonic() > deadline:
        raise StoreBusyError(
            f"the store {folder.path} is held by {folder.holder() or 'a process of another user'}",
            hint="stop it, or wait longer with the setting PLANTLEDGER_LOCK_TIMEOUT",
        )
    time.sleep(_RETRY_SECONDS)
