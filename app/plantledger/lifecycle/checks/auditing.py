"""Picks the checks that a commit can have affected, and runs each of those whole."""

from collections.abc import Collection, Iterable

from plantledger.findings import Finding, Rule
from plantledger.ledger import FACTS, QUADS, Database, sql_text
from plantledger.lifecycle.checks import classes, quantities, representations, time
from plantledger.lifecycle.checks.check import Check
from plantledger.lifecycle.facts import Facts, is_class, namespace_of
from plantledger.terms import OMPEK, RDF, Term

CHECKS = (*time.CHECKS, *quantities.CHECKS, *classes.CHECKS, *representations.CHECKS)

_TYPING = frozenset({RDF.type, OMPEK.classification})


def audit(db: Database, commit: int | None) -> dict[Rule, list[Finding]]:
    """All the findings of each rule that was examined: with no commit, of every rule."""
    if commit is None:
        facts, due = _facts(db, CHECKS), list(CHECKS)
        used = _used(facts, CHECKS)
    else:
        touched = _touched(db, commit)
        if not (due := [check for check in CHECKS if check.reads & touched]):
            return {}
        facts = _facts(db, due)
        used = _used(facts, due)
        # A check whose last use the commit took away may have findings to withdraw.
        due = [check for check in due if not (used | touched).isdisjoint(check.needs)]
        due = _beyond_retyping(facts, due, touched, commit)
    return {
        check.rule: [] if used.isdisjoint(check.needs) else check.findings(facts) for check in due
    }


def _facts(db: Database, checks: Iterable[Check]) -> Facts:
    return Facts(db, (term for check in checks for term in (*check.reads, *check.anchors)))


def _changes(commit: int) -> str:
    """An assertion counts too where its fact was inferred already."""
    sets = (each.touched(commit - 1, commit) for each in (FACTS, QUADS))
    return f"({' UNION ALL '.join(f'SELECT s, p, o FROM {rows}' for rows in sets)})"


def _touched(db: Database, commit: int) -> set[Term]:
    """The properties, with their namespaces, and the classes whose facts came or went."""
    terms = db.column(f"""
        WITH changed AS MATERIALIZED (SELECT DISTINCT p, o FROM {_changes(commit)}),
        property AS MATERIALIZED (FROM terms WHERE id IN (SELECT p FROM changed))
        SELECT text FROM property UNION ALL SELECT text FROM terms WHERE id IN (
            SELECT o FROM changed JOIN property ON id = p WHERE text = {sql_text(RDF.type)}
        )
    """)
    properties = (term for term in terms if term not in _TYPING and not is_class(term))
    return {*terms, *map(namespace_of, properties)}


def _used(facts: Facts, checks: Iterable[Check]) -> set[Term]:
    return _among(facts, {term for check in checks for term in check.needs}, "facts")


def _beyond_retyping(
    facts: Facts, checks: Collection[Check], touched: set[Term], commit: int
) -> list[Check]:
    """Leaves out the checks for which the commit only classified things that they do not see."""
    doubtful = [
        check
        for check in checks
        if check.anchors
        and all(term in _TYPING or is_class(term) for term in check.reads & touched)
    ]
    if not doubtful:
        return list(checks)
    retyped = f"SELECT s FROM {_changes(commit)} WHERE p IN {_ids(facts, _TYPING)}"
    about = f"""(
        WITH retyped AS MATERIALIZED ({retyped})
        SELECT p, o FROM facts WHERE s IN (FROM retyped)
        UNION ALL SELECT p, 0 FROM facts WHERE o IN (FROM retyped)
    )"""
    met = touched | _among(facts, {term for check in doubtful for term in check.anchors}, about)
    return [check for check in checks if check not in doubtful or met.intersection(check.anchors)]


def _among(facts: Facts, terms: Collection[Term], table: str) -> set[Term]:
    """Those properties and classes that a table of facts uses."""
    typed = f"p = {facts.id(RDF.type)}"
    wanted = f"p IN {_ids(facts, terms)} OR {typed} AND o IN {_ids(facts, terms)}"
    found = facts.db.column(f"SELECT DISTINCT if({typed}, o, p) FROM {table} WHERE {wanted}")
    return {term for term in terms if facts.id(term) in found}


def _ids(facts: Facts, terms: Iterable[Term]) -> str:
    return f"({', '.join(str(facts.id(term)) for term in terms)})"
