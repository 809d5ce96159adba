"""The report for people: a paragraph for each rule, however many findings there are."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from plantledger.findings import Contradiction, Finding, Report, ValidationRule
from plantledger.rdf.terms import Term
from plantledger.reports.names import counted, path_of, severity, short, verdict

_RULES = 50
_LONGEST_TERM = 120
_LONGEST_MESSAGE = 500


def summary(report: Report, examples: int = 3, *, with_verdict: bool = True) -> str:
    findings = defaultdict(list)
    for finding in report.findings:
        findings[finding.rule].append(finding)
    contradictions = defaultdict(list)
    for contradiction in report.contradictions:
        contradictions[contradiction.rule].append(contradiction)

    rules = list(report.totals)
    paragraphs = [
        *(list(_contradictions(report, alike, examples)) for alike in contradictions.values()),
        *(list(_findings(report, rule, findings[rule][:examples])) for rule in rules[:_RULES]),
    ]
    if rest := rules[_RULES:]:
        total = counted(sum(report.totals[rule] for rule in rest), "finding")
        paragraphs.append([f"... and {total} under {counted(len(rest), 'more rule')}."])
    paragraphs.append([f"Note: {note}" for note in report.notes])
    paragraphs.append([verdict(report)] if with_verdict else [])
    return "\n\n".join("\n".join(map(printable, lines)) for lines in paragraphs if lines)


def _findings(report: Report, rule: ValidationRule, examples: Sequence[Finding]) -> Iterator[str]:
    total = report.totals[rule]
    kind, description = severity(rule), _clipped(rule.description, _LONGEST_MESSAGE)
    yield f"{counted(total, 'remark' if kind == 'info' else kind)}: {description}"
    if rule.clause:
        yield f"  Clause: {rule.clause}"
    elif rule.shape_name:
        yield f"  Shape: {rule.shape_name}"
    if rule.remedy:
        yield f"  To mend: {rule.remedy}"
    for finding in examples:
        yield f"    - {_example(report, finding)}"
        yield from (f"        {_clipped(each, _LONGEST_MESSAGE)}" for each in finding.origins)
    yield from _more(total - len(examples))


def _example(report: Report, finding: Finding) -> str:
    text = _named(report, finding.focus)
    is_news = not finding.rule.names_value and (finding.path or finding.value != finding.focus)
    if finding.value is not None and is_news:
        text += f": {path_of(report, finding) or 'value'} {_named(report, finding.value)}"
    if finding.message == finding.rule.description:
        return text
    return f"{text}: {_clipped(finding.message, _LONGEST_MESSAGE)}"


def _contradictions(report: Report, alike: Sequence[Contradiction], examples: int) -> Iterator[str]:
    yield f"{counted(len(alike), 'contradiction')} by the rule {alike[0].rule}"
    yield "  To mend: Withdraw one of the facts, or what it was inferred from (see `explain`)."
    for contradiction in alike[:examples]:
        yield f"    - {contradiction.message}"
        for fact in contradiction.facts[:6]:
            yield f"        {' '.join(_clipped(short(report, term)) for term in fact)}"
        yield from (f"        {_clipped(each, _LONGEST_MESSAGE)}" for each in contradiction.origins)
    yield from _more(len(alike) - examples)


def _more(count: int) -> list[str]:
    return [f"    ... and {count:,} more"] if count > 0 else []


def _named(report: Report, term: Term) -> str:
    name = _clipped(short(report, term))
    return f"{_clipped(report.labels[term])} ({name})" if term in report.labels else name


def _clipped(text: str, longest: int = _LONGEST_TERM) -> str:
    return text if len(text) <= longest else f"{text[: longest - 23]}...{text[-20:]}"


def printable(line: str) -> str:
    """A label must not break the layout, nor send escape codes to a terminal."""
    return "".join(c if c.isprintable() else " " for c in line)
