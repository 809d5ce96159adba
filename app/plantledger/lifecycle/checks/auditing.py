"""Picks the checks that a commit can have affected, and runs each of those whole."""

from collections.abc import Collection, Iterable

from plantledger.findings import Finding, Rule
from plantledger.ledger import FACTS, QUADS, Database, sql_text
from plantledger.lifecycle.checks import classes, quantities, representations, time
from plantledger.lifecycle.checks.check import Check
from plantledger.lifecycle.checks.usage import Usage
from plantledger.lifecycle.facts import Facts, is_class, namespace_of, terms_in
from plantledger.terms import OMPEK, RDF, Term

CHECKS = (*time.CHECKS, *quantities.CHECKS, *classes.CHECKS, *representations.CHECKS)

_TERMS = frozenset(
    term
    for check in CHECKS
    for term in (*check.reads, *check.anchors, *terms_in(check.guard))
    if term != namespace_of(term)
)
_TYPING = frozenset({RDF.type, OMPEK.classification})
# Beyond so many changes, a guard may cost more than its check.
_FEW = 1000


def audit(db: Database, commit: int | None) -> dict[Rule, list[Finding]]:
    """All the findings of each rule that was examined: with no commit, of every rule."""
    if commit is None:
        usage = Usage.afresh(db, _TERMS)
        found = _run(db, usage, [check for check in CHECKS if usage.has_any(check.needs)])
        return {check.rule: [] for check in CHECKS} | found
    changes = _changes(commit)
    touched = _touched(db, changes)
    if not (due := [check for check in CHECKS if check.reads & touched]):
        return {}
    usage = Usage.kept(db, _TERMS, commit)
    # A check whose last use the commit took away may have findings to withdraw.
    due = [check for check in due if usage.has_any(check.needs) or touched & {*check.needs}]
    due = _beyond_retyping(usage, due, touched, changes)
    return _run(db, usage, [check for check in due if _is_let_in(db, usage, check, changes)])


def _run(db: Database, usage: Usage, checks: Collection[Check]) -> dict[Rule, list[Finding]]:
    if not checks:
        return {}
    facts = Facts(db, usage.ids)
    facts.gather(check.query for check in checks)
    return {check.rule: check.findings(facts) for check in checks}


def _changes(commit: int) -> str:
    """An assertion counts too where its fact was inferred already."""
    sets = (each.touched(commit - 1, commit) for each in (FACTS, QUADS))
    return f"({' UNION ALL '.join(f'SELECT s, p, o FROM {rows}' for rows in sets)})"


def _touched(db: Database, changes: str) -> set[Term]:
    """The properties, with their namespaces, and the classes whose facts came or went."""
    terms = db.column(f"""
        WITH changed AS MATERIALIZED (SELECT DISTINCT p, o FROM {changes}),
        property AS MATERIALIZED (FROM terms WHERE id IN (SELECT p FROM changed))
        SELECT text FROM property UNION ALL SELECT text FROM terms WHERE id IN (
            SELECT o FROM changed JOIN property ON id = p WHERE text = {sql_text(RDF.type)}
        )
    """)
    return {*terms, *(namespace_of(term) for term in terms if not _is_typing(term))}


def _is_typing(term: Term) -> bool:
    return term in _TYPING or is_class(term)


def _beyond_retyping(
    usage: Usage, checks: Iterable[Check], touched: set[Term], changes: str
) -> list[Check]:
    """Leaves out the checks for which the commit only classified things that they do not see."""
    due = {
        check: bool(check.anchors) and all(map(_is_typing, check.reads & touched))
        for check in checks
    }
    if not (anchors := {term for check in due if due[check] for term in check.anchors}):
        return list(due)
    retyped = f"SELECT s FROM {changes} WHERE p IN {usage.listed(_TYPING)}"
    about = f"""(
        WITH retyped AS MATERIALIZED ({retyped})
        SELECT p, o FROM facts WHERE s IN (FROM retyped)
        UNION ALL SELECT p, 0 FROM facts WHERE o IN (FROM retyped)
    )"""
    met = touched | (anchors & usage.in_table(about))
    return [check for check in due if not due[check] or met.intersection(check.anchors)]


def _is_let_in(db: Database, usage: Usage, check: Check, changes: str) -> bool:
    if not check.guard or db.temporary("changed", f"FROM {changes} LIMIT {_FEW}") == _FEW:
        return True
    return bool(Facts(db, usage.ids).rows(check.guard))
