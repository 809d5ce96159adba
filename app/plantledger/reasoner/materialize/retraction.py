"""The deletion phase of delete and rederive: removes the facts that have lost their support.

A suspect is a fact that may have lost it. It stays if it is given, or still follows from facts of
lower steps, and then nothing derived from it is examined. Otherwise it is deleted, and what was
derived from it becomes suspect. A deleted fact may still follow from facts of higher steps; the
caller rederives those.
"""

from collections.abc import Sequence

from plantledger.ledger import TempTable
from plantledger.ledger.fact_tables import COLUMNS
from plantledger.reasoner.materialize.join import Join, joins_concluding, joins_using
from plantledger.reasoner.materialize.neighbourhood import NeighbourhoodCache
from plantledger.reasoner.materialize.statistics import KindCount, PredicateStatistics
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace
from plantledger.relational import GIVEN
from plantledger.relational.sql import intersecting, union

# Past these, a retraction has spread so far that deriving everything again is quicker.
_MOST_ROUNDS = 40
_LARGEST_SHARE = 0.1


class Retraction:
    """Keeps the facts that it deletes in `deleted`, and their kinds in `counts`."""

    def __init__(self, work: Workspace, *, may_give_up: bool = True) -> None:
        self._work = work
        self._may_give_up = may_give_up
        self._suspects = TempTable(work.db, "suspects")
        self._unsupported = TempTable(work.db, "unsupported")
        self.deleted = TempTable(work.db, "deleted")
        self.counts: list[KindCount] = []
        self.neighbourhood = NeighbourhoodCache(work)

    def run(self, rows: str | None, joins: Sequence[Join]) -> bool:
        """Start from some triples and the conclusions of some joins. False if it gave up."""
        selects = [f"SELECT s, p, o, -1 AS latest FROM {rows}"] if rows else []
        suspects = self._suspect([*selects, *map(_conclusions, joins)])
        rounds = 0
        while suspects:
            if self._may_give_up and (rounds > _MOST_ROUNDS or self._is_much(suspects)):
                return False
            suspects, rounds = self._delete_unsupported(), rounds + 1
        return True

    def _is_much(self, suspects: int) -> bool:
        return suspects > FEW and suspects > _LARGEST_SHARE * self._work.closure_size()

    def _suspect(self, selects: Sequence[str], except_for: TempTable | None = None) -> int:
        """Make the conclusions of some queries the suspects, and count them.

        `latest` is the highest step among a conclusion's premises. A fact whose own step is no
        higher was derived in another way, and is left out.
        """
        if not selects:
            return 0
        concluded = f"SELECT s, p, o, min(latest) AS latest FROM {union(selects)} GROUP BY ALL"
        if except_for:
            concluded = f"FROM ({concluded}) ANTI JOIN {except_for} USING (s, p, o)"
        return self._suspects.fill(f"""
            WITH concluded AS MATERIALIZED ({concluded})
            SELECT {COLUMNS} FROM {EVERYTHING} SEMI JOIN concluded USING (s)
            JOIN concluded USING (s, p, o) WHERE step > latest
        """).size

    def _delete_unsupported(self) -> int:
        """Delete the suspects that have no support, and count the next round's suspects."""
        work, suspects, unsupported = self._work, self._suspects, self._unsupported
        counts = work.count_kinds(suspects, suspects.size)
        self.neighbourhood.cover(suspects)
        supported = union(self._supported(PredicateStatistics(counts)))
        if not unsupported.fill(f"FROM {suspects} ANTI JOIN {supported} USING (s, p, o)"):
            return 0
        if unsupported.size < suspects.size:
            counts = work.count_kinds(unsupported, unsupported.size)
        statistics = PredicateStatistics(counts)
        # An exception may be as new as this commit, so it says nothing of what was derived.
        selects = [
            _conclusions(join)
            for rule in work.program.inferences
            for join in joins_using(work, rule, unsupported, statistics, exceptions=False)
        ]
        following = self._suspect(selects, except_for=unsupported)
        work.delete(unsupported, counts)
        self.neighbourhood.forget(unsupported)
        self.deleted.append(f"FROM {unsupported}")
        self.counts += counts
        return following

    def _supported(self, statistics: PredicateStatistics) -> list[str]:
        """Queries for the suspects that are given, or follow from facts of lower steps."""
        selects = [f"SELECT s, p, o FROM {GIVEN} {intersecting(self._suspects)}"]
        joins = joins_concluding(self._work, self._suspects, statistics, self.neighbourhood)
        supports = [
            join.select(f"anchor.s, anchor.p, anchor.o, anchor.step - {join.latest()} AS lead")
            for _, join in joins
        ]
        if supports:
            # HAVING keeps the comparison out of the joins, which it would slow.
            leading = "GROUP BY ALL HAVING max(lead) > 0"
            selects.append(f"SELECT s, p, o FROM {union(supports)} {leading}")
        return selects


def _conclusions(join: Join) -> str:
    return join.conclusions(f"{join.latest()} AS latest")
