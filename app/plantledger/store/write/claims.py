"""Puts on record, in an open transaction, who says what. `relational/claims.py` has the terms."""

from collections.abc import Sequence
from functools import cached_property

from plantledger.ledger import Database, TempTable, origins
from plantledger.ledger.origins import LIVE, ORIGINS, RETRACTED, REVERTED, NewOrigin, SheetName
from plantledger.relational import ASSERTED, sql
from plantledger.relational.claims import QUAD, origins_where, supported, unclaimed


class Claims:
    """The asserted quads follow these edits only when the transaction is reconciled."""

    def __init__(self, db: Database, commit: int) -> None:
        self.db = db
        self.commit = commit
        self.edited = False
        self.changed = False
        """Whether the edits call for a commit even if no quad changes."""
        self.restated = TempTable(db, "restated")

    @cached_property
    def exist(self) -> bool:
        """False in a store that has only ever had plain RDF, which then pays nothing for claims."""
        return bool(self.db.value(f"SELECT EXISTS (FROM {ORIGINS})"))

    def add_origins(self, new: Sequence[NewOrigin]) -> range:
        self.exist = self.edited = True
        self.changed |= any(each.kind != "plain" for each in new)
        return origins.add_origins(self.db, new, self.commit)

    def add(self, origin: NewOrigin, placed: object, sheets: Sequence[SheetName] = ()) -> int:
        """`placed` has quads with a `row` and a `sheet`, which is 0 or counts `sheets` from 1."""
        [id] = self.add_origins([origin])
        first = origins.add_sheets(self.db, [(id, sheet) for sheet in sheets]).start
        sheet = f"if(sheet = 0, 0, sheet + {first - 1}) AS sheet"
        origins.add_claims(self.db, f"SELECT {id} AS origin, {sheet}, row, {QUAD} FROM {placed}")
        return id

    def retract(self, claims: object) -> int:
        count = RETRACTED.add(self.db, claims, self.commit) if self.exist else 0
        self.edited |= count > 0
        return count

    def revert(self, commit: int) -> None:
        for edits in (REVERTED, RETRACTED):
            undone = self.db.materialize("undone", f"FROM {edits.gained(commit - 1, commit)}")
            edits.add(self.db, edits.gained(commit, commit - 1), self.commit)
            edits.remove(self.db, undone, self.commit)
        REVERTED.add(self.db, origins_where(f"commit = {commit}"), self.commit)
        self.edited = True

    def note_stated(self, quads: object) -> None:
        """A plain write that repeats a claimed quad must keep it when the claim goes."""
        if self.exist:
            self.restated.append(f"""
                SELECT {QUAD} FROM {ASSERTED} SEMI JOIN (
                    FROM {supported(self.commit - 1)} SEMI JOIN {quads} USING ({QUAD})
                ) USING ({QUAD})
            """)

    def claim_unclaimed(self, quads: object) -> None:
        """Make those of the quads that are unclaimed the claims of the commits that added them."""
        db, before = self.db, self.commit - 1
        found = db.materialize(
            "found", f"FROM {unclaimed(before)} SEMI JOIN {quads} USING ({QUAD})"
        )
        if not found:
            return
        commits = db.column(f"SELECT DISTINCT added FROM {found} ORDER BY added")
        ids = self.add_origins([NewOrigin("plain", commit) for commit in commits])
        numbered = sql.table("origin, added", zip(ids, commits, strict=True))
        origins.add_claims(
            db, f"SELECT *, 0 AS sheet, 0 AS row FROM {found} JOIN {numbered} USING (added)"
        )
        # The earlier ones held before this commit, so that reverting it leaves them standing.
        LIVE.add(db, f"(FROM {numbered} WHERE added <= {before})", before)
        LIVE.add(db, numbered, self.commit)
