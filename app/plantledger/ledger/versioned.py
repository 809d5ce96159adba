"""Sets of rows that remember which commit added and removed each.

Arguments named `rows` are a table or a bracketed query with the set's columns.
"""

from dataclasses import dataclass

from plantledger.ledger.database import Database


@dataclass(frozen=True)
class Versioned:
    table: str
    columns: str
    order: str = "p, s"

    def add(self, db: Database, rows: object, commit: int) -> int:
        """Add those rows that are not there yet, and count them."""
        # Unlike an anti join, a semi join tells the scan which blocks it may skip.
        present = f"(FROM {self.table} SEMI JOIN offered USING ({self.columns}))"
        return db.count(f"""
            INSERT INTO {self.table} ({self.columns}, added)
            WITH offered AS MATERIALIZED (SELECT DISTINCT {self.columns} FROM {rows})
            SELECT *, {commit} FROM offered ANTI JOIN {present} USING ({self.columns})
            ORDER BY {self.order}
        """)

    def fill(self, db: Database, rows: object, commit: int) -> None:
        """A quicker `add`, for an empty set in a throwaway ledger. Repeated rows are kept."""
        select = f"SELECT {self.columns}, {commit} FROM {rows}"
        db.execute(f"INSERT INTO {self.table} ({self.columns}, added) {select}")

    def remove(self, db: Database, rows: object, commit: int) -> int:
        """Move those rows that are there to the past, and count them."""
        found = f"SELECT rowid AS row, * FROM {self.table} SEMI JOIN {rows} USING ({self.columns})"
        removed = db.materialize("removed", found)
        if count := removed.size:
            past = f"SELECT {self.columns}, added, {commit} FROM {removed}"
            db.execute(f"INSERT INTO past_{self.table} {past}")
            db.execute(f"DELETE FROM {self.table} WHERE rowid IN (SELECT row FROM {removed})")
        removed.drop()
        return count

    def replace(self, db: Database, rows: object, commit: int) -> int:
        """Make `rows` the whole set, and count the rows that came or went."""
        others = f"(FROM {self.table} ANTI JOIN {rows} USING ({self.columns}))"
        return self.remove(db, others, commit) + self.add(db, rows, commit)

    def at(self, commit: int, copy: str | None = None) -> str:
        """The rows that held after a commit. `copy` is the table's rows in another order."""
        return f"""(
            SELECT {self.columns} FROM {copy or self.table} WHERE added <= {commit} UNION ALL
            SELECT {self.columns} FROM past_{self.table}
            WHERE added <= {commit} AND removed > {commit}
        )"""

    def removed_by(self, commit: int) -> str:
        """The rows that one commit removed."""
        return f"(SELECT {self.columns} FROM past_{self.table} WHERE removed = {commit})"

    def touched(self, start: int, end: int) -> str:
        """The rows that were added or removed between two commits, even if to no effect.

        A row may come more than once.
        """
        span = f"BETWEEN {min(start, end) + 1} AND {max(start, end)}"
        return f"""(
            SELECT {self.columns} FROM {self.table} WHERE added {span} UNION ALL
            SELECT {self.columns} FROM past_{self.table} WHERE added {span} OR removed {span}
        )"""

    def undone(self, start: int, end: int) -> str:
        """The rows to remove on the way from commit `start` to `end`, and perhaps some more."""
        if end < start:
            return self.touched(start, end)
        return f"(SELECT {self.columns} FROM past_{self.table} WHERE removed > {start})"

    def gained(self, start: int, end: int) -> str:
        """The rows that held at commit `end` and not at `start`, whichever came first."""

        def only(commit: int, other: int) -> str:
            return f"""
                SELECT {self.columns} FROM {self.table} WHERE added <= {commit} AND added > {other}
                UNION ALL SELECT {self.columns} FROM past_{self.table}
                WHERE added <= {commit} AND removed > {commit}
                  AND (added > {other} OR removed <= {other})
            """

        # A row that was removed and added again is on both sides of the join, and cancels out.
        return f"""(
            SELECT * FROM ({only(end, start)}) ANTI JOIN ({only(start, end)}) USING ({self.columns})
        )"""


QUADS = Versioned("quads", "g, s, p, o")
MODEL = Versioned("model", "s, p, o")
FACTS = Versioned("facts", "s, p, o")
