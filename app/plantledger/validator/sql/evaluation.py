"""Validates the focus nodes of a plan: first all value nodes, then verdicts from the inside out."""

import json
from collections.abc import Collection, Sequence
from itertools import groupby

from plantledger.relational.sql import table, union
from plantledger.validator.plan.planner import Check, Plan
from plantledger.validator.sql.components import Components
from plantledger.validator.sql.conditions import Conditions
from plantledger.validator.sql.fallback import Outside, Result, encoded
from plantledger.validator.sql.value_nodes import walk
from plantledger.validator.sql.views import View

_FAILED = """
    CREATE OR REPLACE TEMP TABLE failed
    (number INTEGER, focus INTEGER, value INTEGER, path INTEGER, message VARCHAR)
"""


def evaluate(plan: Plan, view: View, outside: Outside) -> str | None:
    """Validate `targeted(unit, node)`, and return a query for the results unless there are none.

    It gives (root, origin, number, focus, value, path, message), where `origin` is the target
    of the unit `root` whose validation led to the result.
    """
    if not (states := walk(plan, view)):
        return None
    checks = [check for unit in sorted(states & plan.units.keys()) for check in _of(plan, unit)]
    view.db.execute(_FAILED)
    in_python = [check for check in checks if check.runs_in_python]
    count = _keep(view, list(outside.results(in_python, plan.graph, view))) if in_python else 0
    count += _run_sql(plan, view, [each for each in checks if not each.runs_in_python], states)
    return _results(plan, checks) if count else None


def _of(plan: Plan, unit: int) -> list[Check]:
    return plan.units[unit].checks


def _keep(view: View, found: Sequence[tuple[Check, Result]]) -> int:
    if not found:
        return 0
    ids = encoded(view.db, [result for _, result in found])
    rows = [[check.number, *row] for (check, _), row in zip(found, ids, strict=True)]
    return view.db.count(
        """INSERT INTO failed SELECT r[1], r[2], r[3], r[4], r[5]
        FROM (SELECT unnest(?::JSON::VARCHAR[][]) AS r)""",
        [json.dumps(rows)],
    )


def _run_sql(plan: Plan, view: View, checks: list[Check], states: Collection[int]) -> int:
    conditions = Conditions(plan, view)
    components = Components(view, conditions)

    def level(check: Check) -> int:
        return plan.strata[check.unit]

    strata = [list(stratum) for _, stratum in groupby(sorted(checks, key=level), level)]
    queries = [union(components.failures(stratum, states)) for stratum in strata]
    if components.described_states:
        view.db.temporary("nodes", conditions.nodes(components.described_states))
    count = 0
    for stratum, query in zip(strata, queries, strict=True):
        if query:
            count += _run_stratum(plan, view, stratum, query, states)
    return count


def _run_stratum(
    plan: Plan, view: View, checks: Sequence[Check], query: str, states: Collection[int]
) -> int:
    described = "FROM nodes"
    if used := {unit for check in checks for unit in plan.links.get(check.state, ())}:
        owners = ((check.number, unit) for unit in used for check in _of(plan, unit))
        described += f""" LEFT JOIN (
            SELECT focus AS node, list(DISTINCT unit) AS broken
            FROM failed JOIN {table("number, unit", owners)} USING (number) GROUP BY focus
        ) USING (node)"""
    insert = f"""
        INSERT INTO failed WITH described AS NOT MATERIALIZED ({described})
        SELECT *, '' FROM ({query}) found(number, focus, value, path)
    """
    count = view.db.count(insert)
    # Shapes that refer to each other hold until shown not to: failures spread to a fixpoint.
    if count and any(map(plan.is_recursive, used)):
        while view.db.count(f"{insert} ANTI JOIN failed USING (number, focus, value, path)"):
            pass
    return count


def _results(plan: Plan, checks: Sequence[Check]) -> str:
    """The failures of targeted nodes. One of `sh:property` stands for those of its shape."""
    reported, nested = [], []
    for check in checks:
        if check.constraint.parameter != "property":
            reported.append((check.number, check.unit))
        elif inner := plan.starts.get(check.constraint.value):
            nested.append((check.number, check.unit, inner))
    validated = "SELECT unit AS root, node AS origin, unit, node AS focus FROM targeted"
    if nested:
        validated = f"""
            WITH RECURSIVE descent AS (
                SELECT *, 0 AS via, 0 AS parent FROM ({validated})
                UNION SELECT root, origin, child, value, number, focus FROM descent
                JOIN {table("number, unit, child", nested)} USING (unit)
                JOIN failed USING (number, focus)
            ) FROM descent
        """
    return f"""
        SELECT root, origin, number, focus, value, path, message
        FROM failed JOIN {table("number, unit", reported)} USING (number)
        JOIN ({validated}) USING (unit, focus)
    """
