"""The tables in which a store keeps its findings, and their rules, from commit to commit."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from plantledger.findings import FindingsChange, Report, ValidationRule
from plantledger.ledger import Database, Meta, TempTable
from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.rdf.terms import Term
from plantledger.relational import Graph
from plantledger.validator.incremental.relabelling import cancel_relabelled
from plantledger.validator.reporting import read_report

# `suite`, `root` and `origin` say what was being validated, so that a commit can replace just those
# rows: the suite's number, a key for the targeted shapes, and the target node. That node is not the
# `focus` of a result from a nested property shape. An id of 0 stands for none.
COLUMNS = """suite INTEGER, root BIGINT, origin INTEGER,
    rule BIGINT, focus INTEGER, value INTEGER, path INTEGER, message VARCHAR"""

_IDENTITY = "rule, focus, value, path"


def create_tables(db: Database) -> None:
    """Findings already there stay, so that a rebuild does not count them as introduced."""
    if db.meta(Meta.FINDINGS_COLUMNS) != COLUMNS:
        db.execute("DROP TABLE IF EXISTS findings; DROP TABLE IF EXISTS finding_rules")
        db.set_meta(Meta.FINDINGS_COLUMNS, COLUMNS)
    db.execute(f"""
        CREATE TABLE IF NOT EXISTS findings ({COLUMNS});
        CREATE TABLE IF NOT EXISTS finding_rules (rule BIGINT, json VARCHAR)
    """)


def report(labelled: Graph, focus: Term | None, examples: int | None) -> Report:
    """The stored findings, or those about one node, with labels from a graph."""
    findings = f"(FROM findings WHERE focus = {labelled.id(focus)})" if focus else "findings"
    return _stored_report(labelled, findings, examples)


def _stored_report(labelled: Graph, findings: object, examples: int | None) -> Report:
    return read_report(labelled, findings, _saved_rules(labelled.db, findings), examples)


def replace(
    labelled: Graph,
    scopes: Sequence[str],
    fresh: TempTable,
    rules: Mapping[int, ValidationRule],
    examples: int | None,
) -> FindingsChange:
    """Put the `fresh` findings in the place of those that meet any condition in `scopes`."""
    if not scopes:
        return FindingsChange()
    db, scope = labelled.db, " OR ".join(f"({each})" for each in scopes)
    stale = db.materialize(
        "stale", f"SELECT rowid AS row, {_IDENTITY}, message FROM findings WHERE {scope}"
    )
    introduced = TempTable(db, "introduced")
    if stale:
        db.execute(f"DELETE FROM findings WHERE rowid IN (SELECT row FROM {stale})")
    # With nested property shapes, two targets can lead to one finding, and only one be in scope.
    unknown = f"ANTI JOIN findings USING ({_IDENTITY})"
    if fresh:
        introduced.fill(f"FROM {fresh} ANTI JOIN {stale} USING ({_IDENTITY}) {unknown}")
        db.execute(f"INSERT INTO findings FROM {fresh}")
        _save_rules(db, fresh, rules)
    if stale:
        stale.fill(f"FROM {stale} {unknown}")
    if stale and introduced:
        cancel_relabelled(labelled, stale, introduced, _saved_rules(db, stale).values())
    mended = _stored_report(labelled, stale, examples) if stale else Report()
    if not introduced:
        return FindingsChange(mended_report=mended)
    new = read_report(labelled, introduced, rules, examples)
    return FindingsChange(new, new.violations, new.warnings, mended)


def _saved_rules(db: Database, findings: object) -> dict[int, ValidationRule]:
    used = f"SELECT rule, json FROM finding_rules WHERE rule IN (SELECT rule FROM {findings})"
    return {key: _rule(json.loads(text)) for key, text in db.rows(used)}


def _save_rules(db: Database, fresh: TempTable, rules: Mapping[int, ValidationRule]) -> None:
    texts = {key: json.dumps(asdict(rule)) for key, rule in rules.items()}
    saved: dict[int, str] = dict(
        db.rows(f"FROM finding_rules WHERE rule IN (SELECT rule FROM {fresh})")
    )
    if changed := [(key, text) for key, text in texts.items() if saved.get(key) != text]:
        rows = "SELECT r[1]::BIGINT AS rule, r[2] FROM (SELECT unnest(?::JSON::VARCHAR[][]) AS r)"
        listed = [json.dumps(changed)]
        if saved:
            db.execute(
                f"DELETE FROM finding_rules WHERE rule IN (SELECT rule FROM ({rows}))", listed
            )
        db.execute(f"INSERT INTO finding_rules {rows}", listed)


def _rule(fields: dict[str, Any]) -> ValidationRule:
    path = fields["path"] and _path(fields["path"])
    return ValidationRule(**{**fields, "path": path, "messages": tuple(fields["messages"])})


def _path(saved: Any) -> PropertyPath:
    if isinstance(saved, str):
        return saved
    return ComplexPath(saved["kind"], tuple(map(_path, saved["steps"])))
