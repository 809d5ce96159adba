"""The report as JSON. An IRI is bare; a literal or a blank node is as in N-Triples."""

from typing import Any

from plantledger.findings import Finding, Report, ValidationRule
from plantledger.rdf.paths import path_text
from plantledger.rdf.terms import Term, is_iri, lexical
from plantledger.reports.names import severity


def as_json(report: Report) -> dict[str, Any]:
    places = {rule: place for place, rule in enumerate(report.totals)}
    return {
        "conforms": report.conforms,
        "violations": report.violations,
        "warnings": report.warnings,
        "rules": [_rule(rule, count) for rule, count in report.totals.items()],
        "findings": [_finding(report, each, places[each.rule]) for each in report.findings],
        "contradictions": [
            {
                "rule": each.rule,
                "message": each.message,
                "facts": [[bare(term) for term in fact] for fact in each.facts],
                "origins": list(each.origins),
            }
            for each in report.contradictions
        ],
        "notes": list(report.notes),
    }


def _rule(rule: ValidationRule, count: int) -> dict[str, Any]:
    return {
        "severity": severity(rule),
        "count": count,
        "message": rule.description,
        "clause": rule.clause,
        "remedy": rule.remedy,
        "shape": bare(rule.shape),
        "shape_name": rule.shape_name or None,
        "component": bare(rule.component),
    }


def _finding(report: Report, finding: Finding, rule: int) -> dict[str, Any]:
    return {
        "rule": rule,
        "severity": severity(finding.rule),
        "focus": bare(finding.focus),
        "label": report.labels.get(finding.focus),
        "path": finding.path and bare(path_text(finding.path)),
        "value": finding.value and bare(finding.value),
        "message": finding.message,
        "origins": list(finding.origins),
    }


def bare(term: Term) -> str:
    return lexical(term) if is_iri(term) else term
