"""The W3C validation report (SHACL 3.6), in Turtle."""

import re
from collections.abc import Iterator
from typing import BinaryIO

from plantledger.findings import Contradiction, Finding, Report
from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import PL, PREFIXES, Term, abbreviate, literal

_USED = {name: PREFIXES[name] for name in ("dm", "ompek", "pl", "rdf", "rdfs", "sh", "xsd")}
_Pairs = Iterator[tuple[str, str]]


def write_turtle(report: Report, stream: BinaryIO) -> None:
    # Unlike our own verdict, sh:conforms is false for any result, even a warning.
    conforms = "false" if report.totals or report.contradictions else "true"
    prologue = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in _USED.items())
    stream.write(f"{prologue}\n[] a sh:ValidationReport ;\n  sh:conforms {conforms}".encode())
    for note in report.notes:
        stream.write(f" ;\n  rdfs:comment {literal(note)}".encode())
    for results in (map(_result, report.findings), map(_contradiction, report.contradictions)):
        for pairs in results:
            body = "".join(f" ;\n    {predicate} {value}" for predicate, value in pairs)
            stream.write(f" ;\n  sh:result [\n    a sh:ValidationResult{body}\n  ]".encode())
    stream.write(b" .\n")


def _result(finding: Finding) -> _Pairs:
    rule = finding.rule
    yield "sh:resultSeverity", _schema_term(rule.severity)
    yield "sh:focusNode", finding.focus
    if finding.path:
        yield "sh:resultPath", _path(finding.path)
    if finding.value:
        yield "sh:value", finding.value
    yield "sh:sourceShape", rule.shape
    yield "sh:sourceConstraintComponent", _schema_term(rule.component)
    if rule.constraint:
        yield "sh:sourceConstraint", rule.constraint
    verbatim = finding.message == rule.description and not re.search(r"\{[?$]", str(rule.messages))
    for message in (verbatim and rule.messages) or (literal(finding.message),):
        yield "sh:resultMessage", message


def _contradiction(contradiction: Contradiction) -> _Pairs:
    """As a result about the first of its facts, so that a SHACL tool does not overlook it."""
    yield "sh:resultSeverity", "sh:Violation"
    for subject, _, _ in contradiction.facts[:1]:
        yield "sh:focusNode", subject
    yield "sh:sourceConstraintComponent", _schema_term(PL.Contradiction)
    yield "sh:resultMessage", literal(f"{contradiction.message} ({contradiction.rule})")


def _path(path: PropertyPath) -> str:
    if isinstance(path, str):
        return _schema_term(path)
    steps = " ".join(map(_path, path.steps))
    if path.kind == "sequence":
        return f"( {steps} )"
    return f"[ sh:{path.kind}Path {f'( {steps} )' if path.kind == 'alternative' else steps} ]"


def _schema_term(term: Term) -> str:
    return abbreviate(term, _USED) if term.isascii() else term
