import io
import json
from dataclasses import replace

import openpyxl
import pyoxigraph as ox
import pytest
from openpyxl.utils.escape import unescape

from plantledger import reports
from plantledger.errors import UnsupportedFormatError
from plantledger.findings import Contradiction, Finding, Report, ValidationRule
from plantledger.rdf.terms import RDF, SH, literal
from tests.validator.bench import triples_of, written

SHAPES = """
    :PumpShape sh:targetClass :Pump ; sh:property [ sh:path :flow ; sh:maxInclusive 10 ], :Tag .
    :Tag sh:path :tag ; sh:minCount 1 ; sh:severity sh:Warning ;
        sh:message "Eine Pumpe braucht ein Kennzeichen."@de, "A pump needs a tag."@en ;
        pl:clause "Spec 12, 4.1" ; pl:remedy "Ask the contractor." .
"""
DATA = """
    :a a :Pump ; :flow 11 ; rdfs:label "Speisepumpe"@de, "Feed pump"@en .
    :b a :Pump ; :flow 12 ; :tag "B" .
"""
CLASH = Contradiction("cax-dw", "It is both.", (("<urn:x>", RDF.type, "<urn:Pump>"),))
RULE = ValidationRule(
    "<urn:shape>", SH.InConstraintComponent, SH.Violation, "Wrong.", path="<urn:p>"
)
AWKWARD = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "{=A1}",
    "007",
    "2021-03-04",
    "http://e/",
    "<r>&</r>",
    'a"\n\\',
    "_x0041_",
    "😀",
]


@pytest.fixture(scope="module")
def report(check):
    return check(DATA, SHAPES)


def about(texts):
    findings = [Finding(RULE, f"<urn:n{n}>", literal(t), RULE.path, t) for n, t in enumerate(texts)]
    labels = {finding.focus: finding.message for finding in findings}
    return Report(tuple(findings), totals={RULE: len(findings)}, labels=labels)


def sheets(report):
    return openpyxl.load_workbook(io.BytesIO(written(report, "xlsx")))


def test_text_groups_by_rule_with_labels_sources_and_remedies(report):
    assert written(report, "text").decode().splitlines() == [
        "2 violations: :flow must be at most 10.",
        "  Shape: [sh:path :flow] in :PumpShape",
        "  To mend: Correct the value or its datatype.",
        '    - Feed pump (:a): :flow "11"^^xsd:integer',
        '    - :b: :flow "12"^^xsd:integer',
        "",
        "1 warning: A pump needs a tag.",
        "  Clause: Spec 12, 4.1",
        "  To mend: Ask the contractor.",
        "    - Feed pump (:a)",
        "",
        "Not valid: 2 violations, 1 warning.",
    ]


def test_a_hundred_thousand_violations_give_a_short_summary(check):
    links = [(f"<urn:n{n}>", "<http://e/p>", f"<urn:n{n + 1}>") for n in range(1000)]
    classes = ", ".join(f":C{n}" for n in range(100))
    report = check(links, f":S sh:targetSubjectsOf :p ; sh:class {classes} .", examples=3)
    lines = reports.summary(report).splitlines()
    assert lines[-3:] == [
        "... and 50,000 findings under 50 more rules.",
        "",
        "Not valid: 100,000 violations.",
    ]
    assert lines.count("    ... and 997 more") == 50
    assert len(lines) < 500


def test_users_text_cannot_break_the_layout_or_steer_a_terminal():
    text = reports.summary(about(["a\nb\x1b[2J", "x" * 5000]))
    assert len(text.splitlines()) == 5
    assert "\x1b" not in text
    assert len(text) < 1500


def test_json_has_every_finding_with_its_rule(report):
    data = json.loads(written(replace(report, contradictions=(CLASH,)), "json"))
    assert (data["conforms"], data["violations"], data["warnings"]) == (False, 2, 1)
    assert data["findings"][2] == {
        "rule": 1,
        "severity": "warning",
        "focus": "http://e/a",
        "label": "Feed pump",
        "path": "http://e/tag",
        "value": None,
        "message": "A pump needs a tag.",
        "origins": [],
    }
    assert data["rules"][1]["clause"] == "Spec 12, 4.1"
    assert data["contradictions"][0]["facts"] == [["urn:x", RDF.type[1:-1], "urn:Pump"]]


def test_turtle_keeps_users_text_and_counts_a_contradiction_as_a_result():
    report = replace(about(AWKWARD), contradictions=(CLASH,), notes=('A "note".',))
    triples = triples_of(ox.parse(written(report, "turtle"), ox.RdfFormat.TURTLE))
    assert {o for _, p, o in triples if p == SH.value} == set(map(literal, AWKWARD))
    assert [o for _, p, o in triples if p == SH.focusNode][-1] == "<urn:x>"


def test_the_workbook_says_what_to_mend_where(report):
    book = sheets(replace(report, contradictions=(CLASH,)))
    assert book.sheetnames == ["Summary", "Findings", "Contradictions"]
    headings, *rows = book["Findings"].values
    row = dict(zip(headings, rows[2], strict=True))
    assert (row["Item"], row["Item IRI"]) == ("Feed pump", "http://e/a")
    assert (row["Clause or shape"], row["To mend"]) == ("Spec 12, 4.1", "Ask the contractor.")


def test_every_cell_is_text_and_none_a_formula():
    book = sheets(about([*AWKWARD, "x" * 40_000]))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {(cell.data_type, cell.number_format, cell.hyperlink) for cell in cells} == {
        ("s", "@", None)
    }
    values = [unescape(row[5]).strip() for row in book["Findings"].values]
    assert values[1:] == [*AWKWARD, "x" * 32_767]


def test_findings_beyond_one_sheet_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr("plantledger.reports.workbook._ROWS_IN_A_SHEET", 3)
    book = sheets(about("abcdef"))
    assert [(sheet.title, sheet.max_row) for sheet in book][1:] == [
        ("Findings", 4),
        ("Findings 2", 4),
    ]


def test_an_unknown_format_is_refused():
    with pytest.raises(UnsupportedFormatError, match="choose from text"):
        written(Report(), "pdf")
