"""The report as a workbook to send to whoever must mend the data. Every cell is text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, islice
from typing import Any, BinaryIO, NamedTuple

from plantledger.findings import Report
from plantledger.rdf.terms import Term, is_blank, lexical
from plantledger.reports.names import path_of, severity, short, verdict

_ROWS_IN_A_SHEET = 1_048_575  # Excel's limits.
_LONGEST_CELL = 32_767

# Headings, and the widths of their columns.
_RULES = {"Rule": 6, "Severity": 10, "Count": 9, "Demand": 80, "Clause or shape": 24, "To mend": 60}
_FINDINGS = {
    "Rule": 6,
    "Severity": 10,
    "Item": 28,
    "Item IRI": 45,
    "Property": 26,
    "Value": 40,
    "Value label": 24,
    "Problem": 80,
    "Clause or shape": 24,
    "To mend": 60,
    "Origin": 80,
}
_CONTRADICTIONS = {"Rule": 12, "Problem": 80, "Facts": 100, "Origin": 80}


class Table(NamedTuple):
    """`columns` are the headings, with their widths."""

    name: str
    columns: Mapping[str, int]
    rows: Iterable[Sequence[str]]


def write_workbook(report: Report, stream: BinaryIO) -> None:
    summary = Table("Summary", _RULES, _summary(report))
    write_tables(stream, [summary, *findings_tables(report, "Findings")])


def findings_tables(report: Report, name: str) -> Iterator[Table]:
    yield Table(name, _FINDINGS, _findings(report))
    if report.contradictions:
        yield Table("Contradictions", _CONTRADICTIONS, _contradictions(report))


def write_table(
    stream: BinaryIO, name: str, columns: Mapping[str, int], rows: Iterable[Sequence[str]]
) -> None:
    write_tables(stream, [Table(name, columns, rows)])


def write_tables(stream: BinaryIO, tables: Iterable[Table]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(stream, {"constant_memory": True, "use_zip64": True}) as workbook:
        for table in tables:
            _write_sheets(workbook, *table)


def _summary(report: Report) -> Iterator[Sequence[str]]:
    for number, (rule, total) in enumerate(report.totals.items(), 1):
        advice = rule.clause or rule.shape_name, rule.remedy or ""
        yield str(number), severity(rule), str(total), rule.description, *advice
    for line in (verdict(report), *report.notes):
        yield "", "", "", line


def _findings(report: Report) -> Iterator[Sequence[str]]:
    numbers = {rule: str(number) for number, rule in enumerate(report.totals, 1)}
    for finding in report.findings:
        rule, focus, value = finding.rule, finding.focus, finding.value
        yield (
            *(numbers[rule], severity(rule)),
            *(report.labels.get(focus) or short(report, focus), _plain(focus)),
            *(path_of(report, finding), _plain(value or ""), report.labels.get(value or "", "")),
            *(finding.message, rule.clause or rule.shape_name, rule.remedy or ""),
            "\n".join(finding.origins),
        )


def _contradictions(report: Report) -> Iterator[Sequence[str]]:
    for each in report.contradictions:
        facts = (" ".join(short(report, term) for term in fact) for fact in each.facts)
        yield each.rule, each.message, "\n".join(facts), "\n".join(each.origins)


def _plain(term: Term) -> str:
    return term if is_blank(term) else lexical(term)


def _write_sheets(
    workbook: Any, name: str, columns: Mapping[str, int], rows: Iterable[Sequence[str]]
) -> None:
    """One sheet, or as many as the rows need."""
    # With the format "@", a cell stays text even after someone edits it.
    text = workbook.add_format({"num_format": "@"})
    heading = workbook.add_format({"num_format": "@", "bold": True, "bottom": 1})
    rows = iter(rows)
    for number in count(1):
        sheet = workbook.add_worksheet(name if number == 1 else f"{name} {number}")
        sheet.freeze_panes(1, 0)
        for column, (title, width) in enumerate(columns.items()):
            sheet.set_column(column, column, width, text)
            sheet.write_string(0, column, title, heading)
        line = 0
        for line, row in enumerate(islice(rows, _ROWS_IN_A_SHEET), 1):
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(line, column, _as_plain_text(cell), text)
        sheet.autofilter(0, 0, line, len(columns) - 1)
        if (following := next(rows, None)) is None:
            return
        rows = chain([following], rows)


def _as_plain_text(cell: str) -> str:
    # XlsxWriter takes a string in <r>...</r> for rich text, and writes it as XML unescaped.
    is_markup = cell.startswith("<r>") and cell[:_LONGEST_CELL].endswith("</r>")
    return (f" {cell}" if is_markup else cell)[:_LONGEST_CELL]
