"""The difference between two commits, and the undoing of one."""

from collections.abc import Iterator
from pathlib import Path

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.ledger.origins import ORIGINS, REVERTED
from plantledger.relational import ASSERTED, TERMS
from plantledger.relational.claims import QUAD, origins_where, supported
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
    """Take back what a commit stated or decided, and restore what it took away."""
    check_exists(commit, tx.commit - 1)
    db, last = tx.db, tx.commit - 1

    def unclaimed(start: int, end: int) -> str:
        return f"FROM {ASSERTED.gained(start, end)} ANTI JOIN {supported(end)} USING ({QUAD})"

    added = db.materialize("added", unclaimed(commit - 1, commit))
    removed = db.materialize("removed", unclaimed(commit, commit - 1))
    tx.remove(f"(FROM {added} ANTI JOIN {supported(last)} USING ({QUAD}))")
    tx.add(removed)
    if tx.claims.exist:
        tx.claims.revert(commit)
        tx.notes += _what_stays(db, commit, last)


def _what_stays(db: Database, commit: int, last: int) -> Iterator[str]:
    standing = f"(FROM {origins_where('true')} ANTI JOIN {REVERTED.table} USING (origin))"
    for source, later in db.rows(f"""
        SELECT source, max(other.revision) FROM {ORIGINS} mine JOIN {ORIGINS} other USING (source)
        WHERE mine.commit = {commit} AND other.id > mine.id AND other.id IN {standing} GROUP BY ALL
    """):
        yield f"revision {later} of “{source}” came later, and stays its current one"
        return
    others = f"(FROM {supported(last)} SEMI JOIN {standing} USING (origin))"
    if kept := db.count(f"""
        SELECT count(*) FROM {ASSERTED.gained(commit - 1, commit)} SEMI JOIN {others} USING ({QUAD})
    """):
        yield f"{kept:,} triple(s) that commit {commit} added stay, since others state them too"
