"""The completeness report as JSON and as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from plantledger.plant.handover.completeness import ClassGroup, Completeness, Member, Named
from plantledger.rdf.terms import is_iri, lexical

_CSV_HEADINGS = ("Class", "Kind", "Name", "IRI", "Property", "Problem", "Value", "Nearest")


def percent(part: int, whole: int) -> float | None:
    """To one decimal. Rounding never gives 100 unless all are there, nor 0 unless none is."""
    if not whole:
        return None
    rounded = round(100 * part / whole, 1)
    return rounded if part in (0, whole) else min(max(rounded, 0.1), 99.9)


def as_data(report: Completeness) -> dict[str, Any]:
    return {
        "expected": report.expected,
        "given": report.given,
        "percent_complete": percent(report.given, report.expected),
        "off_list": report.off_list,
        "classes": [_group_data(group) for group in report.groups],
        "unclassified": [_named(thing) for thing in report.unclassified],
    }


def _group_data(group: ClassGroup) -> dict[str, Any]:
    return {
        **_named(group.of_class),
        "kind": group.kind,
        "expected": group.expected,
        "given": group.given,
        "percent_complete": percent(group.given, group.expected),
        "picked": group.picked,
        "off_list": group.off_list,
        "percent_off_list": percent(group.off_list, group.picked),
        "properties": [
            {**_named(asked), "given": given} for asked, given in group.given_by_property().items()
        ],
        "members": [_member_data(group, member) for member in group.members],
    }


def _member_data(group: ClassGroup, member: Member) -> dict[str, Any]:
    return {
        **_named(member.thing),
        "percent_complete": percent(len(member.given), len(group.asked)),
        "missing": [each.name for each in group.missing(member)],
        "off_list": [
            {"property": off.property.name, "value": off.value, "nearest": off.nearest}
            for off in member.off_list
        ],
    }


def _named(named: Named) -> dict[str, str]:
    return {"iri": lexical(named.term) if is_iri(named.term) else named.term, "name": named.name}


def as_csv(report: Completeness) -> Iterator[str]:
    """One row for each thing to mend, in pieces. The byte-order mark tells Excel the encoding."""
    yield "\ufeff" + _csv([_CSV_HEADINGS])
    for group in report.groups:
        for member in group.members:
            who = group.of_class.name, group.kind, member.thing.name, _named(member.thing)["iri"]
            wrong = [
                (*who, off.property.name, "off the pick list", off.value, off.nearest or "")
                for off in member.off_list
            ]
            yield _csv(wrong + [(*who, p.name, "missing", "", "") for p in group.missing(member)])
    yield _csv(
        [("", "", t.name, _named(t)["iri"], "", "no class", "", "") for t in report.unclassified]
    )


def _csv(rows: Iterable[Sequence[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream).writerows(map(_inert, row) for row in rows)
    return stream.getvalue()


def _inert(cell: str) -> str:
    """Quotes a cell that a spreadsheet would otherwise run as a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
