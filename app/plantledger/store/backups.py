"""A backup is one file: a copy of the ledger, with its whole history."""

import os
import secrets
import shutil
from pathlib import Path

from plantledger.errors import InputError, NotFoundError, StoreError
from plantledger.ledger import Ledger


def write(ledger: Ledger, target: Path) -> None:
    if target.exists():
        raise InputError(f"{target} exists already", hint="name a new file for the backup")
    draft = target.with_name(f".{secrets.token_hex(4)}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        ledger.copy_to(draft)
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.rename(target)
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}") from None
    finally:
        for leftover in target.parent.glob(f"{draft.name}*"):
            leftover.unlink()


def checked_copy(backup: Path, workspace: Path) -> Path:
    """A copy that is known to open. Opening writes, so the backup itself is never opened."""
    if not backup.is_file():
        raise NotFoundError(f"there is no backup file {backup}")
    copy = workspace / "backup.duckdb"
    shutil.copyfile(backup, copy)
    wal = backup.with_name(f"{backup.name}.wal")
    if wal.exists():  # A ledger that was copied by hand after a crash.
        shutil.copyfile(wal, workspace / "backup.duckdb.wal")
    try:
        Ledger(copy).close()
    except StoreError as error:
        raise InputError(error.message.replace(str(copy), str(backup)), hint=error.hint) from None
    return copy
