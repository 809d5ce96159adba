"""The command that says how complete a handover is."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.settings import Settings

if TYPE_CHECKING:
    from plantledger.plant.handover import Completeness

_MOST_MISSING_SHOWN = 8
_HEADINGS = ("Class", "Of", "Count", "Properties", "Given", "Complete", "Off list", "Off list %")


def handover(
    only: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Only this class, tag or item.")
    ] = None,
    format: Annotated[
        Literal["text", "json", "csv"], typer.Option(help="csv has a row for each thing to mend.")
    ] = "text",
    in_full: Annotated[bool, typer.Option("--all", help="Name every missing property.")] = False,
    store: options.StoreOption = None,
) -> None:
    """Report the CFIHOS properties that tags lack, and values that are off their pick lists."""
    from plantledger.plant.handover import as_csv, as_data, assess

    with options.open_store(Settings.read(store=store)) as opened:
        report = opened.read(partial(assess, only=only))
    if not report.has_library:
        console.say("warning: no class asks for properties; load CFIHOS, and then a tag list")
    if format == "json":
        print(json.dumps(as_data(report), ensure_ascii=False, indent=2))
    elif format == "csv":
        sys.stdout.buffer.writelines(piece.encode() for piece in as_csv(report))
        sys.stdout.buffer.flush()
    else:
        _show_classes(report)
        for line in _shortfalls(report, in_full=in_full or only is not None):
            console.show(line)


def _show_classes(report: "Completeness") -> None:
    from plantledger.plant.handover import percent

    def share(part: int, whole: int) -> str:
        return f"{percent(part, whole)} %" if whole else "-"

    rows = [
        (
            *(group.of_class.name, f"{group.kind}s", f"{len(group.members):,}"),
            *(f"{len(group.asked):,}", f"{group.given:,} of {group.expected:,}"),
            share(group.given, group.expected),
            *(f"{group.off_list:,} of {group.picked:,}", share(group.off_list, group.picked)),
        )
        for group in report.groups
    ]
    console.show_table(_HEADINGS, rows)
    console.show(
        f"\nIn all, {report.given:,} of {report.expected:,} values are given "
        f"({share(report.given, report.expected)}), and {report.off_list:,} off their pick list."
    )


def _shortfalls(report: "Completeness", *, in_full: bool) -> Iterator[str]:
    """What each tag and item lacks, a line at a time."""
    most = None if in_full else _MOST_MISSING_SHOWN
    for group in report.groups:
        for member in group.members:
            missing = [each.name for each in group.missing(member)]
            if not (missing or member.off_list):
                continue
            yield ""
            yield (
                f"{member.thing.name} ({group.of_class.name} {group.kind}): "
                f"{len(member.given):,} of {len(group.asked):,} properties"
            )
            for off in member.off_list:
                hint = f"; the nearest is “{off.nearest}”" if off.nearest else ""
                yield f"  off the pick list: {off.property.name} is “{off.value}”{hint}"
            if missing:
                yield f"  missing: {_listed(missing, most)}"
    if report.unclassified:
        names = [thing.name for thing in report.unclassified]
        yield ""
        yield f"Not assessed, for want of a class of the library: {_listed(names, most)}"


def _listed(names: list[str], most: int | None) -> str:
    more = len(names) - len(names[:most])
    return "; ".join(names[:most]) + (f"; and {more:,} more" if more else "")
