"""The findings that a store keeps from one commit to the next."""

import json
from collections.abc import Mapping, Sequence, Set
from dataclasses import asdict
from typing import Any

from plantledger.findings import FindingsChange, Rule
from plantledger.ledger import Database
from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.rdf.terms import Term
from plantledger.validator.reporting import read_report

# Validating the target `origin` of the shapes `root` found it. An id of 0 stands for none.
COLUMNS = """suite INTEGER, root BIGINT, origin INTEGER,
    rule BIGINT, focus INTEGER, value INTEGER, path INTEGER, message VARCHAR"""

_IDENTITY = "rule, focus, value, path"
_EXAMPLES = 5


def create_tables(db: Database) -> None:
    """Findings already there stay, so that a rebuild does not count them as introduced."""
    if db.meta("findings columns") != COLUMNS:
        db.execute("DROP TABLE IF EXISTS findings; DROP TABLE IF EXISTS finding_rules")
        db.set_meta("findings columns", COLUMNS)
    db.execute(f"""
        CREATE TABLE IF NOT EXISTS findings ({COLUMNS});
        CREATE TABLE IF NOT EXISTS finding_rules (rule BIGINT, json VARCHAR);
        CREATE OR REPLACE TABLE shape_terms (text VARCHAR, id INTEGER)
    """)


def ids(db: Database, terms: Set[Term]) -> dict[Term, int]:
    """The ids of terms that shapes name, which spares each commit a search of all terms."""
    known: dict[Term, int] = dict(db.rows("FROM shape_terms"))
    if missing := terms - known.keys():
        known |= (new := db.intern(missing))
        db.execute(
            "INSERT INTO shape_terms SELECT r[1], r[2] FROM unnest(?::JSON::VARCHAR[][]) rows(r)",
            [json.dumps(list(new.items()))],
        )
    return {term: known[term] for term in terms}


def replace(db: Database, scopes: Sequence[str], rules: Mapping[int, Rule]) -> FindingsChange:
    """Put the table `fresh` in the place of the findings that meet any of `scopes`."""
    if not scopes:
        return FindingsChange()
    scope = " OR ".join(f"({each})" for each in scopes)
    mended = db.temporary("stale", f"SELECT rowid AS row, {_IDENTITY} FROM findings WHERE {scope}")
    introduced = bool(rules)
    if mended:
        db.execute("DELETE FROM findings WHERE rowid IN (SELECT row FROM stale)")
    if rules:
        # With nested property shapes, a result can be known already from another target.
        new = (
            f"FROM fresh ANTI JOIN stale USING ({_IDENTITY}) ANTI JOIN findings USING ({_IDENTITY})"
        )
        introduced = db.temporary("introduced", new) > 0
        db.execute("INSERT INTO findings FROM fresh")
        _save_rules(db, rules)
    if mended:
        mended = db.count(f"SELECT count(*) FROM stale ANTI JOIN findings USING ({_IDENTITY})")
    if not introduced:
        return FindingsChange(mended=mended)
    report = read_report(db, "introduced", rules, _EXAMPLES)
    return FindingsChange(report, report.violations, report.warnings, mended)


def load_rules(db: Database, findings: str) -> dict[int, Rule]:
    used = f"SELECT rule, json FROM finding_rules WHERE rule IN (SELECT rule FROM {findings})"
    return {key: _rule(json.loads(text)) for key, text in db.rows(used)}


def _save_rules(db: Database, rules: Mapping[int, Rule]) -> None:
    texts = {key: json.dumps(asdict(rule)) for key, rule in rules.items()}
    saved: dict[int, str] = dict(
        db.rows("FROM finding_rules WHERE rule IN (SELECT rule FROM fresh)")
    )
    if changed := [(key, text) for key, text in texts.items() if saved.get(key) != text]:
        rows = "SELECT r[1]::BIGINT AS rule, r[2] FROM (SELECT unnest(?::JSON::VARCHAR[][]) AS r)"
        listed = [json.dumps(changed)]
        if saved:
            db.execute(
                f"DELETE FROM finding_rules WHERE rule IN (SELECT rule FROM ({rows}))", listed
            )
        db.execute(f"INSERT INTO finding_rules {rows}", listed)


def _rule(fields: dict[str, Any]) -> Rule:
    path = fields["path"] and _path(fields["path"])
    return Rule(**{**fields, "path": path, "messages": tuple(fields["messages"])})


def _path(saved: Any) -> PropertyPath:
    if isinstance(saved, str):
        return saved
    return ComplexPath(saved["kind"], tuple(map(_path, saved["steps"])))
