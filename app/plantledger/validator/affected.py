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
from plantledger.validator.walking import edges, spread

# Three states beside the automaton's own.
_FOCUS = 0  # The node may be a focus node, and no path leads to it.
_RETYPED = -1
_EDITED = -2  # Any of its triples changed, which matters to a closed shape.


class Dependencies:
    """What each focus node's results depend on."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._queries = [(c.unit, c.constraint.query) for c in plan.checks if c.constraint.query]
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

    def nodes(self, view: View, into: str) -> int:
        """Fill a temporary table with the nodes to validate again, and count them."""

        def signed(predicate: Term, inverse: bool) -> int:
            return -view.ids[predicate] if inverse else view.ids[predicate]

        touched, changed = view.touched, view.touched_predicates
        starts = [f"SELECT {_RETYPED}, 0, * FROM ({each})" for each in view.retyped()]
        if seeds := [
            (signed(p, back), to) for p, back, to in self._seeds if view.ids[p] in changed
        ]:
            triples = edges(touched, (p for p, _ in seeds))
            starts.append(
                f"SELECT state, 0, s FROM {triples} JOIN {table('p, state', seeds)} USING (p)"
            )
        if self._before[_EDITED]:
            starts.append(f"SELECT {_EDITED}, 0, s FROM {touched}")
        view.db.temporary(
            "behind", f"SELECT DISTINCT * FROM ({union(starts)}) t(state, focus, node)"
        )
        steps = [(a, signed(p, back), b) for a, p, back, b in self._steps if view.ids[p]]
        states = spread(view, "behind", steps)
        arrived = among("state", (s for s in states if _FOCUS in reachable(s, self._before)))
        return view.db.temporary(into, f"SELECT DISTINCT node FROM behind WHERE {arrived}")

    def queried(self, view: View) -> list[Unit]:
        """The shapes to validate whole, since a query of theirs reads what the commit changed."""
        if not self._queries:
            return []
        changed = set(view.db.texts(view.touched_predicates).values())
        stale = {unit for unit, query in self._queries if query.reads_any_of(changed)}
        return [root for root in self._plan.roots if stale & self._plan.below(root.start)]

    def _merged(self, state: int) -> int:
        """Most states are where a targeted shape starts, and all those lead back alike."""
        before = reachable(state, self._before)
        return _FOCUS if _FOCUS in before and self._arrivals.keys().isdisjoint(before) else state
