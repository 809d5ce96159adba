"""The completeness report as JSON and as CSV."""

from collections.abc import Iterator
from typing import Any

from plantledger.plant.handover.completeness import ClassGroup, Completeness, Member, Named
from plantledger.rdf.terms import is_iri, lexical
from plantledger.reports.delimited import csv_text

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
    yield "\ufeff" + csv_text([_CSV_HEADINGS])
    for group in report.groups:
        for member in group.members:
            who = group.of_class.name, group.kind, member.thing.name, _named(member.thing)["iri"]
            wrong = [
                (*who, off.property.name, "off the pick list", off.value, off.nearest or "")
                for off in member.off_list
            ]
            yield csv_text(
                wrong + [(*who, p.name, "missing", "", "") for p in group.missing(member)]
            )
    yield csv_text(
        [("", "", t.name, _named(t)["iri"], "", "no class", "", "") for t in report.unclassified]
    )
