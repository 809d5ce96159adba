"""Which focus nodes a commit can have affected: the plan's automaton, run backwards.

The walk reads only the triples after the commit. That is enough: on a path that a deletion broke,
the first deleted triple is itself a change, and the triples before it are still there.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import cache

from plantledger.ledger import TempTable
from plantledger.rdf.terms import RDF, Term
from plantledger.relational import expressions
from plantledger.relational.dictionary import ids_where
from plantledger.relational.paths import Automaton, edges, reachable, walk
from plantledger.relational.sql import among, table, union
from plantledger.validator.plan.planner import EvaluationUnit, Plan
from plantledger.validator.sparql_constraints.footprints import Footprint, Route
from plantledger.validator.sql.views import DataView

# Three states beside those of the automata.
_FOCUS = 0  # The node may be a focus node, and no path leads to it.
_RETYPED = -1  # Its classes may have changed.
_EDITED = -2  # Any of its triples changed, which matters to a closed shape.
_ROUTES = 1 << 30  # The states on the routes of SPARQL constraints count from here.


class Dependencies:
    """The reverse of a plan's automaton, which leads from a change to the focus nodes."""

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
                self._add_routes(routes, unit, footprint)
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
            for each in self._leading_to(state)
            for move in self._arrivals.get(each, ())
        }

    def affected(self, view: DataView) -> tuple[TempTable, list[EvaluationUnit]]:
        """The nodes to validate again, and the units to validate again for all their targets."""

        def signed(predicate: Term, inverse: bool) -> int:
            return -view.id(predicate) if inverse else view.id(predicate)

        touched, changed = view.touched.dataset, view.touched_predicates
        starts = [f"SELECT {_RETYPED}, 0, * FROM ({each})" for each in view.retyped()]
        if seeds := [(signed(p, back), to) for p, back, to in self._seeds if view.id(p) in changed]:
            triples = edges(touched, (p for p, _ in seeds))
            starts.append(
                f"SELECT state, 0, s FROM {triples} JOIN {table('p, state', seeds)} USING (p)"
            )
        if self._before[_EDITED]:
            starts.append(f"SELECT {_EDITED}, 0, s FROM {touched}")
        walked = view.db.materialize(
            "backwards", f"SELECT DISTINCT * FROM ({union(starts)}) t(state, focus, node)"
        )
        steps = [(a, signed(p, back), b) for a, p, back, b in self._steps if view.id(p)]
        states = walk(view, walked, steps)
        arrived = among("state", (s for s in states if _FOCUS in self._leading_to(s)))
        nodes = TempTable(view.db, "affected")
        if states:
            nodes.fill(f"SELECT DISTINCT node FROM {walked} WHERE {arrived}")
        return nodes, self._wholly_affected(view, walked, states)

    def _wholly_affected(
        self, view: DataView, walked: TempTable, states: Collection[int]
    ) -> list[EvaluationUnit]:
        """The root units with a SPARQL constraint that can see the change from any focus node."""
        if not self._queries:
            return []
        changed = view.touched_predicates | ({view.id(RDF.type)} if _RETYPED in states else set())
        joins = any(footprint and footprint.joins_on_objects for _, footprint in self._queries)
        by_value = joins and _reached_typed_literal(view, walked)

        def is_stale(footprint: Footprint | None) -> bool:
            if not footprint:
                return bool(view.touched_predicates)
            reads_change = not changed.isdisjoint(view.ids(footprint.unanchored))
            return reads_change or (by_value and footprint.joins_on_objects)

        stale = {unit for unit, footprint in self._queries if is_stale(footprint)}
        return [root for root in self._plan.roots if stale and stale & self._plan.below(root.start)]

    def _add_routes(self, automaton: Automaton, unit: int, footprint: Footprint) -> None:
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

    def _leading_to(self, state: int) -> list[int]:
        return reachable([state], lambda each: self._before.get(each, ()))

    def _merged(self, state: int) -> int:
        """`_FOCUS` for a state that no move leads to. Most are such, and this keeps steps few."""
        before = self._leading_to(state)
        return _FOCUS if _FOCUS in before and self._arrivals.keys().isdisjoint(before) else state


def _reached_typed_literal(view: DataView, walked: TempTable) -> bool:
    """SPARQL joins such literals by value, "07" with "7", so a walk by ids can miss a join."""
    nodes = f"SELECT node FROM {walked} WHERE state >= {_ROUTES} OR state = {_FOCUS}"
    typed = f"id IN ({nodes}) AND {expressions.is_literal('text')} AND ends_with(text, '>')"
    return view.db.count(f"SELECT count(*) FROM {ids_where(typed)}") > 0
