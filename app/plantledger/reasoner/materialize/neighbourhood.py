"""A copy of the facts around a few nodes, for the many joins that look for a goal's support.

Finding the facts that point to a node takes a scan. This way it takes one for all rules, and most
rules are seen to have no match before any SQL is planned.
"""

from plantledger.reasoner.language.rules import Rule
from plantledger.reasoner.materialize.statistics import Census
from plantledger.reasoner.materialize.workspace import COLUMNS, FEW, Workspace, listed

_NEARBY = "reasoner_nearby"
_MOST_SUBJECTS = 1000


class Vicinity:
    """All that is said of the nodes, and of whatever points to one, when they were covered."""

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._nodes: set[int] = set()
        self._subjects: set[int] = set()
        self._census = {"s": Census(), "o": Census()}

    @property
    def _is_too_wide(self) -> bool:
        return len(self._subjects) > _MOST_SUBJECTS

    def cover(self, goals: str) -> None:
        """Take in the subjects of a table as nodes, or give up for good if there are too many."""
        if self._is_too_wide or not (new := self._subjects_of(goals) - self._nodes):
            return
        subjects = (new | self._subjects_of(_facts_with("o", new))) - self._subjects
        start = (
            f"INSERT INTO {_NEARBY}"
            if self._nodes
            else f"CREATE OR REPLACE TEMP TABLE {_NEARBY} AS"
        )
        self._nodes |= new
        self._subjects |= subjects
        if self._is_too_wide:
            return
        self._work.db.execute(f"{start} SELECT {COLUMNS} FROM {_facts_with('s', subjects)}")
        for place, census in self._census.items():
            census.add(self._work.tally(f"{_NEARBY} WHERE {place} IN {listed(new)}", FEW))

    def forget(self, deleted: str) -> None:
        if not self._is_too_wide:
            doomed = f"SELECT rowid FROM {_NEARBY} SEMI JOIN {deleted} USING (s, p, o)"
            self._work.db.execute(f"DELETE FROM {_NEARBY} WHERE rowid IN ({doomed})")

    def sources(self, rule: Rule) -> dict[int, str] | None:
        """The patterns that can read the copy, where the head's subject is one of the nodes.

        None if one of them has no match.
        """
        if self._is_too_wide:
            return {}
        assert rule.head
        work, node = self._work, rule.head.s
        patterns = {n: each for n, each in enumerate(rule.body) if work.home(each) == "facts"}
        for pattern in patterns.values():
            place = {pattern.o: "o", pattern.s: "s"}.get(node)
            if place and not self._census[place].has(work.kinds(rule, pattern)):
                return None
        near = {node, *(each.s for each in patterns.values() if each.o == node)}
        return {number: _NEARBY for number, each in patterns.items() if each.s in near}

    def _subjects_of(self, rows: str) -> set[int]:
        return set(
            self._work.db.column(f"SELECT DISTINCT s FROM {rows} LIMIT {_MOST_SUBJECTS + 1}")
        )


def _facts_with(place: str, ids: set[int]) -> str:
    return f"facts SEMI JOIN unnest({sorted(ids)}::INTEGER[]) ids(id) ON {place} = id"
