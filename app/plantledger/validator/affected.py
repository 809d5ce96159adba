"""Which focus nodes a commit can have affected: the plan's automaton, run backwards.

The walk uses only today's triples. That is enough: on a path that a deletion broke, the first
deleted triple is itself a change, and the triples before it still stand.
"""

from collections import defaultdict

from plantledger.terms import Term
from plantledger.validator.paths import reachable
from plantledger.validator.plan import Plan, Unit
from plantledger.validator.tables import among, table, union
from plantledger.validator.views import View
from plantledger.validator.walking import edges

# Three states beside the automaton's own.
_FOCUS = 0  # The node may be a focus node, and no path leads to it.
_RETYPED = -1
_EDITED = -2  # Any of its triples changed, which matters to a closed shape.


class Dependencies:
    """What each focus node's results depend on."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._before: defaultdict[int, list[int]] = defaultdict(list)
        for successors in (plan.automaton.skips, plan.links):
            for state, following in successors.items():
                for each in following:
                    self._before[each].append(state)
        for root in plan.roots:
            self._before[root.start].append(_FOCUS)
        self._before[_RETYPED] = [_FOCUS, *plan.class_states]
        self._before[_EDITED] = [c.state for c in plan.checks if c.constraint.parameter == "closed"]

        self._arrivals = defaultdict(list)
        for move in plan.automaton.moves:
            self._arrivals[move.target].append(move)
        self._seeds = {
            (move.predicate, move.inverse, self._merged(move.source))
            for move in plan.automaton.moves
        }
        self._seeds |= {(p, False, _FOCUS) for _, p in plan.targets("targetSubjectsOf")}
        self._seeds |= {(p, True, _FOCUS) for _, p in plan.targets("targetObjectsOf")}
        self._states = {_RETYPED, _EDITED, *(state for _, _, state in self._seeds)}
        self._steps = {
            (state, move.predicate, not move.inverse, self._merged(move.source))
            for state in self._states
            for each in reachable(state, self._before)
            for move in self._arrivals.get(each, ())
        }

    def nodes(self, view: View, commit: int) -> str:
        """A query for the nodes to validate again."""

        def signed(predicate: Term, inverse: bool) -> int:
            return -view.ids[predicate] if inverse else view.ids[predicate]

        seeds = [(signed(p, inverse), state) for p, inverse, state in self._seeds if view.ids[p]]
        steps = [(a, signed(p, inverse), b) for a, p, inverse, b in self._steps if view.ids[p]]
        touched = view.touched(commit)
        changed = edges(touched, (p for p, _ in seeds))
        starts = [
            f"SELECT state, s FROM {changed} JOIN {table('p, state', seeds)} USING (p)",
            f"SELECT {_RETYPED}, * FROM ({view.retyped(commit)})",
        ]
        if self._before[_EDITED]:
            starts.append(f"SELECT {_EDITED}, s FROM {touched}")
        arrived = (state for state in self._states if _FOCUS in reachable(state, self._before))
        return f"""
            WITH RECURSIVE walked(state, node) AS (
                FROM ({union(starts)})
                UNION SELECT source, o
                FROM walked JOIN {table("state, p, source", steps)} m USING (state)
                JOIN {edges(view.triples, (p for _, p, _ in steps))} e ON e.s = node AND e.p = m.p
            )
            SELECT DISTINCT node FROM walked WHERE {among("state", {_FOCUS, *arrived})}
        """

    def queried(self, view: View, commit: int) -> list[Unit]:
        """The shapes to validate whole, since a query of theirs reads what the commit changed."""
        queries = [(c.unit, c.constraint.query) for c in self._plan.checks if c.constraint.query]
        if not queries:
            return []
        predicates = f"SELECT text FROM terms WHERE id IN (SELECT p FROM {view.touched(commit)})"
        changed = set(view.db.column(predicates))
        stale = {unit for unit, query in queries if query.reads_any_of(changed)}
        return [root for root in self._plan.roots if stale & self._plan.below(root.start)]

    def _merged(self, state: int) -> int:
        """Most states are where a targeted shape starts, and all those lead back alike."""
        before = reachable(state, self._before)
        return _FOCUS if _FOCUS in before and before.isdisjoint(self._arrivals) else state
