"""Finds the value nodes of every shape that has focus nodes, nested shapes included.

Fills the temporary table `reached(state, focus, node)`: from `focus`, a unit's automaton gets
to `node` in `state`. So the rows in a unit's start state are its focus nodes.
"""

from collections.abc import Collection, Iterable

from plantledger.validator.paths import reachable
from plantledger.validator.plan import Plan
from plantledger.validator.tables import table
from plantledger.validator.views import View


def edges(triples: str, predicates: Iterable[int]) -> str:
    """The triples, and if a predicate is negative, also each turned round under minus its id."""
    if all(predicate >= 0 for predicate in predicates):
        return triples
    return f"(SELECT s, p, o FROM {triples} UNION ALL SELECT o, -p, s FROM {triples})"


def walk(plan: Plan, view: View) -> set[int]:
    """Start from the table `targeted(unit, node)`, and return the states that were reached."""
    db = view.db
    frontier = "targeted"
    states: set[int] = set()
    while units := db.column(f"SELECT DISTINCT unit FROM {frontier}"):
        select = _follow(plan, view, frontier, units)
        fresh = "newly_reached" if states else "reached"
        db.temporary(fresh, select)
        if states:
            db.execute("INSERT INTO reached FROM newly_reached")
        new = db.column(f"SELECT DISTINCT state FROM {fresh}")
        states.update(new)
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


def _follow(plan: Plan, view: View, frontier: str, units: Collection[int]) -> str:
    skips = plan.automaton.skips
    starts = [(unit, state) for unit in units for state in reachable(unit, skips)]
    moves = [
        (move.source, -predicate if move.inverse else predicate, target)
        for unit in units
        for move in plan.units[unit].moves
        if (predicate := view.ids[move.predicate])
        for target in reachable(move.target, skips)
    ]

    def step(rows: str, moves: Collection[tuple[int, int, int]]) -> str:
        return f"""
            SELECT target AS state, focus, o AS node
            FROM {rows} JOIN {table("state, p, target", moves)} m USING (state)
            JOIN {edges(view.triples, (p for _, p, _ in moves))} e ON e.s = node AND e.p = m.p
        """

    standing = f"""
        SELECT state, node AS focus, node
        FROM {frontier} JOIN {table("unit, state", starts)} USING (unit)
    """
    first = f"FROM standing UNION {step('standing', moves)}"
    targets = {target for _, _, target in moves}
    if not (onward := [move for move in moves if move[0] in targets]):
        return f"WITH standing AS ({standing}) {first}"
    return f"""
        WITH RECURSIVE standing AS ({standing}),
            walked AS (FROM ({first}) UNION {step("walked", onward)})
        FROM walked
    """
