"""Turns disagreements and stray tags into findings, for what a commit can have affected."""

from collections.abc import Iterable, Mapping

from plantledger.findings import Audited, Finding, ValidationRule
from plantledger.ledger import Database
from plantledger.plant.disagreements.listing import conflicts
from plantledger.plant.disagreements.reach import Reach, reach
from plantledger.plant.disagreements.scope import Scope
from plantledger.plant.disagreements.strays import strays
from plantledger.plant.wording import Names
from plantledger.rdf.terms import PL, SH, Term
from plantledger.relational import Graph

_SETTLE = "Have a source mend its file, or choose the right one with `settle` or `correct`."


def _rule(
    name: str, description: str, remedy: str = _SETTLE, severity: Term = SH.Violation
) -> ValidationRule:
    group = "disagreement" if severity == SH.Violation else "tag"
    shape = f"<urn:plantledger:shapes:{group}#{name}>"
    return ValidationRule(
        shape,
        PL.LifecycleConstraintComponent,
        severity,
        description,
        remedy=remedy,
        names_value=True,
    )


DISAGREEMENTS = {
    "value": _rule("two-values", "A property of a thing has one value at a time."),
    "class": _rule(
        "two-classes", "Of two classes from lists or drawings, one specializes the other."
    ),
    "parent": _rule("two-parents", "A tag has one parent."),
    "installation": _rule("two-dates", "An installation begins on one date, and ends on one."),
}
_STRAYS = {
    "spelling": _rule(
        "two-spellings",
        "No two tags differ only in separators or case.",
        "If they are one tag, mend the file or join them with `merge`.",
        SH.Warning,
    ),
    "unlisted": _rule(
        "not-in-a-register",
        "A tag that is a parent, is connected or has a property is listed in a register.",
        "Add the tag to a register, take it out of the file, or join it to another with `merge`.",
        SH.Warning,
    ),
}


def audit(db: Database, commit: int | None) -> list[Audited]:
    graph, audits = Graph(db), []
    things, has_registers = Reach(None, True) if commit is None else reach(graph, commit)
    if things is None or things:
        disputed = list(conflicts(Scope(graph, things)))
        names = Names(graph, (each.property for each in disputed))
        found = ((c.kind, c.thing, c.property, c.message(names)) for c in disputed)
        audits.append(Audited(_findings(graph, DISAGREEMENTS, found), things))
    if has_registers:
        audits.append(Audited(_findings(graph, _STRAYS, strays(Scope(graph)))))
    return audits


def _findings(
    graph: Graph,
    rules: Mapping[str, ValidationRule],
    found: Iterable[tuple[str, int, int | None, str]],
) -> dict[ValidationRule, list[Finding]]:
    """One for each rule, thing and value."""
    messages = {row[:3]: row[3] for row in sorted(found, key=lambda row: row[3])}
    terms = graph.terms(id for _, *ids in messages for id in ids if id)
    findings: dict[ValidationRule, list[Finding]] = {rule: [] for rule in rules.values()}
    for (kind, thing, value), message in messages.items():
        rule = rules[kind]
        findings[rule].append(Finding(rule, terms[thing], terms.get(value or 0), message=message))
    return findings
