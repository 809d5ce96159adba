"""Keeps the results of FILTERs and BINDs in tables, so that SQL can join them."""

import json

from plantledger.errors import RunawayError
from plantledger.ledger import Database, TempTable
from plantledger.ledger.database import Row
from plantledger.reasoner.language.evaluation import evaluate
from plantledger.reasoner.language.rules import Expression, InferenceRule
from plantledger.relational import TERMS

_BATCH = 100_000


class ExpressionTables:
    """A table `(a0, a1, ..., result)` for each expression, with a row for each argument list met.

    The result is the id of a BIND's value, or 1 where a FILTER passes; otherwise 0.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        self._tables: dict[Expression, TempTable] = {}
        self._wanted = TempTable(db, "wanted_arguments")
        self._missing = TempTable(db, "missing_arguments")

    def covering(
        self, rule: InferenceRule, expression: Expression, arguments: str, limit: int
    ) -> TempTable:
        """The expression's table, with a row for each row `(a0, a1, ...)` of a query."""
        names = [f"a{number}" for number in range(len(expression.variables))]
        if expression not in self._tables:
            columns = ", ".join(f"{name} INTEGER" for name in (*names, "result"))
            self._tables[expression] = TempTable(self._db, "computed").declare(columns)
        table = self._tables[expression]
        if not self._wanted.fill(f"FROM ({arguments}) LIMIT {limit + 1}"):
            return table
        if self._wanted.size > limit:
            raise RunawayError(
                f"inference ran away: the rule {rule.name} has over {limit:,} matches "
                f"to try with {expression.sparql}",
                "max_inferred",
            )
        same = " AND ".join(f"known.{name} = wanted.{name}" for name in names) or "true"
        texts = "".join(f" JOIN {TERMS} {name}_ ON {name}_.id = {name}" for name in names)
        self._missing.fill(f"""
            SELECT row_number() OVER () AS row, [{", ".join(names)}] AS ids,
                   [{", ".join(f"{name}_.text" for name in names)}] AS texts
            FROM (SELECT DISTINCT * FROM {self._wanted}) wanted
            ANTI JOIN {table} known ON {same} {texts}
        """)
        for start in range(0, self._missing.size, _BATCH):
            batch = f"FROM {self._missing} WHERE row BETWEEN {start + 1} AND {start + _BATCH}"
            self._evaluate(expression, self._db.rows(f"SELECT ids, texts {batch}"))
        return table

    def _evaluate(self, expression: Expression, rows: list[Row]) -> None:
        values = evaluate(expression, [texts for _, texts in rows])
        found = {value for value in values if value}
        ids = self._db.intern(found) if expression.target else dict.fromkeys(found, 1)
        new = [[*row[0], ids.get(value or "", 0)] for row, value in zip(rows, values, strict=True)]
        columns = ", ".join(f"row[{number + 1}]" for number in range(len(new[0])))
        listed = "unnest(?::JSON::INTEGER[][]) listed(row)"
        self._tables[expression].append(f"SELECT {columns} FROM {listed}", [json.dumps(new)])
