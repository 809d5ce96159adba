"""Restores a backup, also over a store that is too damaged to open."""

from datetime import UTC, datetime
from pathlib import Path

from plantledger.errors import DamagedStoreError
from plantledger.settings import Settings
from plantledger.store import backups
from plantledger.store.folder import Folder
from plantledger.store.process.proxy import open_proxy


def restore(backup: Path, settings: Settings) -> Path | None:
    """Returns where the store's former content was put, if it had any."""
    try:
        with open_proxy(settings) as store:
            return store.restore(backup.absolute())
    except DamagedStoreError:
        folder = Folder(settings.store)
        if not folder.try_lock():
            raise
    try:
        with folder.workspace() as workspace:
            backups.checked_copy(backup, workspace)
        former = folder.set_aside(f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S%f}")
    finally:
        folder.release()
    with open_proxy(settings) as store:
        store.restore(backup.absolute())
    return former
