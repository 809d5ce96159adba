"""Picks the checks that a commit can have affected, and runs each of those whole."""

from collections.abc import Collection, Iterable

from plantledger.findings import Finding, ValidationRule
from plantledger.ledger import FACTS, QUADS, Database
from plantledger.plant.lifecycle.checks import classes, quantities, representations, time
from plantledger.plant.lifecycle.checks.check import Check
from plantledger.plant.lifecycle.checks.usage import Usage
from plantledger.plant.lifecycle.facts import Facts, is_class, namespace_of, terms_in
from plantledger.rdf.terms import DM, OMPEK, OWL, RDF, Term

CHECKS = (*time.CHECKS, *quantities.CHECKS, *classes.CHECKS, *representations.CHECKS)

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
        usage = Usage.afresh(db, _TERMS)
        found = _run(db, usage, [check for check in CHECKS if usage.has_any(check.needs)])
        return {check.rule: [] for check in CHECKS} | found
    changes, usage = _changes(commit), Usage.kept(db, _TERMS, commit)
    touched = _touched(db, usage, changes)
    due = [check for check in CHECKS if check.reads & touched]
    # A check whose last use the commit took away may have findings to withdraw.
    due = [check for check in due if usage.has_any(check.needs) or touched & {*check.needs}]
    due = _beyond_retyping(usage, due, touched, changes)
    if OWL.sameAs not in touched:
        due = [check for check in due if _is_let_in(db, usage, check, changes)]
    return _run(db, usage, due)


def _run(
    db: Database, usage: Usage, checks: Collection[Check]
) -> dict[ValidationRule, list[Finding]]:
    if not checks:
        return {}
    facts = Facts(db, usage.ids)
    facts.gather(check.query for check in checks)
    return {check.rule: check.findings(facts) for check in checks}


def _changes(commit: int) -> str:
    """An assertion counts too where its fact was inferred already."""
    sets = (each.touched(commit - 1, commit) for each in (FACTS, QUADS))
    return f"({' UNION ALL '.join(f'SELECT s, p, o FROM {rows}' for rows in sets)})"


def _touched(db: Database, usage: Usage, changes: str) -> set[Term]:
    """The properties, with their namespaces, and the classes whose facts came or went."""
    kinds = f"SELECT DISTINCT unnest([p, if(p = {usage.ids[RDF.type]}, o, p)]) FROM {changes}"
    terms = db.texts(db.column(kinds)).values()
    return {*terms, *(namespace_of(term) for term in terms if not _is_typing(term))}


def _is_typing(term: Term) -> bool:
    return term in _TYPING or is_class(term)


def _beyond_retyping(
    usage: Usage, checks: Iterable[Check], touched: set[Term], changes: str
) -> list[Check]:
    """Leaves out the checks for which the commit only classified things that they do not see."""
    due = {
        check: bool(check.anchors) and all(map(_is_typing, check.reads & touched - _CLASSIFYING))
        for check in checks
    }
    if not (anchors := {term for check in due if due[check] for term in check.anchors}):
        return list(due)
    about = f"""(
        WITH changed AS MATERIALIZED {changes},
        retyped AS MATERIALIZED (
            SELECT s FROM changed WHERE p IN {usage.listed(_TYPING)}
            UNION SELECT o FROM (FROM changed UNION ALL SELECT s, p, o FROM facts)
            WHERE p = {usage.ids[DM.hasClassified]}
              AND s IN (SELECT s FROM changed WHERE p IN {usage.listed(_CLASSIFYING)})
        )
        SELECT p, o FROM facts WHERE s IN (FROM retyped)
        UNION ALL SELECT p, 0 FROM facts WHERE o IN (FROM retyped) AND p IN {usage.listed(anchors)}
    )"""
    met = touched | (anchors & usage.in_table(about))
    return [check for check in due if not due[check] or met.intersection(check.anchors)]


def _is_let_in(db: Database, usage: Usage, check: Check, changes: str) -> bool:
    if not check.guard or db.temporary("changed", f"FROM {changes} LIMIT {_FEW}") == _FEW:
        return True
    return bool(Facts(db, usage.ids).rows(check.guard))
