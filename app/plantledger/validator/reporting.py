"""Turns a table of findings into a report, with the labels of the things that it names."""

from collections import Counter
from collections.abc import Mapping

from plantledger.findings import Finding, Report, Rule
from plantledger.ledger import Database
from plantledger.rdf.terms import PREFIXES, RDFS, SKOS, Term, lexical
from plantledger.relational import expressions


def known_prefixes(db: Database) -> dict[str, str]:
    loaded = db.rows("SELECT prefix, iri FROM prefixes ORDER BY added DESC")
    return {**dict(loaded), **PREFIXES}


def read_report(
    db: Database, findings: str, rules: Mapping[int, Rule], examples: int | None
) -> Report:
    """With `examples`, at most so many findings of each rule. Violations come first."""
    if not rules:
        return Report(prefixes=known_prefixes(db))
    totals: Counter[Rule] = Counter()
    for key, count in db.rows(f"SELECT rule, count(*) FROM {findings} GROUP BY rule"):
        totals[rules[key]] += count
    order = sorted(totals, key=lambda r: (not r.is_violation, -totals[r], r.description, r.shape))
    shown = f"SELECT rule, focus, value, path, message FROM {findings}"
    if examples is not None:
        place = "row_number() OVER (PARTITION BY rule ORDER BY focus, value)"
        shown += f" QUALIFY {place} <= {examples:d}"
    db.temporary("shown", shown)
    ids = "SELECT unnest([focus, value, path]) FROM shown"
    texts: dict[int, Term] = dict(db.rows(f"SELECT id, text FROM terms WHERE id IN ({ids})"))

    groups: dict[Rule, list[Finding]] = {rule: [] for rule in order}
    by_key = {key: (rule, groups.get(rule, [])) for key, rule in rules.items()}
    for key, focus, value, path, message in db.rows("FROM shown"):
        rule, group = by_key[key]
        terms = texts[focus], texts.get(value), texts.get(path, rule.path)
        group.append(Finding(rule, *terms, message or rule.description))
    return Report(
        findings=tuple(
            finding
            for group in groups.values()
            for finding in sorted(group, key=lambda f: (f.focus, f.value or "", str(f.path)))
        ),
        totals={rule: totals[rule] for rule in order},
        labels={texts[node]: label for node, label in _labels(db, ids).items()},
        prefixes=known_prefixes(db),
    )


def _labels(db: Database, nodes: str) -> dict[int, str]:
    predicates = "SELECT id FROM terms WHERE text IN (?, ?)"
    foreign = f"NOT starts_with(coalesce({expressions.language('text')}, 'en'), 'en')"
    rows = db.rows(
        f"""
        SELECT s, first(text ORDER BY {foreign}, text)
        FROM (SELECT s, o FROM given WHERE s IN ({nodes}) AND p IN ({predicates}))
        JOIN terms ON id = o WHERE {expressions.is_literal("text")} GROUP BY s
        """,
        [RDFS.label, SKOS.prefLabel],
    )
    return {node: lexical(text) for node, text in rows}
