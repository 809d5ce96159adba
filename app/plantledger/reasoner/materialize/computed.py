"""Keeps the results of FILTERs and BINDs in tables, so that SQL can join them."""

import json

from plantledger.errors import RunawayError
from plantledger.ledger.database import Row
from plantledger.reasoner.language.evaluation import evaluate
from plantledger.reasoner.language.rules import Expression, Rule
from plantledger.reasoner.materialize.workspace import Workspace

_BATCH = 100_000
_WANTED = "reasoner_wanted"


def results(work: Workspace, rule: Rule, expression: Expression, arguments: str) -> str:
    """A table `(a0, a1, ..., result)` that covers the rows `(a0, a1, ...)` of a query.

    The result is a BIND's value, or 1 where a FILTER passes; otherwise 0.
    """
    db, names = work.db, [f"a{number}" for number in range(len(expression.variables))]
    table = _table(work, expression, names)
    if not (wanted := db.temporary(_WANTED, f"FROM ({arguments}) LIMIT {work.limit + 1}")):
        return table
    if wanted > work.limit:
        raise RunawayError(
            f"inference ran away: the rule {rule.name} has over {work.limit:,} matches "
            f"to try with {expression.sparql}",
            "max_inferred",
        )
    same = " AND ".join(f"known.{name} = wanted.{name}" for name in names) or "true"
    texts = "".join(f" JOIN terms {name}_ ON {name}_.id = {name}" for name in names)
    count = db.temporary(
        "reasoner_arguments",
        f"""
        SELECT row_number() OVER () AS row, [{", ".join(names)}] AS ids,
               [{", ".join(f"{name}_.text" for name in names)}] AS texts
        FROM (SELECT DISTINCT * FROM {_WANTED}) wanted ANTI JOIN {table} known ON {same} {texts}
        """,
    )
    for start in range(0, count, _BATCH):
        batch = f"FROM reasoner_arguments WHERE row BETWEEN {start + 1} AND {start + _BATCH}"
        _fill(work, expression, table, db.rows(f"SELECT ids, texts {batch}"))
    return table


def _table(work: Workspace, expression: Expression, names: list[str]) -> str:
    if expression not in work.computed:
        work.computed[expression] = table = f"reasoner_computed_{len(work.computed)}"
        columns = ", ".join(f"{name} INTEGER" for name in (*names, "result"))
        work.db.execute(f"CREATE OR REPLACE TEMP TABLE {table} ({columns})")
    return work.computed[expression]


def _fill(work: Workspace, expression: Expression, table: str, rows: list[Row]) -> None:
    values = evaluate(expression, [texts for _, texts in rows])
    found = {value for value in values if value}
    ids = work.db.intern(found) if expression.target else dict.fromkeys(found, 1)
    filled = [[*row[0], ids.get(value or "", 0)] for row, value in zip(rows, values, strict=True)]
    columns = ", ".join(f"row[{number + 1}]" for number in range(len(filled[0])))
    listed = "FROM unnest(?::JSON::INTEGER[][]) listed(row)"
    work.db.execute(f"INSERT INTO {table} SELECT {columns} {listed}", [json.dumps(filled)])
