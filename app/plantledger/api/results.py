"""What the Python API returns: the store's own values, with rdflib terms."""

import io
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Literal, Self, TypeAlias

import rdflib
from rdflib.term import Node

from plantledger import changes, findings, reasoner, reports, store
from plantledger.errors import PlantledgerError
from plantledger.notes import in_full
from plantledger.rdf import terms
from plantledger.rdf.paths import PropertyPath, path_text
from plantledger.reports import changes as changes_report

Triple: TypeAlias = tuple[Node, Node, Node]


def to_triple(triple: terms.Triple) -> Triple:
    s, p, o = map(terms.to_rdflib, triple)
    return s, p, o


def _to_path(path: PropertyPath) -> Node | str:
    return terms.to_rdflib(path) if isinstance(path, str) else path_text(path)


@dataclass(frozen=True)
class Finding:
    """A node that breaks a rule. `path` is a predicate, or a longer path as SPARQL writes it."""

    focus: Node
    path: Node | str | None
    value: Node | None
    severity: Node
    message: str
    shape: Node
    component: Node
    clause: str | None
    remedy: str | None
    origins: tuple[str, ...] = field(default=(), compare=False)
    """The source, revision, file, sheet and row of the values that it concerns."""

    @classmethod
    def _of(cls, finding: findings.Finding) -> Self:
        rule = finding.rule
        return cls(
            focus=terms.to_rdflib(finding.focus),
            path=_to_path(finding.path) if finding.path else None,
            value=terms.to_rdflib(finding.value) if finding.value else None,
            severity=terms.to_rdflib(rule.severity),
            message=finding.message,
            shape=terms.to_rdflib(rule.shape),
            component=terms.to_rdflib(rule.component),
            clause=rule.clause,
            remedy=rule.remedy,
            origins=finding.origins,
        )


@dataclass(frozen=True)
class Contradiction:
    """Facts that cannot all be true, and the rule that says so."""

    rule: str
    message: str
    facts: tuple[Triple, ...]


class Report:
    """What is wrong with some data. `str` gives the summary for people."""

    def __init__(self, report: findings.Report) -> None:
        self._report = report
        self.conforms = report.conforms
        """No violation and no contradiction; there may be warnings."""
        self.violations = report.violations
        self.warnings = report.warnings
        self.notes = report.notes
        """Those of one kind are summed."""
        self.all_notes = in_full(report.notes)
        self.findings = tuple(map(Finding._of, report.findings))
        self.contradictions = tuple(
            Contradiction(each.rule, each.message, tuple(map(to_triple, each.facts)))
            for each in report.contradictions
        )

    def __str__(self) -> str:
        return reports.summary(self._report)

    def graph(self) -> rdflib.Graph:
        """The W3C validation report."""
        stream = io.BytesIO()
        reports.write(self._report, "turtle", stream)
        return rdflib.Graph().parse(data=stream.getvalue(), format="turtle")

    def write(
        self, path: str | os.PathLike[str], format: Literal["text", "json", "turtle", "xlsx"]
    ) -> None:
        with Path(path).open("wb") as stream:
            reports.write(self._report, format, stream)


class Changes:
    """What leads from commit `start` to `end`. `str` gives the report for people.

    `notes` count the triples that no row stands for.
    """

    def __init__(
        self, found: changes.Changes, reported: Mapping[str, findings.Report] | None = None
    ) -> None:
        self._changes = found
        self._findings = reported
        self.start, self.end, self.rows, self.notes = (
            found.start,
            found.end,
            found.rows,
            found.notes,
        )

    def __iter__(self) -> Iterator[changes.Change]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __str__(self) -> str:
        return changes_report.as_text(self._changes)

    def write(self, path: str | os.PathLike[str], format: changes_report.Format) -> None:
        with Path(path).open("wb") as stream:
            changes_report.write(self._changes, format, stream, self._findings)


class Proof:
    """A triple that is asserted, or in the model, or follows by `rule` from its `premises`.

    `assertions` has a graph, None for the default one, and a commit for each place where it was
    stated. A step that was proved earlier in the tree has its rule and no premises.
    """

    def __init__(self, proof: reasoner.Proof) -> None:
        self._proof = proof
        self.triple = to_triple(proof.triple)
        self.rule = proof.rule
        self.description = proof.description
        self.premises = tuple(map(Proof, proof.premises))
        self.in_model = proof.in_model
        self.assertions = tuple(
            (terms.to_rdflib(each.graph) if each.graph else None, each.commit)
            for each in proof.assertions
        )

    def __str__(self) -> str:
        return self._proof.as_text()


@dataclass(frozen=True)
class CommitSummary:
    """What one write did. One that changes nothing makes no commit, and `commit` is the last.

    `violations`, `warnings` and `contradictions` count those that the write introduced, and
    `report` holds a sample of them.
    """

    commit: int
    changed: bool
    added: int
    removed: int
    inferred: int
    uninferred: int
    violations: int
    warnings: int
    contradictions: int
    mended: int
    notes: tuple[str, ...]
    report: Report = field(repr=False, compare=False)
    mended_report: Report | None = field(default=None, repr=False, compare=False)
    changes: Changes | None = field(default=None, repr=False, compare=False)
    """What a dry run would change."""
    dry_run: bool = False
    refused: bool = False
    """Whether strict mode would refuse what a dry run tried."""

    @property
    def all_notes(self) -> tuple[str, ...]:
        """Every note, whereas `notes` sums those of one kind."""
        return in_full(self.notes)

    @classmethod
    def _of(cls, summary: store.CommitSummary) -> Self:
        values = {each.name: getattr(summary, each.name) for each in fields(cls)}
        values["report"] = Report(summary.report)
        values["mended_report"] = Report(summary.mended_report)
        values["changes"] = summary.changes and Changes(summary.changes, summary.findings)
        return cls(**values)


class RefusedError(PlantledgerError):
    """A strict write that would have added a violation or a contradiction."""

    code = store.RefusedError.code

    def __init__(self, message: str, summary: CommitSummary) -> None:
        super().__init__(message)
        self.summary = summary
