"""Turns a table of findings into a report, with the labels of the things that it names."""

from collections import Counter
from collections.abc import Mapping

from plantledger.findings import Finding, Report, ValidationRule
from plantledger.ledger import catalog
from plantledger.rdf.terms import Term
from plantledger.relational import TERMS, Graph
from plantledger.relational.labels import labels


def read_report(
    labelled: Graph, findings: object, rules: Mapping[int, ValidationRule], examples: int | None
) -> Report:
    """Labels come from `labelled`. `examples` limits the findings of each rule.

    Rules are listed with violations first, and then the most frequent first.
    """
    db = labelled.db
    if not rules:
        return Report(prefixes=catalog.known_prefixes(db))
    totals: Counter[ValidationRule] = Counter()
    for key, count in db.rows(f"SELECT rule, count(*) FROM {findings} GROUP BY rule"):
        totals[rules[key]] += count
    order = sorted(totals, key=lambda r: (not r.is_violation, -totals[r], r.description, r.shape))
    query = f"SELECT rule, focus, value, path, message FROM {findings}"
    if examples is not None:
        place = "row_number() OVER (PARTITION BY rule ORDER BY focus, value)"
        query += f" QUALIFY {place} <= {examples:d}"
    shown = db.materialize("shown", query)
    ids = f"(SELECT unnest([focus, value, path]) FROM {shown})"
    named = db.rows(f"""
        SELECT id, term.text, label.text
        FROM (FROM {TERMS} WHERE id IN {ids}) term
        LEFT JOIN {labels(labelled, ids)} label USING (id)
    """)
    texts: dict[int, Term] = {id: term for id, term, _ in named}

    groups: dict[ValidationRule, list[Finding]] = {rule: [] for rule in order}
    by_key = {key: (rule, groups.get(rule, [])) for key, rule in rules.items()}
    for key, focus, value, path, message in db.rows(f"FROM {shown}"):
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
        labels={term: label for _, term, label in named if label},
        prefixes=catalog.known_prefixes(db),
    )
