"""The difference between two commits, and the undoing of one."""

from pathlib import Path

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.relational import ASSERTED, TERMS
from plantledger.relational.dictionary import decoded
from plantledger.store.write.transaction import Transaction


def check_exists(commit: int, head: int) -> None:
    if not 0 <= commit <= head:
        hint = f"commits run from 0, the empty store, to {head}"
        raise NotFoundError(f"there is no commit {commit}", hint=hint)


def write_patch(db: Database, start: int, end: int, target: Path) -> None:
    """An RDF Patch that leads from the asserted quads at `start` to those at `end`."""
    for commit in (start, end):
        check_exists(commit, db.head())
    changes = f"""(
        SELECT 1 AS step, 'D' AS verb, * FROM {ASSERTED.gained(end, start)}
        UNION ALL SELECT 2, 'A', * FROM {ASSERTED.gained(start, end)}
    )"""
    db.write_lines(
        f"""
        SELECT line FROM (
            SELECT step, concat_ws(' ', verb, s.text, p.text, o.text, g.text, '.') AS line
            FROM {decoded(changes)} LEFT JOIN {TERMS} g ON g.id = t.g
            UNION ALL VALUES (0, 'TX .'), (3, 'TC .')
        ) ORDER BY step, line
        """,
        target,
    )


def revert(tx: Transaction, commit: int) -> None:
    """Remove what a commit added, and add what it removed."""
    check_exists(commit, tx.commit - 1)
    added = tx.db.materialize("added", f"FROM {ASSERTED.gained(commit - 1, commit)}")
    removed = tx.db.materialize("removed", f"FROM {ASSERTED.gained(commit, commit - 1)}")
    tx.remove(added)
    tx.add(removed)
