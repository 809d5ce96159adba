"""Finds the value nodes of every shape that has focus nodes, nested shapes included."""

from collections.abc import Collection

from plantledger.ledger import TempTable
from plantledger.relational.paths import step, walk
from plantledger.relational.sql import table
from plantledger.validator.plan.planner import Plan
from plantledger.validator.sql.views import DataView


def find_value_nodes(
    plan: Plan, view: DataView, targeted: TempTable, reached: TempTable
) -> set[int]:
    """Fill `reached(state, focus, node)` from `targeted(unit, node)`, and return its states.

    A row says that the plan's automaton gets from `focus` to `node` in `state`. So the rows in a
    unit's start state are its focus nodes.
    """
    db = view.db
    frontier, nested, more = targeted, TempTable(db, "nested"), TempTable(db, "newly_reached")
    states: set[int] = set()
    while units := db.column(f"SELECT DISTINCT unit FROM {frontier}"):
        latest = more if states else reached
        new = _follow_paths(plan, view, frontier, units, latest)
        if states:
            reached.append(f"FROM {latest}")
        states |= new
        links = [(state, unit) for state in new for unit in plan.links.get(state, ())]
        if not links:
            break
        # Value nodes that are tested against another shape become its focus nodes.
        frontier = nested.fill(f"""
            FROM (SELECT DISTINCT unit, node FROM {latest} JOIN {table("state, unit", links)}
                  USING (state)) wanted
            ANTI JOIN {reached} known ON known.state = wanted.unit AND known.node = wanted.node
        """)
    return states


def _follow_paths(
    plan: Plan, view: DataView, frontier: TempTable, units: Collection[int], into: TempTable
) -> set[int]:
    starts = [(unit, state) for unit in units for state in plan.automaton.skipping(unit)]
    steps = [
        (move.source, -predicate if move.inverse else predicate, target)
        for unit in units
        for move in plan.units[unit].moves
        if (predicate := view.id(move.predicate))
        for target in plan.automaton.skipping(move.target)
    ]
    into.fill(f"""
        WITH starts AS (
            SELECT state, node AS focus, node
            FROM {frontier} JOIN {table("unit, state", starts)} USING (unit)
        ) FROM starts UNION {step(view, "starts", steps)}
    """)
    targets = {target for _, _, target in steps}
    return walk(view, into, [each for each in steps if each[0] in targets])
