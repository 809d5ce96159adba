"""One validation of any number of suites, which collects its findings in a temporary table."""

from collections.abc import Collection, Iterable, Sequence

from plantledger.findings import Audited, ValidationRule
from plantledger.ledger import Database, TempTable
from plantledger.relational.sql import array, table, union
from plantledger.validator.incremental.findings_table import COLUMNS
from plantledger.validator.plan.rules import rule_of
from plantledger.validator.shapes.graph import digest
from plantledger.validator.shapes.parser import Shape
from plantledger.validator.sql.evaluation import Evaluator
from plantledger.validator.sql.fallback import Fallback, Result, append_results, blaming
from plantledger.validator.sql.targets import focus_nodes
from plantledger.validator.sql.views import DataView
from plantledger.validator.suites import AUDIT, Suite


class Run:
    def __init__(self, db: Database, fallback: Fallback) -> None:
        self._db = db
        self._fallback = fallback
        self._evaluator = Evaluator(db, fallback)
        self._results = TempTable(db, "results")
        self.findings = TempTable(db, "fresh").declare(COLUMNS)
        self.rules: dict[int, ValidationRule] = {}
        """The rules that `findings` names, by their keys."""
        self.scopes: list[str] = []
        """SQL conditions for the stored findings that `findings` replaces."""

    def everything(self, suite: Suite, view: DataView) -> None:
        """Validate all the targets of a suite."""
        self.scopes.append(f"suite = {suite.number}")
        self._validate(suite, view, focus_nodes(suite.plan, view, suite.plan.roots))
        self._run_pyshacl(suite, view, [[shape] for shape in suite.for_pyshacl])

    def changes(self, suite: Suite, view: DataView) -> None:
        """Validate the targets that the view's commit can have affected."""
        plan, targets = suite.plan, []
        affected, whole = suite.dependencies.affected(view)
        if affected:
            self.scopes.append(f"suite = {suite.number} AND origin IN (FROM {affected})")
            targets.append(focus_nodes(plan, view, plan.roots, affected))
        if whole:
            targets.append(focus_nodes(plan, view, whole))
        for_pyshacl = [[shape] for shape in suite.for_pyshacl]
        if roots := [_key(shapes) for shapes in (*(unit.shapes for unit in whole), *for_pyshacl)]:
            self.scopes.append(f"suite = {suite.number} AND list_contains({array(roots)}, root)")
        if targets:
            self._validate(suite, view, union(targets))
        self._run_pyshacl(suite, view, for_pyshacl)

    def by_reference(self, suite: Suite, view: DataView) -> None:
        self._run_pyshacl(suite, view, [suite.targeted])

    def adopt(self, audits: Iterable[Audited]) -> None:
        """Take the findings of the checks that are not shapes."""
        for audited in audits:
            nodes = "" if audited.nodes is None else f" AND focus IN (FROM {audited.nodes})"
            for rule, findings in audited.findings.items():
                key = digest(rule.shape, rule.component, rule.severity)
                self.scopes.append(f"suite = {AUDIT} AND root = {key}{nodes}")
                found = [((key, rule), Result(f.focus, f.value, None, f.message)) for f in findings]
                self._insert(AUDIT, key, found)

    def _validate(self, suite: Suite, view: DataView, targets: str) -> None:
        plan, results = suite.plan, self._results
        query = self._evaluator.evaluate(plan, view, targets)
        if not query or not results.fill(query):
            return
        keys = []
        for root, check in self._db.rows(f"SELECT DISTINCT root, number FROM {results}"):
            key, self.rules[key] = rule_of(plan, plan.checks[check])
            keys.append((root, check, _key(plan.units[root].shapes), key))
        self.findings.append(f"""
            SELECT {suite.number}, root_key, origin, rule, focus, value, path, message
            FROM {results} JOIN {table("root, number, root_key!, rule!", keys)} USING (root, number)
        """)

    def _run_pyshacl(self, suite: Suite, view: DataView, groups: Sequence[Sequence[Shape]]) -> None:
        """Hand each group of targeted shapes to pySHACL."""
        if not groups:
            return
        from plantledger.validator.reference.adapter import run_pyshacl  # Slow to import.

        with blaming(suite.graph, [shape.node for group in groups for shape in group]):
            found = list(run_pyshacl(suite, view, groups, self._fallback))
        for shapes, results in zip(groups, found, strict=True):
            self._insert(suite.number, _key(shapes), results)

    def _insert(
        self, number: int, root: int, found: Sequence[tuple[tuple[int, ValidationRule], Result]]
    ) -> None:
        self.rules.update(keyed for keyed, _ in found)
        results = [(key, result) for (key, _), result in found]
        append_results(self._db, self.findings, results, number, root, 0)


def _key(shapes: Collection[Shape]) -> int:
    return digest(min(shape.node for shape in shapes))
