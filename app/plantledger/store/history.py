"""Commits: the log, the difference between two, and the undoing of one."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from plantledger.errors import NotFoundError
from plantledger.ledger import QUADS, Database
from plantledger.store.write.transaction import Transaction


@dataclass(frozen=True)
class Commit:
    number: int
    time: datetime
    author: str
    message: str
    source: str
    added: int
    removed: int


def log(db: Database, limit: int | None = None, before: int | None = None) -> list[Commit]:
    """Newest first."""
    rows = db.rows(
        "FROM commits WHERE number < coalesce(?, number + 1) ORDER BY number DESC LIMIT ?",
        [before, limit],
    )
    return [Commit(number, time.replace(tzinfo=UTC), *rest) for number, time, *rest in rows]


def check_exists(commit: int, head: int) -> None:
    if not 0 <= commit <= head:
        hint = f"commits run from 0, the empty store, to {head}"
        raise NotFoundError(f"there is no commit {commit}", hint=hint)


def write_patch(db: Database, start: int, end: int, target: Path) -> None:
    """An RDF Patch that leads from the asserted quads at `start` to those at `end`."""
    for commit in (start, end):
        check_exists(commit, db.head())
    db.write_lines(
        f"""
        SELECT line FROM (
            SELECT step, concat_ws(' ', verb, s.text, p.text, o.text, g.text, '.') AS line
            FROM (
                SELECT 1 AS step, 'D' AS verb, * FROM {QUADS.gained(end, start)}
                UNION ALL SELECT 2, 'A', * FROM {QUADS.gained(start, end)}
            ) q JOIN terms s ON s.id = q.s JOIN terms p ON p.id = q.p JOIN terms o ON o.id = q.o
            LEFT JOIN terms g ON g.id = q.g
            UNION ALL VALUES (0, 'TX .'), (3, 'TC .')
        ) ORDER BY step, line
        """,
        target,
    )


def revert(tx: Transaction, commit: int) -> None:
    """Remove what a commit added, and add what it removed."""
    check_exists(commit, tx.commit - 1)
    tx.db.temporary("undone", f"FROM {QUADS.gained(commit - 1, commit)}")
    tx.db.temporary("redone", f"FROM {QUADS.gained(commit, commit - 1)}")
    tx.remove("undone")
    tx.add("redone")
