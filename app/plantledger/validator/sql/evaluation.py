"""Validates the focus nodes of a plan: it finds all value nodes, then checks inner shapes first."""

from collections.abc import Collection, Sequence
from itertools import groupby

from plantledger.ledger import Database, TempTable
from plantledger.relational.sql import table, union
from plantledger.validator.plan.planner import Plan, ShapeCheck
from plantledger.validator.sql.components import Components
from plantledger.validator.sql.conditions import Conditions
from plantledger.validator.sql.fallback import Fallback, append_results
from plantledger.validator.sql.value_nodes import find_value_nodes
from plantledger.validator.sql.views import DataView

_FAILED = "number INTEGER, focus INTEGER, value INTEGER, path INTEGER, message VARCHAR"


class Evaluator:
    """Its tables are refilled for each plan, so a large validation holds one set at a time."""

    def __init__(self, db: Database, fallback: Fallback) -> None:
        self._fallback = fallback
        self._targeted = TempTable(db, "targeted")
        self._reached = TempTable(db, "reached")
        self._nodes = TempTable(db, "nodes")
        self._failed = TempTable(db, "failed")

    def evaluate(self, plan: Plan, view: DataView, targets: str) -> str | None:
        """Validate the `(unit, node)` of a query, and give a query for the results, if any.

        That has `(root, origin, number, focus, value, path, message)`: the check `number` failed
        while the node `origin` was validated as a target of the unit `root`.
        """
        self._targeted.fill(f"SELECT DISTINCT unit, node FROM ({targets})")
        if not (states := find_value_nodes(plan, view, self._targeted, self._reached)):
            return None
        units = (plan.units[unit] for unit in sorted(states & plan.units.keys()))
        checks = [check for unit in units for check in unit.checks]
        self._failed.declare(_FAILED)
        if in_python := [check for check in checks if check.runs_in_python]:
            found = self._fallback.results(in_python, plan.graph, view, self._reached)
            append_results(view.db, self._failed, [(check.number, each) for check, each in found])
        self._run_sql(plan, view, [each for each in checks if not each.runs_in_python], states)
        return self._results(plan, checks) if self._failed else None

    def _run_sql(
        self, plan: Plan, view: DataView, checks: list[ShapeCheck], states: Collection[int]
    ) -> None:
        conditions = Conditions(plan, view, self._reached)
        components = Components(view, conditions, self._reached)

        def level(check: ShapeCheck) -> int:
            return plan.strata[check.unit]

        strata = [list(stratum) for _, stratum in groupby(sorted(checks, key=level), level)]
        queries = [union(components.failures(stratum, states)) for stratum in strata]
        if components.described_states:
            self._nodes.fill(conditions.nodes(components.described_states))
        for stratum, query in zip(strata, queries, strict=True):
            if query:
                self._run_stratum(plan, stratum, query)

    def _run_stratum(self, plan: Plan, checks: Sequence[ShapeCheck], query: str) -> None:
        failed, described = self._failed, f"FROM {self._nodes}"
        if used := {unit for check in checks for unit in plan.links.get(check.state, ())}:
            owners = ((check.number, unit) for unit in used for check in plan.units[unit].checks)
            described += f""" LEFT JOIN (
                SELECT focus AS node, list(DISTINCT unit) AS broken
                FROM {failed} JOIN {table("number, unit", owners)} USING (number) GROUP BY focus
            ) USING (node)"""
        failures = f"""
            WITH described AS NOT MATERIALIZED ({described})
            SELECT *, '' FROM ({query}) found(number, focus, value, path)
        """
        # A node conforms to a recursive shape until shown not to, so repeat to a fixpoint.
        if failed.append(failures) and any(map(plan.is_recursive, used)):
            while failed.append(
                f"{failures} ANTI JOIN {failed} USING (number, focus, value, path)"
            ):
                pass

    def _results(self, plan: Plan, checks: Sequence[ShapeCheck]) -> str:
        """The failures of targeted nodes. A failed `sh:property` gives those of its shape."""
        reported, nested = [], []
        for check in checks:
            if check.constraint.parameter != "property":
                reported.append((check.number, check.unit))
            elif inner := plan.starts.get(check.constraint.value):
                nested.append((check.number, check.unit, inner))
        validated = (
            f"SELECT unit AS root, node AS origin, unit, node AS focus FROM {self._targeted}"
        )
        if nested:
            validated = f"""
                WITH RECURSIVE descent AS (
                    SELECT *, 0 AS via, 0 AS parent FROM ({validated})
                    UNION SELECT root, origin, child, value, number, focus FROM descent
                    JOIN {table("number, unit, child", nested)} USING (unit)
                    JOIN {self._failed} USING (number, focus)
                ) FROM descent
            """
        return f"""
            SELECT root, origin, number, focus, value, path, message
            FROM {self._failed} JOIN {table("number, unit", reported)} USING (number)
            JOIN ({validated}) USING (unit, focus)
        """
