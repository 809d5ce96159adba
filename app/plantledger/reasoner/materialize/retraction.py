"""Takes away what has lost its support.

A fact in doubt stays if it is given, or still follows from facts of lower steps, and then nothing
that rests on it is looked at. Otherwise it goes, and puts in doubt what rested on it. Some of what
went may yet follow from facts of higher steps; the caller derives those again.
"""

from collections.abc import Sequence

from plantledger.ledger.database import among
from plantledger.reasoner.materialize.join import Join, joins_through, joins_towards, union
from plantledger.reasoner.materialize.neighbourhood import Vicinity
from plantledger.reasoner.materialize.statistics import Census, Entry
from plantledger.reasoner.materialize.workspace import COLUMNS, EVERYTHING, FEW, Workspace

LOST = "reasoner_lost"

_DOUBTED = "reasoner_doubted"
_GOING = "reasoner_going"

# Past these, a retraction has spread so far that starting again is quicker.
_MOST_WAVES = 40
_LARGEST_SHARE = 0.1


class Retraction:
    """What it removes is kept in the table `LOST`, and counted in `lost`.

    A `patient` one never gives up.
    """

    def __init__(self, work: Workspace, *, patient: bool = False) -> None:
        self._work = work
        self._patient = patient
        self.lost: list[Entry] = []
        self.vicinity = Vicinity(work)

    def run(self, rows: str | None, joins: Sequence[Join]) -> bool:
        """Doubt some triples, and what may rest on some joins' matches. False if it gave up."""
        selects = [f"SELECT s, p, o, -1 AS latest FROM {rows}"] if rows else []
        doubted = self._doubt([*selects, *map(_conclusions, joins)])
        waves = 0
        while doubted and (self._patient or not (waves > _MOST_WAVES or self._is_much(doubted))):
            doubted, waves = self._wave(doubted), waves + 1
        return not doubted

    def _is_much(self, doubted: int) -> bool:
        held = "SELECT count(*) FROM facts"
        return doubted > FEW and doubted > _LARGEST_SHARE * self._work.db.count(held)

    def _doubt(self, selects: Sequence[str], except_for: str | None = None) -> int:
        """Put in doubt the conclusions of some queries, where their steps allow that support."""
        if not selects:
            return 0
        suspects = f"SELECT s, p, o, min(latest) AS latest FROM {union(selects)} GROUP BY ALL"
        if except_for:
            suspects = f"FROM ({suspects}) ANTI JOIN {except_for} USING (s, p, o)"
        held = f"""
            WITH suspects AS MATERIALIZED ({suspects})
            SELECT {COLUMNS} FROM {EVERYTHING} SEMI JOIN suspects USING (s)
            JOIN suspects USING (s, p, o) WHERE step > latest
        """
        return self._work.db.temporary(_DOUBTED, held)

    def _wave(self, doubted: int) -> int:
        """Remove the facts in doubt that have no support, and count those that it puts in doubt."""
        work = self._work
        entries = work.tally(_DOUBTED, doubted)
        self.vicinity.cover(_DOUBTED)
        kept = union(self._supported(Census(entries)))
        size = work.db.temporary(_GOING, f"FROM {_DOUBTED} ANTI JOIN {kept} USING (s, p, o)")
        if not size:
            return 0
        going = entries if size == doubted else work.tally(_GOING, size)
        census = Census(going)
        # An exception may be as new as this commit, so it says nothing of what was derived.
        selects = [
            _conclusions(join)
            for rule in work.program.inferences
            for join in joins_through(work, rule, _GOING, census, exceptions=False)
        ]
        doubted = self._doubt(selects, except_for=_GOING)
        work.delete(_GOING, going)
        self.vicinity.forget(_GOING)
        start = f"INSERT INTO {LOST}" if self.lost else f"CREATE OR REPLACE TEMP TABLE {LOST} AS"
        work.db.execute(f"{start} FROM {_GOING}")
        self.lost += going
        return doubted

    def _supported(self, census: Census) -> list[str]:
        selects = [f"SELECT s, p, o FROM given {among(_DOUBTED)}"]
        supports = [
            join.select(f"anchor.s, anchor.p, anchor.o, anchor.step - {join.latest()} AS lead")
            for _, join in joins_towards(self._work, _DOUBTED, census, self.vicinity)
        ]
        if supports:
            # HAVING keeps the comparison out of the joins, which it would slow.
            leading = "GROUP BY ALL HAVING max(lead) > 0"
            selects.append(f"SELECT s, p, o FROM {union(supports)} {leading}")
        return selects


def _conclusions(join: Join) -> str:
    return join.conclusions(f"{join.latest()} AS latest")
