"""A copy of the facts around a few nodes, for the joins that look for other derivations of a fact.

Finding the facts that point to a node takes a scan of the closure. With the copy, one scan serves
all rules, and its statistics show that most rules have no match before any SQL is planned.
"""

from plantledger.ledger import TempTable, fact_tables
from plantledger.ledger.fact_tables import COLUMNS
from plantledger.reasoner.language.rules import InferenceRule
from plantledger.reasoner.materialize.statistics import PredicateStatistics
from plantledger.reasoner.materialize.workspace import FEW, Workspace
from plantledger.relational import CLOSURE
from plantledger.relational.sql import id_list, id_rows

_MOST_SUBJECTS = 1000


class NeighbourhoodCache:
    """The facts whose subject is a covered node, or points to one, as they were when copied."""

    def __init__(self, work: Workspace) -> None:
        self._work = work
        self._copy = TempTable(work.db, "neighbourhood")
        self._nodes: set[int] = set()
        self._subjects: set[int] = set()
        self._statistics = {"s": PredicateStatistics(), "o": PredicateStatistics()}

    @property
    def _is_too_wide(self) -> bool:
        return len(self._subjects) > _MOST_SUBJECTS

    def cover(self, goals: TempTable) -> None:
        """Copy the facts around the goals' subjects. With too many, the cache switches off."""
        if self._is_too_wide or not (new := self._subjects_of(goals) - self._nodes):
            return
        subjects = (new | self._subjects_of(_facts_with("o", new))) - self._subjects
        self._nodes |= new
        self._subjects |= subjects
        if self._is_too_wide:
            return
        self._copy.append(f"SELECT {COLUMNS} FROM {_facts_with('s', subjects)}")
        for place, statistics in self._statistics.items():
            statistics.add(
                self._work.count_kinds(f"{self._copy} WHERE {place} IN {id_list(new)}", FEW)
            )

    def forget(self, deleted: TempTable) -> None:
        """Remove from the copy what was deleted from the closure."""
        if not self._is_too_wide:
            fact_tables.delete(self._work.db, self._copy, f"SEMI JOIN {deleted} USING (s, p, o)")

    def sources(self, rule: InferenceRule) -> dict[int, TempTable] | None:
        """The numbers of the patterns that can read the copy, if the head's subject is covered.

        None if one of them has no match there, so that the rule need not run.
        """
        if self._is_too_wide:
            return {}
        assert rule.head
        work, node = self._work, rule.head.s
        patterns = {n: each for n, each in enumerate(rule.body) if work.table_for(each) is CLOSURE}
        for pattern in patterns.values():
            place = {pattern.o: "o", pattern.s: "s"}.get(node)
            if place and not self._statistics[place].has(work.kinds(rule, pattern)):
                return None
        near = {node, *(each.s for each in patterns.values() if each.o == node)}
        return {number: self._copy for number, each in patterns.items() if each.s in near}

    def _subjects_of(self, rows: object) -> set[int]:
        return set(
            self._work.db.column(f"SELECT DISTINCT s FROM {rows} LIMIT {_MOST_SUBJECTS + 1}")
        )


def _facts_with(place: str, ids: set[int]) -> str:
    return f"{CLOSURE} SEMI JOIN {id_rows(ids)} ON {place} = id"
