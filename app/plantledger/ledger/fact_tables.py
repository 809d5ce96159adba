"""The reasoner's writes to the closure, and to its own tables that have the same columns.

Unlike `Versioned`, these neither look for duplicates nor record history by themselves: a fact that
is deleted may be derived again in the same commit.
"""

from plantledger.ledger.database import Database

COLUMNS = "s, p, o, added, step"


def create(db: Database, table: object) -> None:
    """Make a table with the closure's columns, unless it exists."""
    columns = "s INTEGER, p INTEGER, o INTEGER, added INTEGER, step BIGINT"
    db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")


def clear(db: Database, table: object) -> None:
    db.execute(f"DELETE FROM {table}")


def insert(db: Database, table: object, rows: str, commit: int) -> None:
    """Add `rows(s, p, o, step)`, none of which may be there yet."""
    db.execute(f"INSERT INTO {table} ({COLUMNS}) SELECT s, p, o, {commit}, step FROM {rows}")


def delete(db: Database, table: object, semi_join: str) -> None:
    """Delete the rows that a SEMI JOIN clause keeps."""
    db.execute(f"DELETE FROM {table} WHERE rowid IN (SELECT rowid FROM {table} {semi_join})")


def restore_added(db: Database, table: object, deleted: object, after: int, commit: int) -> None:
    """Give the `deleted` facts that came back after a step the commit that first added them."""
    db.execute(f"""
        UPDATE {table} SET added = old.added FROM {deleted} old
        WHERE {table}.step > {after} AND old.added <> {commit}
          AND {table}.s = old.s AND {table}.p = old.p AND {table}.o = old.o
    """)


def move_to_past(db: Database, deleted: str, after: int, commit: int) -> None:
    """Record that a commit removed the `deleted` facts, but those that came back after a step."""
    back = f"(SELECT s, p, o FROM facts WHERE step > {after})"
    gone = f"{deleted} ANTI JOIN {back} USING (s, p, o)"
    db.execute(f"INSERT INTO past_facts SELECT s, p, o, added, {commit} FROM {gone}")


def sort_closure(db: Database) -> int:
    """Order the closure by property and subject, so that scans can skip blocks. Gives its size."""
    size = db.count("CREATE OR REPLACE TABLE facts AS FROM facts ORDER BY p, s")
    db.execute("ALTER TABLE facts ALTER step SET DEFAULT 0")
    return size
