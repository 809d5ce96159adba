"""What a write answers with."""

from dataclasses import fields
from typing import Any

from plantledger import reports
from plantledger.store import CommitSummary


def as_json(summary: CommitSummary) -> dict[str, Any]:
    values = {field.name: getattr(summary, field.name) for field in fields(summary)}
    return {**values, "report": reports.as_json(summary.report)}
