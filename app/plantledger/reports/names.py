"""How a report shows terms and severities to people."""

from plantledger.findings import Finding, Report, ValidationRule
from plantledger.rdf.paths import path_text
from plantledger.rdf.terms import PREFIXES, SH, Term, abbreviate


def short(report: Report, term: Term) -> str:
    return abbreviate(term, report.prefixes or PREFIXES)


def path_of(report: Report, about: Finding | ValidationRule) -> str:
    return path_text(about.path, report.prefixes or PREFIXES) if about.path else ""


def severity(rule: ValidationRule) -> str:
    return {SH.Warning: "warning", SH.Info: "info"}.get(rule.severity, "violation")


def verdict(report: Report) -> str:
    counts = {
        "violation": report.violations,
        "contradiction": len(report.contradictions),
        "warning": report.warnings,
    }
    found = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    gaps = f" Skipped: {', '.join(report.skipped)}." if report.skipped else ""
    if not report.conforms:
        return f"Not valid: {found}.{gaps}"
    return (f"Valid, with {found}." if found else "Valid: no violations and no warnings.") + gaps


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
