"""Finds the value nodes of every shape that has focus nodes, nested shapes included.

Fills the temporary table `reached(state, focus, node)`: from `focus`, a unit's automaton gets
to `node` in `state`. So the rows in a unit's start state are its focus nodes.
"""

from collections.abc import Collection, Iterable
from typing import TypeAlias

from plantledger.relational.paths import reachable
from plantledger.relational.sql import table
from plantledger.validator.plan.planner import Plan
from plantledger.validator.sql.views import View

Step: TypeAlias = tuple[int, int, int]
"""From a state, by a predicate's id, to a state. A negative id goes from object to subject."""

# A recursive query is quick on a long chain, but first reads all of the graph. Most are short.
_SINGLE_STEPS = 3


def walk(plan: Plan, view: View) -> set[int]:
    """Start from the table `targeted(unit, node)`, and return the states that were reached."""
    db = view.db
    frontier = "targeted"
    states: set[int] = set()
    while units := db.column(f"SELECT DISTINCT unit FROM {frontier}"):
        fresh = "newly_reached" if states else "reached"
        new = _follow(plan, view, frontier, units, fresh)
        if states:
            db.execute("INSERT INTO reached FROM newly_reached")
        states |= new
        links = [(state, unit) for state in new for unit in plan.links.get(state, ())]
        if not links:
            break
        frontier = "frontier"
        db.temporary(
            frontier,
            f"""
            FROM (SELECT DISTINCT unit, node FROM {fresh} JOIN {table("state, unit", links)}
                  USING (state)) wanted
            ANTI JOIN reached ON reached.state = wanted.unit AND reached.node = wanted.node
            """,
        )
    return states


def edges(triples: str, predicates: Iterable[int]) -> str:
    """The triples, and if a predicate is negative, also each turned round under minus its id."""
    if all(predicate >= 0 for predicate in predicates):
        return triples
    return f"(SELECT s, p, o FROM {triples} UNION ALL SELECT o, -p, s FROM {triples})"


def spread(view: View, rows: str, steps: Collection[Step]) -> set[int]:
    """Add to the table `rows(state, focus, node)` all that steps lead to; return its states."""
    db = view.db
    latest = rows
    states: set[int] = set()
    for remaining in range(_SINGLE_STEPS, -2, -1):
        found = set(db.column(f"SELECT DISTINCT state FROM {latest}"))
        states |= found
        if remaining < 0 or not (possible := [step for step in steps if step[0] in found]):
            break
        following = f"SELECT DISTINCT * FROM ({_step(view, latest, possible)})"
        if not remaining:
            onward = _step(view, "walked", steps)
            following = f"WITH RECURSIVE walked AS (FROM {latest} UNION {onward}) FROM walked"
        latest = "stepped"
        if not db.temporary(
            latest, f"FROM ({following}) ANTI JOIN {rows} USING (state, focus, node)"
        ):
            break
        db.execute(f"INSERT INTO {rows} FROM {latest}")
    return states


def _follow(plan: Plan, view: View, frontier: str, units: Collection[int], into: str) -> set[int]:
    skips = plan.automaton.skips
    starts = [(unit, state) for unit in units for state in reachable(unit, skips)]
    steps = [
        (move.source, -predicate if move.inverse else predicate, target)
        for unit in units
        for move in plan.units[unit].moves
        if (predicate := view.ids[move.predicate])
        for target in reachable(move.target, skips)
    ]
    view.db.temporary(
        into,
        f"""
        WITH standing AS (
            SELECT state, node AS focus, node
            FROM {frontier} JOIN {table("unit, state", starts)} USING (unit)
        ) FROM standing UNION {_step(view, "standing", steps)}
        """,
    )
    targets = {target for _, _, target in steps}
    return spread(view, into, [step for step in steps if step[0] in targets])


def _step(view: View, rows: str, steps: Collection[Step]) -> str:
    return f"""
        SELECT target AS state, focus, o AS node
        FROM {rows} JOIN {table("state, p, target", steps)} m USING (state)
        JOIN {edges(view.triples, (p for _, p, _ in steps))} e ON e.s = node AND e.p = m.p
    """
