"""Targets (SHACL 2.1.3): the focus nodes of many shapes in one query."""

from collections.abc import Collection

from plantledger.ledger import TempTable
from plantledger.relational.sql import table, union
from plantledger.validator.plan.planner import EvaluationUnit, Plan
from plantledger.validator.sql.views import DataView


def focus_nodes(
    plan: Plan, view: DataView, units: Collection[EvaluationUnit], within: TempTable | None = None
) -> str:
    """A query for `(unit, node)`, with repeats. With `within`, only for the nodes in that table."""

    def declared(kind: str, column: str) -> str | None:
        rows = [(unit, view.id(term)) for unit, term in plan.targets(kind, units)]
        return table(f"unit, {column}", rows) if rows else None

    def restricted(rows: str, column: str) -> str:
        return rows if within is None else f"(FROM {rows} WHERE {column} IN (FROM {within}))"

    found = []
    if classes := declared("targetClass", "class"):
        wanted = f"(SELECT type, unit FROM {view.hierarchy} JOIN {classes} USING (class))"
        typings = restricted(view.typings, "node")
        found.append(f"SELECT unit, node, node AS s FROM {typings} JOIN {wanted} USING (type)")
    for kind, end in (("targetSubjectsOf", "s"), ("targetObjectsOf", "o")):
        if predicates := declared(kind, "p"):
            triples = restricted(view.dataset.sql, end)
            # `s` is kept to leave out what the model's own triples lead to, such as its labels.
            columns = f"unit, {end} AS node, {'s' if view.inferred else end} AS s"
            found.append(f"SELECT {columns} FROM {triples} JOIN {predicates} USING (p)")
    if found:
        rows = f"WITH found AS ({union(found)}) SELECT unit, node FROM found"
        if model := view.never_targets("SELECT unnest([node, s]) FROM found"):
            rows += f" ANTI JOIN ({model}) excluded(id) ON id = node"
            rows += f" ANTI JOIN ({model}) subjects(id) ON subjects.id = s" if view.inferred else ""
        found = [rows]
    if nodes := declared("targetNode", "node"):
        found.append(f"FROM {restricted(nodes, 'node')}")
    return union(found) or f"FROM {table('unit, node', [])}"
