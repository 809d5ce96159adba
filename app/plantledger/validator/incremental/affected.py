"""Which focus nodes a commit can have affected: the plan's automaton, run backwards.

The walk uses only today's triples. That is enough: on a path that a deletion broke, the first
deleted triple is itself a change, and the triples before it still stand.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from plantledger.rdf.terms import RDF, Term
from plantledger.relational import expressions
from plantledger.relational.paths import Automaton, reachable
from plantledger.relational.sql import among, table, union
from plantledger.validator.plan.planner import Plan, Unit
from plantledger.validator.sparql_constraints.footprints import Footprint, Route
from plantledger.validator.sql.value_nodes import edges, spread
from plantledger.validator.sql.views import View

# Three states beside those of the automata.
_FOCUS = 0  # The node may be a focus node, and no path leads to it.
_RETYPED = -1
_EDITED = -2  # Any of its triples changed, which matters to a closed shape.
_ROUTES = 1 << 30  # The states on the routes of SPARQL constraints count from here.


class Dependencies:
    """What each focus node's results depend on."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._queries = [
            (check.unit, query.footprint)
            for check in plan.checks
            if (query := check.constraint.query)
        ]
        self._before: defaultdict[int, list[int]] = defaultdict(list)
        self._before[_RETYPED] = [_FOCUS, *plan.class_states]
        self._before[_EDITED] = [c.state for c in plan.checks if c.constraint.parameter == "closed"]
        routes = Automaton(_ROUTES)
        for unit, footprint in self._queries:
            if footprint:
                self._lay_out(routes, unit, footprint)
        for successors in (plan.automaton.skips, routes.skips, plan.links):
            for state, following in successors.items():
                for each in following:
                    self._before[each].append(state)
        for root in plan.roots:
            self._before[root.start].append(_FOCUS)

        moves, merged = [*plan.automaton.moves, *routes.moves], cache(self._merged)
        self._arrivals = defaultdict(list)
        for move in moves:
            self._arrivals[move.target].append(move)
        self._seeds = {(move.predicate, move.inverse, merged(move.source)) for move in moves}
        self._seeds |= {(p, False, _FOCUS) for _, p in plan.targets("targetSubjectsOf")}
        self._seeds |= {(p, True, _FOCUS) for _, p in plan.targets("targetObjectsOf")}
        self._states = {_RETYPED, _EDITED, *(state for _, _, state in self._seeds)}
        self._steps = {
            (state, move.predicate, not move.inverse, merged(move.source))
            for state in self._states
            for each in reachable(state, self._before)
            for move in self._arrivals.get(each, ())
        }

    def affected(self, view: View, into: str) -> tuple[int, list[Unit]]:
        """Fill a temporary table with the nodes to validate again.

        Returns their number, and the units to validate whole.
        """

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
        nodes = f"SELECT DISTINCT node FROM behind WHERE {arrived}"
        return view.db.temporary(into, nodes) if states else 0, self._whole(view, states)

    def _whole(self, view: View, states: Collection[int]) -> list[Unit]:
        """Those with a query that can have read the change from any focus node."""
        if not self._queries:
            return []
        changed = {term for term, id_ in view.ids.items() if id_ in view.touched_predicates}
        changed.update([RDF.type] if _RETYPED in states else [])
        respelled = any(f and f.joins_on_objects for _, f in self._queries) and _met_a_value(view)
        stale = {
            unit
            for unit, footprint in self._queries
            if (not footprint and view.touched_predicates)
            or (
                footprint
                and (footprint.loose & changed or (respelled and footprint.joins_on_objects))
            )
        }
        return [root for root in self._plan.roots if stale and stale & self._plan.below(root.start)]

    def _lay_out(self, automaton: Automaton, unit: int, footprint: Footprint) -> None:
        @cache
        def end(route: Route) -> int:
            state = automaton.state()
            if route:
                automaton.add(route[-1], end(route[:-1]), state)
            else:
                self._before[state].append(unit)
            return state

        for route in footprint.routes:
            end(route)
        self._before[_RETYPED] += map(end, footprint.class_routes)

    def _merged(self, state: int) -> int:
        """Most states are where a targeted shape starts, and all those lead back alike."""
        before = reachable(state, self._before)
        return _FOCUS if _FOCUS in before and self._arrivals.keys().isdisjoint(before) else state


def _met_a_value(view: View) -> bool:
    """Whether a route led to a typed literal. SPARQL joins "07" with "7", and the walk does not."""
    nodes = f"SELECT node FROM behind WHERE state >= {_ROUTES} OR state = {_FOCUS}"
    typed = f"{expressions.is_literal('text')} AND ends_with(text, '>')"
    return view.db.count(f"SELECT count(*) FROM terms WHERE id IN ({nodes}) AND {typed}") > 0
