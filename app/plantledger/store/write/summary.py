"""What a write reports."""

from dataclasses import dataclass, field

from plantledger.changes import Changes
from plantledger.errors import PlantledgerError
from plantledger.findings import Report


@dataclass(frozen=True)
class Resemblance:
    """This `file` looks like a revision of one that `commit` loaded, perhaps as `source`."""

    file: str
    commit: int
    source: str | None
    earlier_file: str
    identical: bool = False


@dataclass(frozen=True)
class CommitSummary:
    """What one write did. A write that changes nothing makes no commit: `commit` is then the last.

    `violations`, `warnings` and `contradictions` count those that the write introduced, and
    `report` holds a sample of them, as `mended_report` does of those that it mended.

    A dry run tells what would be, with both reports whole. It is `refused` if strict mode would
    refuse it.
    """

    commit: int
    changed: bool = False
    added: int = 0
    removed: int = 0
    inferred: int = 0
    uninferred: int = 0
    violations: int = 0
    warnings: int = 0
    contradictions: int = 0
    mended: int = 0
    report: Report = field(default_factory=Report)
    notes: tuple[str, ...] = ()
    resembles: tuple[Resemblance, ...] = ()
    mended_report: Report = field(default_factory=Report)
    changes: Changes | None = None
    dry_run: bool = False
    refused: bool = False

    @property
    def findings(self) -> dict[str, Report]:
        return {"introduced": self.report, "mended": self.mended_report}


class RefusedError(PlantledgerError):
    """A strict write that would have added a violation or a contradiction."""

    code = "commit-refused"

    def __init__(self, summary: CommitSummary) -> None:
        super().__init__(
            f"the commit was refused, and nothing changed: it would add {summary.violations:,} "
            f"violation(s) and {summary.contradictions:,} contradiction(s)"
        )
        self.summary = summary

    def __reduce__(self) -> tuple[type, tuple[CommitSummary]]:
        return type(self), (self.summary,)
