"""Identifies a state of a ledger, so that a copy can record which one it holds."""

from dataclasses import dataclass
from typing import Self

from plantledger.ledger import Database


@dataclass(frozen=True)
class Version:
    """A copied, restored or re-derived store reuses commit numbers; `mark` tells them apart."""

    commit: int
    mark: str

    @classmethod
    def of(cls, db: Database, commit: int | None = None) -> Self:
        """That of a commit, by default the last."""
        number = db.head() if commit is None else commit
        return cls(number, db.commit_mark(number))

    @classmethod
    def parse(cls, text: str) -> Self:
        number, _, mark = text.partition(" ")
        return cls(int(number), mark)

    def __str__(self) -> str:
        return f"{self.commit} {self.mark}"

    def is_in(self, db: Database) -> bool:
        return self == Version.of(db, self.commit)


@dataclass(frozen=True)
class ReplicationStatus:
    """The version that a remote index held when last asked, and what has gone wrong since."""

    holds: Version | None = None
    error: str | None = None
