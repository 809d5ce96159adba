"""What can be wrong with data: the results of reasoning and validation, as plain values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import SH, Term, Triple


@dataclass(frozen=True)
class Contradiction:
    """Facts that cannot all be true, and the rule that says so."""

    rule: str
    message: str
    facts: tuple[Triple, ...]
    origins: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class ValidationRule:
    """One constraint of one shape, or one life-cycle check. A report groups findings by it."""

    shape: Term
    component: Term
    severity: Term
    description: str
    """For people: the shape's own message, or else one made from the constraint."""
    path: PropertyPath | None = None
    messages: tuple[Term, ...] = ()
    """The literals that the shape gives as `sh:message`."""
    constraint: Term | None = None
    """The value of `sh:sparql`, if that is the constraint."""
    clause: str | None = None
    remedy: str | None = None
    shape_name: str = ""
    """How a person finds the shape, even one that has no IRI."""
    names_value: bool = False
    """Whether a finding's message names its value, so that a report need not."""

    @property
    def is_violation(self) -> bool:
        return self.severity not in (SH.Warning, SH.Info)


@dataclass(frozen=True)
class Finding:
    """One SHACL validation result: a node that breaks a rule."""

    rule: ValidationRule
    focus: Term
    value: Term | None = None
    path: PropertyPath | None = None
    message: str = ""
    inference: Triple | None = None
    """The inferred triple that it reports, if it reports one. That triple's proof says why."""
    origins: tuple[str, ...] = field(default=(), compare=False)
    """Who stated the values that it concerns, and where. They are looked up when it is read."""


@dataclass(frozen=True)
class Report:
    """What is wrong with some data.

    `totals` counts every finding, also where `findings` holds only some of each rule.
    `labels` and `prefixes` are for showing terms to people.
    """

    findings: tuple[Finding, ...] = ()
    contradictions: tuple[Contradiction, ...] = ()
    notes: tuple[str, ...] = ()
    totals: Mapping[ValidationRule, int] = field(default_factory=dict)
    labels: Mapping[Term, str] = field(default_factory=dict)
    prefixes: Mapping[str, str] = field(default_factory=dict)
    skipped: tuple[str, ...] = ()
    """The stored shapes and rules that cannot run, as in `the shape ex:Pump`. Notes say why."""

    @property
    def violations(self) -> int:
        return sum(count for rule, count in self.totals.items() if rule.is_violation)

    @property
    def warnings(self) -> int:
        """How many findings are not violations."""
        return sum(self.totals.values()) - self.violations

    @property
    def conforms(self) -> bool:
        """No violation and no contradiction. Unlike `sh:conforms`, it allows warnings."""
        return not self.violations and not self.contradictions


@dataclass(frozen=True)
class Audited:
    """All the findings of some rules, or with `nodes`, a table of ids, all about those nodes."""

    findings: Mapping[ValidationRule, Sequence[Finding]]
    nodes: object = None


@dataclass(frozen=True)
class FindingsChange:
    """What one commit did to the findings. The reports may hold only examples of each rule."""

    introduced: Report = field(default_factory=Report)
    violations: int = 0
    warnings: int = 0
    mended_report: Report = field(default_factory=Report)
    notes: tuple[str, ...] = ()
    """What is never checked in the shapes, if the commit changed them."""

    @property
    def mended(self) -> int:
        return sum(self.mended_report.totals.values())
