"""Picks the checks that a commit can have affected, and runs each over the whole store."""

from collections.abc import Collection, Iterable

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger import Database
from plantledger.plant.lifecycle.checks import (
    classes,
    comparisons,
    levels,
    quantities,
    representations,
    time,
    units,
    whole_lives,
)
from plantledger.plant.lifecycle.checks.check import Check
from plantledger.plant.lifecycle.checks.satisfiability import UNSATISFIABLE
from plantledger.plant.lifecycle.checks.usage import Usage
from plantledger.plant.lifecycle.views import VIEWS
from plantledger.rdf.terms import DM, OMPEK, OWL, PL, RDF, Term
from plantledger.relational import ASSERTED, CLOSURE, Graph, sql
from plantledger.relational.query_templates import TemplateRunner, is_class, namespace_of, terms_in

CHECKS = (
    *(*time.CHECKS, *whole_lives.CHECKS),
    *(*quantities.CHECKS, *units.CHECKS, *comparisons.CHECKS),
    *(*classes.CHECKS, *levels.CHECKS, *representations.CHECKS),
    UNSATISFIABLE,
)

_TERMS = frozenset(
    term
    for check in CHECKS
    for term in (*check.reads, *check.anchors, *terms_in(check.guard))
    if term != namespace_of(term)
)
_TYPING = frozenset({RDF.type, OMPEK.classification})
_CLASSIFYING = frozenset({DM.hasClassified, DM.hasClassifier})
# Beyond so many changes, a guard may cost more than its check.
_FEW = 1000


def audit(db: Database, commit: int | None) -> dict[ValidationRule, list[Finding]]:
    """All the findings of each rule that was examined: with no commit, of every rule."""
    if commit is None:
        usage = Usage.scanned(db, _TERMS)
        found = _run(usage.graph, [check for check in CHECKS if usage.has_any(check.needs)])
        return {check.rule: [] for check in CHECKS} | found
    changes, usage = _changes(commit), Usage.updated(db, _TERMS, commit)
    touched = _touched(usage.graph, changes)
    due = [check for check in CHECKS if check.reads & touched]
    # A check whose last use the commit took away may have findings to withdraw.
    due = [check for check in due if usage.has_any(check.needs) or touched & {*check.needs}]
    due = _without_unanchored(usage, due, touched, changes)
    if touched.isdisjoint({OWL.sameAs, PL.withdrawn}):
        due = _past_their_guards(usage.graph, due, changes)
    return _run(usage.graph, due)


def _run(graph: Graph, checks: Collection[Check]) -> dict[ValidationRule, list[Finding]]:
    if not checks:
        return {}
    runner = TemplateRunner(graph, VIEWS)
    runner.prefetch(check.query for check in checks)
    return {check.rule: check.findings(runner) for check in checks}


def _changes(commit: int) -> str:
    """The triples that came or went, and those newly asserted that were inferred already."""
    sets = (each.touched(commit - 1, commit) for each in (CLOSURE, ASSERTED))
    return f"({' UNION ALL '.join(f'SELECT s, p, o FROM {rows}' for rows in sets)})"


def _touched(graph: Graph, changes: str) -> set[Term]:
    """The properties, with their namespaces, and the classes whose facts came or went."""
    kinds = f"SELECT DISTINCT unnest([p, if(p = {graph.id(RDF.type)}, o, p)]) FROM {changes}"
    terms = [term for (term,) in graph.select(kinds)]
    return {*terms, *(namespace_of(term) for term in terms if not _is_typing(term))}


def _is_typing(term: Term) -> bool:
    return term in _TYPING or is_class(term)


def _without_unanchored(
    usage: Usage, checks: Iterable[Check], touched: set[Term], changes: str
) -> list[Check]:
    """Leaves out a check if all that changed for it is the classes of nodes without its anchors."""
    graph = usage.graph
    due = {
        check: bool(check.anchors) and all(map(_is_typing, check.reads & touched - _CLASSIFYING))
        for check in checks
    }
    if not (anchors := {term for check in due if due[check] for term in check.anchors}):
        return list(due)
    about = f"""(
        WITH changed AS MATERIALIZED {changes},
        retyped AS MATERIALIZED (
            SELECT s FROM changed WHERE {graph.among("p", _TYPING)}
            UNION SELECT o FROM (FROM changed UNION ALL SELECT s, p, o FROM {CLOSURE})
            WHERE p = {graph.id(DM.hasClassified)}
              AND s IN (SELECT s FROM changed WHERE {graph.among("p", _CLASSIFYING)})
        )
        SELECT p, o FROM {CLOSURE} WHERE s IN (FROM retyped)
        UNION ALL SELECT p, 0 FROM {CLOSURE}
        WHERE o IN (FROM retyped) AND p IN {sql.id_list(graph.ids(anchors))}
    )"""
    met = touched | (anchors & usage.in_table(about))
    return [check for check in due if not due[check] or met.intersection(check.anchors)]


def _past_their_guards(graph: Graph, checks: list[Check], changes: str) -> list[Check]:
    if not any(check.guard for check in checks):
        return checks
    changed = graph.db.materialize("changed", f"FROM {changes} LIMIT {_FEW}")
    if changed.size == _FEW:
        return checks
    runner = TemplateRunner(graph)
    return [each for each in checks if not each.guard or runner.rows(each.guard, changed=changed)]
