"""The last commit, and the step that makes a transaction the last commit."""

from typing import TYPE_CHECKING

from plantledger.errors import InputError
from plantledger.ledger import Database, Ledger
from plantledger.relational import layout
from plantledger.settings import Settings
from plantledger.sparql.execution import SnapshotPool
from plantledger.store.version import Version

if TYPE_CHECKING:
    from plantledger.store.remote.feeder import Feeder


class Head:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        with ledger.snapshot() as db:
            self.version = Version.of(db)
            """That of the last commit that was acknowledged."""
        self._plain = settings.plain
        self.snapshots = SnapshotPool(ledger)
        self.remote = _feeder(ledger, settings) if settings.index else None

    def close(self) -> None:
        if self.remote:
            self.remote.close()
        self.snapshots.close()

    def advance(self, db: Database) -> list[str]:
        """Commit the transaction, and return notes for its author."""
        layout.refresh(db, plain=self._plain)
        version = Version.of(db)
        with self.snapshots.renewing():
            db.execute("COMMIT")
        try:
            return self.remote.after_commit() if self.remote else []
        finally:
            self.version = version


def _feeder(ledger: Ledger, settings: Settings) -> "Feeder":
    from plantledger.store.remote.feeder import Feeder  # HTTP is slow to import.

    if settings.plain:
        raise InputError("plain mode has no remote index", hint="unset one of the two settings")
    return Feeder(ledger, settings)
