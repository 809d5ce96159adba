"""The command that says how complete a handover is."""

import json
import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.settings import Settings

if TYPE_CHECKING:
    from plantledger.plant.handover import Completeness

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
    from plantledger.plant.handover import as_csv, as_data, as_text, assess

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
        for line in as_text(report, in_full=in_full or only is not None):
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
