"""Keeps a folder of checkpoints in step with the ledger.

A checkpoint's seal says which commit of which ledger it holds. It is written before that commit
is durable and trusted only if the ledger agrees, so a crash at any moment leaves nothing to mend.
"""

import secrets
import shutil
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from plantledger.errors import DiskFullError
from plantledger.index import checkpoints
from plantledger.index.content import Content
from plantledger.index.draft import Draft
from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.view import View
from plantledger.ledger import Database, Ledger
from plantledger.settings import Settings
from plantledger.workers import Workers

_PAST_VIEWS = 4
# RocksDB's manifest and log grow with each checkpoint until the store is opened again.
_REOPEN_EVERY = 64


class Index:
    """Anyone may use `head` and `at`; the rest is for the store's one writer."""

    def __init__(self, folder: Path, settings: Settings, workers: Workers, scratch: Path) -> None:
        self._folder = folder
        self._settings = settings
        self._workers = workers
        self._scratch = scratch
        self._draft = self._new_draft()
        self._head: View | None = None
        self._past: dict[int, View] = {}
        self._making_past = threading.Lock()

    @property
    def head(self) -> View:
        assert self._head is not None, "the index has not been opened"
        return self._head

    def open(self, db: Database) -> None:
        """Catch up with the ledger, from the newest sound checkpoint or from nothing."""
        sound = {
            seal[0]: folder
            for folder in self._folder.glob("*")
            if (seal := checkpoints.read_seal(folder)) and seal[1] == self._mark(db, seal[0])
        }
        if sound:
            self.publish(self._view(sound[max(sound)], max(sound)))
        self.sweep()
        try:
            if not sound or self.head.commit != db.head():
                self.publish(self.seal(db, self.stage(db, db.head())))
        except IndexDamagedError:
            self.rebuild(db)

    def sweep(self) -> None:
        """Delete what earlier processes left."""
        for path in self._folder.glob("*"):
            if path.is_file():
                path.unlink()
            elif not self._head or path != self._head.folder:
                shutil.rmtree(path, ignore_errors=True)

    def rebuild(self, db: Database) -> None:
        self.publish(self.seal(db, self.stage_afresh(db)))

    def stage_afresh(self, db: Database) -> View:
        """A view of the last commit that owes nothing to any checkpoint."""
        self._past = {}
        return self._make(db, self._draft, None, db.head())

    def stage(self, db: Database, commit: int) -> View:
        """A view of a commit as its open transaction stands. It may be staged again."""
        return self._make(db, self._draft, self._head, commit)

    def seal(self, db: Database, view: View) -> View:
        with _translating_errors():
            checkpoints.seal(view.folder, view.commit, self._mark(db, view.commit))
        return view

    def publish(self, view: View) -> None:
        view.keep()
        if self._head:
            self._head.retire()
        self._head = view
        if view.commit % _REOPEN_EVERY == _REOPEN_EVERY - 1:
            self.abandon()

    def abandon(self) -> None:
        """Forget whatever was staged and not published."""
        self._draft.close()

    def at(self, ledger: Ledger, commit: int) -> View:
        """A past commit, made by undoing the later ones on a copy of the head."""
        with self._making_past:
            past, head = self._past, self.head
            if (view := past.pop(commit, None)) is None:
                with ledger.snapshot() as db, closing(self._new_draft()) as draft:
                    view = self._make(db, draft, head, commit)
            past[commit] = view
            if len(past) > _PAST_VIEWS:
                del past[next(iter(past))]
            return view

    def close(self) -> None:
        self.abandon()
        self._past = {}

    def _make(self, db: Database, draft: Draft, origin: View | None, commit: int) -> View:
        view = self._view(self._folder / f"commit-{commit}-{secrets.token_hex(4)}", commit)
        try:
            with _translating_errors():
                self._folder.mkdir(exist_ok=True)
                if origin:
                    draft.follow(db, origin.folder, origin.commit, commit)
                else:
                    draft.fill(db, commit)
                draft.checkpoint(view.folder)
        except BaseException:
            draft.close()
            raise
        return view

    def _new_draft(self) -> Draft:
        return Draft(self._folder / f"draft-{secrets.token_hex(4)}", Content(self._settings.plain))

    def _view(self, folder: Path, commit: int) -> View:
        return View(folder, commit, self._settings, self._workers, self._scratch)

    def _mark(self, db: Database, commit: int) -> str:
        time = db.value("SELECT time::VARCHAR FROM commits WHERE number = ?", [commit])
        return f"{db.meta('epoch')} {time} {'plain' if self._settings.plain else 'union'}"


@contextmanager
def _translating_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        if DiskFullError.describes(error):
            raise DiskFullError(f"no room to write the index: {error}") from None
        raise IndexDamagedError(f"the index cannot be written: {error}") from None
