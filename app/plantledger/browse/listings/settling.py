"""The choices that settle findings."""

from collections.abc import Collection

from plantledger.browse.local.reader import LedgerReader
from plantledger.findings import Finding
from plantledger.plant.decisions import disputes
from plantledger.plant.disagreements import Disagreement, disagreements
from plantledger.plant.disagreements.auditing import DISAGREEMENTS


def choices(reader: LedgerReader, findings: Collection[Finding]) -> dict[Finding, Disagreement]:
    """A value that changed since its correction has one side to take: the source's."""
    disputed = [each for each in findings if each.rule in DISAGREEMENTS.values()]
    things = {each.focus for each in disputed}
    listed = disagreements(reader.graph.db, *things) if things else []
    by_subject = {(each.thing, each.property): each for each in listed}
    found = {f: by_subject[key] for f in disputed if (key := (f.focus, f.value)) in by_subject}
    if changed := [each for each in findings if each.rule == disputes.RULE]:
        new = {(d.thing, d.property): d for d in disputes.as_disagreements(reader.graph.db)}
        found |= {f: new[key] for f in changed if (key := (f.focus, str(f.path))) in new}
    return found
