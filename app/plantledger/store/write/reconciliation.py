"""The step after each edit, which makes the asserted quads what the claims and decisions give.

Plain writes edit the asserted quads, and all else edits the claims. Only the quads that either
has touched are looked at.
"""

from plantledger.ledger import QUADS, TempTable
from plantledger.ledger.origins import (
    LIVE,
    ORIGINS,
    RETRACTED,
    REVERTED,
    REWRITES,
    NewOrigin,
)
from plantledger.relational import ASSERTED, sql
from plantledger.relational.claims import (
    DECISIONS,
    PLAIN,
    QUAD,
    claims,
    origins_where,
    stated,
    supported,
)
from plantledger.store.write.claims import Claims
from plantledger.store.write.decisions import Decisions

_AS_STATED = "origin, sheet, g, stated_s AS s, stated_p AS p, stated_o AS o"


class Reconciliation:
    def __init__(self, edits: Claims) -> None:
        self.notes: list[str] = []
        self._edits = edits
        self._db = edits.db
        self._now, self._before = edits.commit, edits.commit - 1
        self._touched = TempTable(edits.db, "touched")

    def run(self) -> int:
        """Returns how many asserted quads came or went."""
        db, edits, touched = self._db, self._edits, self._touched
        if not edits.exist:
            return 0
        has_decisions = db.value(f"SELECT EXISTS {DECISIONS}")
        deleted = self._retract_deleted(has_decisions)
        self._claim_restated()
        if not (edits.edited or has_decisions):
            return 0
        live = db.materialize("live", self._current_statements())
        if has_decisions:
            self._apply_decisions(live)
        LIVE.replace(db, live, self._now)
        touched.append(self._claims_that_came_or_went())
        if deleted:
            touched.append(f"SELECT {QUAD} FROM {deleted}")
        edits.claim_unclaimed(touched)
        edits.changed = edits.changed or self._is_news()
        wanted = db.materialize(
            "wanted", f"SELECT {QUAD} FROM {supported()} SEMI JOIN {touched} USING ({QUAD})"
        )
        unwanted = f"(FROM {touched} ANTI JOIN {wanted} USING ({QUAD}))"
        count = QUADS.remove(db, unwanted, self._now) + QUADS.add(db, wanted, self._now)
        if deleted and (
            kept := db.count(f"""
            SELECT count(DISTINCT ({QUAD})) FROM {deleted} SEMI JOIN {wanted} USING ({QUAD})
            WHERE origin IN {DECISIONS}
        """)
        ):
            self.notes.append(
                f"{kept:,} triple(s) were not removed, since a correction or a merge gives them; "
                "correct the value again, or revert that commit"
            )
        return count

    def _retract_deleted(self, has_decisions: bool) -> TempTable:
        """What a plain write deletes, nobody claims any more. Returns the claims that it hit."""
        db = self._db
        gone = db.materialize("gone", f"FROM {ASSERTED.gained(self._now, self._before)}")
        if gone and has_decisions:
            self._retract_hidden(gone)
        if not (gone and gone.fill(f"FROM {supported()} SEMI JOIN {gone} USING ({QUAD})")):
            return gone
        self._edits.retract(f"(SELECT {_AS_STATED} FROM {gone} WHERE origin NOT IN {DECISIONS})")
        for source, count in db.rows(f"""
            SELECT source, count(DISTINCT ({QUAD})) FROM {gone} JOIN {ORIGINS} ON id = origin
            WHERE kind = 'revision' GROUP BY ALL ORDER BY ALL
        """):
            self.notes.append(
                f"{count:,} deleted triple(s) are from the source “{source}”, and come back if its "
                "next revision has them; a correction would last"
            )
        return gone

    def _retract_hidden(self, gone: TempTable) -> None:
        """If all of a thing is deleted, so is what its corrections hide."""
        self._edits.retract(f"""(
            WITH vanished AS (SELECT s FROM {gone} ANTI JOIN {ASSERTED} USING (s)),
            hidden AS MATERIALIZED (FROM {claims()} WHERE overridden_by > 0)
            SELECT {_AS_STATED} FROM hidden WHERE origin NOT IN {DECISIONS} AND overridden_by IN (
                SELECT overridden_by FROM hidden WHERE s IN (FROM vanished) OR o IN (FROM vanished)
            )
        )""")

    def _claim_restated(self) -> None:
        if restated := self._edits.restated:
            still = f"FROM {ASSERTED} SEMI JOIN {restated} USING ({QUAD})"
            self._edits.add(
                NewOrigin("plain", self._now), f"(SELECT *, 0 AS sheet, 0 AS row {still})"
            )

    def _apply_decisions(self, live: TempTable) -> None:
        """Adds the decisions that count to `live`."""
        db = self._db
        decisions = Decisions(db, self._now, live)
        decisions.note_overruled()
        REWRITES.replace(db, decisions.rewrites(), self._now)
        live.append(decisions.live())
        # All of them, since a plain write may have asserted one, or a new origin have claimed it.
        rewrites = f"(FROM {REWRITES.at(self._before)} UNION FROM {REWRITES.at(self._now)})"
        self._touched.append(
            f"SELECT {QUAD} FROM {rewrites} UNION SELECT g, new_s, new_p, new_o FROM {rewrites}"
        )
        self.notes += decisions.notes(live)

    def _current_statements(self) -> str:
        """Of the origins that are not reverted: the plain ones, and each source's last revision."""
        return f"""
            SELECT id AS origin FROM {ORIGINS} ANTI JOIN {REVERTED.table} ON id = origin
            WHERE id NOT IN {DECISIONS}
            QUALIFY kind = 'plain' OR id = max(id) OVER (PARTITION BY source)
        """

    def _claims_that_came_or_went(self) -> str:
        def of_changed_origins(start: int, end: int) -> str:
            ids = self._db.column(f"FROM {LIVE.gained(start, end)}")
            return f"(SELECT {QUAD} FROM {stated(end)} WHERE {sql.among('origin', ids or [0])})"

        new = of_changed_origins(self._before, self._now)
        old = of_changed_origins(self._now, self._before)
        return f"""
            WITH new AS MATERIALIZED {new}, old AS MATERIALIZED {old}
            FROM new ANTI JOIN old USING ({QUAD}) UNION ALL FROM old ANTI JOIN new USING ({QUAD})
            UNION ALL SELECT {QUAD} FROM {RETRACTED.touched(self._before, self._now)}
        """

    def _is_news(self) -> bool:
        """Whether the record has changed in more than which plain write is credited with a quad."""
        before, now = self._before, self._now
        reverted = REVERTED.touched(before, now)
        fresh = origins_where(f"kind = 'plain' AND commit = {now}")
        return bool(
            self._db.value(f"""
                SELECT EXISTS (
                    FROM {reverted} WHERE origin NOT IN {PLAIN}
                    OR origin IN (SELECT origin FROM {stated(before, reverted)})
                ) OR EXISTS (FROM {RETRACTED.touched(before, now)} WHERE origin NOT IN {PLAIN})
                OR EXISTS (
                    FROM {stated(now, fresh)}
                    ANTI JOIN (FROM {stated(before)} WHERE origin IN {PLAIN}) USING ({QUAD})
                )
            """)
        )
