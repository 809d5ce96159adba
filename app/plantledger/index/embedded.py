"""Keeps a folder of Oxigraph checkpoints in step with the ledger.

A checkpoint's seal says which commit of which ledger it holds. It is written before that commit
is durable and trusted only if the ledger agrees, so a crash at any moment needs no repair.
"""

import secrets
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from plantledger.errors import DiskFullError
from plantledger.index import checkpoints
from plantledger.index.content import Content
from plantledger.index.draft import Draft
from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.version import Version
from plantledger.index.view import Checkpoint, Runner
from plantledger.ledger import Database, Ledger

_PAST_VIEWS = 4
# RocksDB's manifest and log grow with each checkpoint until the store is opened again.
_REOPEN_EVERY = 64


class Embedded:
    """`stage`, `seal` and `abandon` are for the store's one writer; the rest is for anyone."""

    def __init__(self, folder: Path, content: Content, ledger: Ledger, runner: Runner) -> None:
        self._folder = folder / content.name
        self._content = content
        self._ledger = ledger
        self._runner = runner
        self._draft = self._new_draft()
        self._draft_holds: Version | None = None
        self._head: Checkpoint | None = None
        self._past: dict[Version, Checkpoint] = {}
        self._publishing = threading.Lock()
        self._catching_up = threading.Lock()
        self._going_back = threading.Lock()

    def open(self, db: Database) -> None:
        """Adopt the newest sound checkpoint, and delete whatever else earlier processes left."""
        seals = ((checkpoints.read_seal(path), path) for path in self._folder.glob("*"))
        if sound := {version: path for version, path in seals if version and version.is_in(db)}:
            newest = max(sound, key=lambda version: version.commit)
            self.publish(Checkpoint(sound[newest], self._runner, newest))
        for path in self._folder.glob("*"):
            if path.is_file():
                path.unlink()
            elif not self._head or path != self._head.folder:
                shutil.rmtree(path, ignore_errors=True)

    def latest(self, known: Version) -> Checkpoint:
        """The last commit, which the caller believes to be `known`. Catches up if it has to."""
        if (head := self._head) and head.version == known:
            return head
        with self._catching_up, self._ledger.snapshot() as db:
            version = Version.of(db)
            if not (head := self._head) or head.version != version:
                head = self._make_apart(db, version.commit)
                self.publish(self._seal(head, version))
            return head

    def at(self, commit: int) -> Checkpoint:
        """A past commit, made by undoing the later ones on a copy of the head."""
        with self._going_back, self._ledger.snapshot() as db:
            past, version = self._past, Version.of(db, commit)
            past[version] = past.pop(version) if version in past else self._make_apart(db, commit)
            if len(past) > _PAST_VIEWS:
                del past[next(iter(past))]
            return past[version]

    def stage(self, db: Database, commit: int) -> Checkpoint:
        """A commit as its open transaction stands. It may be staged again."""
        origin = self._origin(db)
        if not origin or origin.version != self._draft_holds:
            self._draft.close()
        self._draft_holds = origin.version if origin else None
        return self._make(db, self._draft, origin, commit)

    def seal(self, staged: Checkpoint, version: Version) -> None:
        self._seal(staged, version)
        self._draft_holds = None if (version.commit + 1) % _REOPEN_EVERY == 0 else version

    def abandon(self) -> None:
        """Forget whatever was staged and not published."""
        self._draft.close()

    def publish(self, checkpoint: Checkpoint | None) -> None:
        with self._publishing:
            if checkpoint:
                checkpoint.keep()
            if self._head:
                self._head.retire()
            self._head = checkpoint

    def uncompacted(self) -> Checkpoint | None:
        head = self._head
        return head if head and (head.folder / checkpoints.UNCOMPACTED).exists() else None

    def compacted(
        self, origin: Checkpoint, compact: Callable[[Path, Path, Path], None]
    ) -> Checkpoint:
        """A copy, made by a call of `checkpoints.compact`."""
        made = Checkpoint(self._new_folder("compacted"), self._runner, origin.version)
        scratch = self._new_folder("draft")
        try:
            compact(origin.folder, scratch, made.folder)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
        return made

    def adopt(self, compacted: Checkpoint) -> None:
        """Bring it up to the head, and put it in the head's place. No write may be under way."""
        with self._catching_up, self._ledger.snapshot() as db, closing(self._new_draft()) as draft:
            head = self._origin(db)
            if head and head.version and compacted.version and compacted.version.is_in(db):
                made = self._make(db, draft, compacted, head.version.commit)
                self.abandon()
                self.publish(self._seal(made, head.version))

    def distrust(self) -> None:
        """Build the next checkpoint from the ledger alone, as the earlier ones may be damaged."""
        self.publish(None)
        self._past = {}

    def close(self) -> None:
        self.abandon()
        self._past = {}

    def _origin(self, db: Database) -> Checkpoint | None:
        head = self._head
        return head if head and head.version and head.version.is_in(db) else None

    def _make_apart(self, db: Database, commit: int) -> Checkpoint:
        """With a draft of its own, so that a reader and the writer never wait for each other."""
        with closing(self._new_draft()) as draft:
            return self._make(db, draft, self._origin(db), commit)

    def _make(
        self, db: Database, draft: Draft, origin: Checkpoint | None, commit: int
    ) -> Checkpoint:
        made = Checkpoint(self._new_folder(f"commit-{commit}"), self._runner)
        try:
            with _translating_errors():
                self._folder.mkdir(parents=True, exist_ok=True)
                if origin and origin.version:
                    draft.follow(db, origin.folder, origin.version.commit, commit)
                else:
                    draft.fill(db, commit)
                draft.checkpoint(made.folder)
        except BaseException:
            draft.close()
            raise
        return made

    def _seal(self, checkpoint: Checkpoint, version: Version) -> Checkpoint:
        with _translating_errors():
            checkpoints.seal(checkpoint.folder, version)
        checkpoint.version = version
        return checkpoint

    def _new_draft(self) -> Draft:
        return Draft(self._new_folder("draft"), self._content)

    def _new_folder(self, kind: str) -> Path:
        return self._folder / f"{kind}-{secrets.token_hex(4)}"


@contextmanager
def _translating_errors() -> Iterator[None]:
    try:
        yield
    except (OSError, RuntimeError) as error:
        if DiskFullError.describes(error):
            raise DiskFullError("the store's disk has no room for the index") from None
        raise IndexDamagedError(f"the index cannot be written: {error}") from None
