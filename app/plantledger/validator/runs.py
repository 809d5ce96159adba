"""One validation, of any number of suites, into the temporary table `fresh`."""

import json
from collections.abc import Collection, Mapping, Sequence

from plantledger.findings import Finding, Rule
from plantledger.ledger import Database
from plantledger.relational.sql import array, table, union
from plantledger.validator.incremental.findings_table import COLUMNS
from plantledger.validator.plan.rules import rule_of
from plantledger.validator.shapes.graph import digest
from plantledger.validator.shapes.parser import Shape
from plantledger.validator.sql.evaluation import evaluate
from plantledger.validator.sql.fallback import Outside, Result, encoded
from plantledger.validator.sql.targets import focus_nodes
from plantledger.validator.sql.views import View
from plantledger.validator.suites import Suite


class Run:
    def __init__(self, db: Database, outside: Outside) -> None:
        self._db = db
        self._outside = outside
        self.rules: dict[int, Rule] = {}
        """The rules that `fresh` names, by their keys."""
        self.scopes: list[str] = []
        """Conditions for the kept findings that `fresh` replaces."""
        db.execute(f"CREATE OR REPLACE TEMP TABLE fresh ({COLUMNS})")

    def everything(self, number: int, suite: Suite, view: View) -> None:
        self.scopes.append(f"suite = {number}")
        self._validate(number, suite, view, focus_nodes(suite.plan, view, suite.plan.roots))
        self._refer(number, suite, view, [[shape] for shape in suite.leftovers])

    def changes(self, number: int, suite: Suite, view: View) -> None:
        plan, affected = suite.plan, f"affected_{number}"
        targets = []
        count, whole = suite.dependencies.affected(view, affected)
        if count:
            self.scopes.append(f"suite = {number} AND origin IN (FROM {affected})")
            targets.append(focus_nodes(plan, view, plan.roots, affected))
        if whole:
            targets.append(focus_nodes(plan, view, whole))
        leftovers = [[shape] for shape in suite.leftovers]
        if roots := [_key(shapes) for shapes in (*(unit.shapes for unit in whole), *leftovers)]:
            self.scopes.append(f"suite = {number} AND list_contains({array(roots)}, root)")
        if targets:
            self._validate(number, suite, view, union(targets))
        self._refer(number, suite, view, leftovers)

    def by_reference(self, number: int, suite: Suite, view: View) -> None:
        self._refer(number, suite, view, [suite.targeted])

    def adopt(self, number: int, examined: Mapping[Rule, Sequence[Finding]]) -> None:
        """Take in all the findings of rules that were checked elsewhere."""
        for rule, findings in examined.items():
            key = digest(rule.shape, rule.component, rule.severity)
            self.scopes.append(f"suite = {number} AND root = {key}")
            found = [((key, rule), Result(f.focus, f.value, None, f.message)) for f in findings]
            self._insert(number, key, found)

    def _validate(self, number: int, suite: Suite, view: View, targets: str) -> None:
        db, plan = self._db, suite.plan
        db.temporary("targeted", f"SELECT DISTINCT unit, node FROM ({targets})")
        results = evaluate(plan, view, self._outside)
        if not results or not db.temporary("results", results):
            return
        keys = []
        for root, check in db.rows("SELECT DISTINCT root, number FROM results"):
            key, self.rules[key] = rule_of(plan, plan.checks[check])
            keys.append((root, check, _key(plan.units[root].shapes), key))
        db.execute(f"""
            INSERT INTO fresh SELECT {number}, root_key, origin, rule, focus, value, path, message
            FROM results JOIN {table("root, number, root_key!, rule!", keys)} USING (root, number)
        """)

    def _refer(
        self, number: int, suite: Suite, view: View, groups: Sequence[Sequence[Shape]]
    ) -> None:
        """Hand each group of targeted shapes to pySHACL."""
        if not groups:
            return
        from plantledger.validator.reference.adapter import run_pyshacl  # Slow to import.

        found = run_pyshacl(suite, view, groups, self._outside)
        for shapes, results in zip(groups, found, strict=True):
            self._insert(number, _key(shapes), results)

    def _insert(
        self, number: int, root: int, found: Sequence[tuple[tuple[int, Rule], Result]]
    ) -> None:
        if not found:
            return
        self.rules.update(keyed for keyed, _ in found)
        ids = encoded(self._db, [result for _, result in found])
        self._db.execute(
            f"""INSERT INTO fresh SELECT {number}, {root}, 0, r[1], r[2], r[3], r[4], r[5]
            FROM (SELECT unnest(?::JSON::VARCHAR[][]) AS r)""",
            [json.dumps([[key, *row] for ((key, _), _), row in zip(found, ids, strict=True)])],
        )


def _key(shapes: Collection[Shape]) -> int:
    return digest(min(shape.node for shape in shapes))
