"""A store's folder: what is in it, and which process holds its lock."""

import json
import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from filelock import FileLock, Timeout

from plantledger.errors import DamagedStoreError, DiskFullError, StoreError


@dataclass(frozen=True)
class Holder:
    """The process that holds a store's lock, and the local socket on which it takes calls."""

    pid: int
    command: str
    address: str | None = None
    key: str = ""

    def __str__(self) -> str:
        return f"process {self.pid} ({self.command})"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self.ledger = self.path / "ledger.duckdb"
        # What tells a store that has lost its ledger from a new folder.
        self._marker = self.path / "ledger.created"
        self._old_index = self.path / "index"
        self.scratch = self.path / "ledger.scratch"
        self.fingerprint = self.path / "ledger.fingerprint"
        self._holder_file = self.path / "ledger.holder"
        self._lock = FileLock(self.path / "ledger.lock", thread_local=False)

    def exists(self) -> bool:
        """Whether there is a store here, or what is left of one."""
        return any(path.exists() for path in self._parts)

    @property
    def _parts(self) -> tuple[Path, ...]:
        return self._old_index, self._marker, self.path / "ledger.duckdb.wal", self.ledger

    def note_opened(self) -> None:
        """Record that there is a ledger, and delete the index that earlier releases kept."""
        with suppress(OSError):  # A full disk can still be read.
            self._marker.touch()
            for name in ("closure", "asserted", "plain"):
                shutil.rmtree(self._old_index / name, ignore_errors=True)
            self._old_index.rmdir()

    def try_lock(self) -> bool:
        """Take the lock if it is free, and clear away what its last holder left."""
        with self.translating_errors():
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                self._lock.acquire(timeout=0)
            except Timeout:
                return False
            self._holder_file.unlink(missing_ok=True)
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            self.announce()
        return True

    def release(self) -> None:
        if self._lock.is_locked:
            self._holder_file.unlink(missing_ok=True)
            self._lock.release()

    def announce(self, address: str | None = None, key: str = "") -> None:
        """Write the `Holder` for other processes to read."""
        # The program and its verb only: an argument could be a secret.
        command = " ".join([Path(sys.argv[0]).name, *filter(str.isalpha, sys.argv[1:2])])
        note = json.dumps(asdict(Holder(os.getpid(), command, address, key)))
        try:
            flags = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
            with os.fdopen(os.open(self._holder_file, flags, 0o600), "w", encoding="utf-8") as file:
                file.write(note)
        except OSError as error:
            if not DiskFullError.describes(error):  # A full disk can still be read.
                raise

    def holder(self) -> Holder | None:
        try:
            return Holder(**json.loads(self._holder_file.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def check_ledger(self) -> None:
        if self.exists() and not self.ledger.exists():
            raise DamagedStoreError(
                f"the ledger {self.ledger} is missing, though other parts of a store are there",
                hint="put the file back, restore a backup, or name a new folder",
            )

    def set_aside(self, name: str) -> Path:
        """Move the store's files into a subfolder, to make room for a new store."""
        aside = self.path / name
        aside.mkdir()
        for path in self._parts:
            if path.exists():
                path.rename(aside / path.name)
        return aside

    @contextmanager
    def workspace(self) -> Iterator[Path]:
        """A temporary folder on the store's own disk."""
        folder = self.scratch / secrets.token_hex(8)
        with self.translating_errors():
            folder.mkdir(parents=True)
            try:
                yield folder
            finally:
                shutil.rmtree(folder, ignore_errors=True)

    @contextmanager
    def translating_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            kind = DiskFullError if DiskFullError.describes(error) else StoreError
            raise kind(f"the store {self.path} cannot be written: {error}") from None
