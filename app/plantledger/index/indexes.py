"""A store's indexes, and which of them answers what.

One is written with every commit: the remote one if there is one, else that of the closure. The
others are made when a query first needs them, and catch up when one needs them again.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from plantledger.errors import InputError
from plantledger.index import content
from plantledger.index.embedded import Embedded
from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.version import Version
from plantledger.index.view import Checkpoint, Runner, View
from plantledger.ledger import Database, Ledger

if TYPE_CHECKING:
    from plantledger.index.remote.feeder import Feeder

Result = TypeVar("Result")


class Indexes:
    def __init__(self, folder: Path, ledger: Ledger, runner: Runner, remote: bool = False) -> None:
        self.remote = _feeder(ledger, runner) if remote else None
        self.version = Version(0, "")
        """That of the last commit that was acknowledged."""
        kinds = [content.PLAIN] if runner.settings.plain else [content.CLOSURE, content.ASSERTED]
        self.embedded = [Embedded(folder, kind, ledger, runner) for kind in kinds]

    def open(self, db: Database) -> None:
        self.version = Version.of(db)
        for index in self.embedded:
            index.open(db)

    def close(self) -> None:
        if self.remote:
            self.remote.close()
        for index in self.embedded:
            index.close()

    def local(self, infer: bool) -> Embedded:
        return self.embedded[0 if infer else -1]

    def view(self, infer: bool = True, at: int | None = None) -> View:
        if at is not None and at != self.version.commit:
            return self.local(infer).at(at)
        return (self.remote or self.local(infer)).latest(self.version)

    def mending(self, work: Callable[[], Result]) -> Result:
        """Do the work, and again on new indexes if it finds one damaged."""
        # Not inside a handler, whose traceback would keep the damaged store open and locked.
        with suppress(IndexDamagedError):
            return work()
        self._distrust()
        return work()

    def rebuild(self) -> None:
        self._distrust()
        if self.remote:
            self.remote.rebuild()
        self.view()

    def _distrust(self) -> None:
        for index in self.embedded:
            index.distrust()


def _feeder(ledger: Ledger, runner: Runner) -> "Feeder":
    from plantledger.index.remote.feeder import Feeder  # HTTP is slow to import.

    if runner.settings.plain:
        raise InputError("plain mode has no remote index", hint="unset one of the two settings")
    return Feeder(ledger, runner)


class Staging:
    """The indexes' side of one transaction."""

    def __init__(self, indexes: Indexes, db: Database, commit: int) -> None:
        self._indexes = indexes
        self._db = db
        self._commit = commit
        self._staged: dict[Embedded, Checkpoint | None] = {}

    def view(self, infer: bool) -> View:
        """The transaction as it stands. No reader sees it."""
        return self._checkpoint(self._indexes.local(infer))

    def outdate(self) -> None:
        self._staged = dict.fromkeys(self._staged)

    def close(self) -> None:
        """Forget whatever was not committed."""
        while self._staged:
            self._staged.popitem()[0].abandon()

    def commit(self) -> list[str]:
        """Commit the transaction, and return notes for its author."""
        indexes, version = self._indexes, Version.of(self._db, self._commit)
        if not indexes.remote:
            self.view(infer=True)
        # The local indexes are written first, so that nothing can fail once the commit is durable.
        final = {index: self._checkpoint(index) for index in self._staged}
        for index, checkpoint in final.items():
            index.seal(checkpoint, version)
        self._db.execute("COMMIT")
        self._staged = {}
        for index, checkpoint in final.items():
            index.publish(checkpoint)
        try:
            return indexes.remote.after_commit() if indexes.remote else []
        finally:
            indexes.version = version

    def _checkpoint(self, index: Embedded) -> Checkpoint:
        checkpoint = self._staged.setdefault(index) or index.stage(self._db, self._commit)
        self._staged[index] = checkpoint
        return checkpoint
