"""Takes away what no longer follows.

A fact in doubt stays if it is given, or still follows from facts of lower steps, and then nothing
that rests on it is looked at. Otherwise it goes, and puts in doubt what rested on it. Some of what
went may yet follow from facts of higher steps; the caller derives those again.
"""

from collections.abc import Sequence

from plantledger.reasoner.census import Census, Entry
from plantledger.reasoner.join import Join, joins_through, joins_towards, union
from plantledger.reasoner.workspace import COLUMNS, EVERYTHING, Workspace

LOST = "reasoner_lost"

_DOUBTED = "reasoner_doubted"
_GOING = "reasoner_going"


class Retraction:
    """What it removes is kept in the table `LOST`, and counted in `lost`."""

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self.lost: list[Entry] = []

    def doubt(self, rows: Sequence[str], joins: Sequence[Join] = ()) -> int:
        """Put in doubt some triples, and the facts that may rest on the matches of some joins."""
        selects = [f"SELECT s, p, o, -1 AS latest FROM {each}" for each in rows]
        selects += [join.conclusions(f"{join.latest()} AS latest") for join in joins]
        if not selects:
            return 0
        suspects = f"SELECT s, p, o, min(latest) AS latest FROM {union(selects)} GROUP BY ALL"
        return self._work.db.temporary(
            _DOUBTED,
            f"SELECT {COLUMNS} FROM {EVERYTHING} JOIN ({suspects}) USING (s, p, o) "
            "WHERE step > latest",
        )

    def settle(self) -> int:
        """Remove the facts in doubt that have no support, and count those that it puts in doubt."""
        work = self._work
        kept = union(self._supported())
        if not work.db.temporary(_GOING, f"FROM {_DOUBTED} ANTI JOIN {kept} USING (s, p, o)"):
            return 0
        going = work.tally(_GOING, step="0")
        census = Census(going)
        # An exception may be as new as this commit, so it says nothing of what was derived.
        joins = [
            join
            for rule in work.program.inferences
            for join in joins_through(work, rule, _GOING, census, exceptions=False)
        ]
        doubted = self.doubt([], joins)
        work.delete(_GOING, going)
        if doubted:
            work.db.execute(
                f"DELETE FROM {_DOUBTED} WHERE (s, p, o) IN (SELECT s, p, o FROM {_GOING})"
            )
        start = f"INSERT INTO {LOST}" if self.lost else f"CREATE OR REPLACE TEMP TABLE {LOST} AS"
        work.db.execute(f"{start} FROM {_GOING}")
        self.lost += going
        return doubted

    def _supported(self) -> list[str]:
        census = Census(self._work.tally(_DOUBTED, step="0"))
        selects = [f"SELECT s, p, o FROM given SEMI JOIN {_DOUBTED} USING (s, p, o)"]
        supports = [
            join.select(f"anchor.s, anchor.p, anchor.o, anchor.step - {join.latest()} AS lead")
            for _, join in joins_towards(self._work, _DOUBTED, census)
        ]
        if supports:
            # HAVING keeps the comparison out of the joins, which it would slow.
            selects.append(
                f"SELECT s, p, o FROM {union(supports)} GROUP BY ALL HAVING max(lead) > 0"
            )
        return selects
