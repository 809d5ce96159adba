"""The commands about sources, and about the owner's corrections to them."""

import json
import re
from pathlib import Path
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.cli.changes import ChangesOption, DryRunOption, Write
from plantledger.cli.read_flags import with_read_flags
from plantledger.errors import InputError
from plantledger.readers import Correction, ReadOptions, Source
from plantledger.settings import Settings
from plantledger.store import Adoption, Preference

_THING = "A tag, serial number, label, prefixed name or IRI."
_PROPERTY = "A property's name, or `class` or `parent`."
Reason = Annotated[str, typer.Option("--message", "-m", metavar="REASON", help="Why.")]


def sources(
    format: Annotated[Literal["table", "json"], typer.Option()] = "table",
    store: options.StoreOption = None,
) -> None:
    """List each source with its revisions."""
    with options.open_store(Settings.read(store=store)) as opened:
        found = opened.sources()
    if format == "json":
        print(json.dumps([each.json() for each in found], indent=2))
    elif not found:
        console.show("There are no sources; `load --source NAME` makes one.")
    else:
        console.show_table(
            ["source", "revision", "state", "commit", "time (UTC)", "author", "triples", "files"],
            [
                [
                    source.name,
                    str(each.number),
                    each.state,
                    str(each.commit),
                    f"{each.time:%Y-%m-%d %H:%M:%S}",
                    each.author,
                    f"{each.triples:,}",
                    ", ".join(each.files),
                ]
                for source in found
                for each in source.revisions
            ],
        )


def adopt(
    commit: Annotated[int, typer.Argument(metavar="COMMIT", help="A load that named no source.")],
    source: Annotated[str, typer.Option(metavar="NAME", help="The source to give its data to.")],
    file: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Adopt only this file of the load.")
    ] = None,
    message: options.MessageOption = "",
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Make an earlier load a source's revision, so that the next revision supersedes it."""
    write = Write(Settings.read(store=store, index=index), dry_run, changes)
    with write.store("refuse") as opened:
        adoption = Adoption(commit, tuple(file or ()))
        summary = opened.adopt(source, adoption, write.options(message, False))
    write.show(summary)


@with_read_flags
def correct(
    thing: Annotated[str | None, typer.Argument(metavar="THING", help=_THING)] = None,
    property: Annotated[str | None, typer.Argument(metavar="PROPERTY", help=_PROPERTY)] = None,
    value: Annotated[
        str | None, typer.Argument(metavar="VALUE", help="Such as '16 barg'; '' for no value.")
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(metavar="SHEET", help="Rows of Thing, Property, Value and Reason."),
    ] = None,
    message: Reason = "",
    strict: options.StrictOption = False,
    all_notes: options.AllNotesOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
    *,
    reading: ReadOptions,
) -> None:
    """Set a value, class or parent over every source's, for all later revisions too."""
    given: Source | list[Correction]
    if option := next(
        (a for a in (thing, property, value) if a and re.match(r"--?[a-z]", a)), None
    ):
        raise InputError(f"there is no option {option}")
    if file and thing is None:
        [given] = options.sources([file])
    elif not file and thing is not None and property is not None and value is not None:
        given = [Correction(thing, property, value)]
    else:
        raise InputError("give either THING PROPERTY VALUE, or --file SHEET")
    write = Write(Settings.read(store=store, index=index, base=reading.base), dry_run, changes)
    with write.store("refuse", [file] if file else []) as opened:
        summary = opened.correct(given, write.options(message, strict), reading)
    write.show(summary, all_notes)


def settle(
    source: Annotated[
        str, typer.Option(metavar="NAME", help="The source, or the file, that wins.")
    ],
    thing: Annotated[str | None, typer.Argument(metavar="THING", help=_THING)] = None,
    property: Annotated[str | None, typer.Argument(metavar="PROPERTY", help=_PROPERTY)] = None,
    message: Reason = "",
    strict: options.StrictOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Settle disagreements for one side: all that it is in, or those about a thing."""
    write = Write(Settings.read(store=store, index=index), dry_run, changes)
    with write.store("refuse") as opened:
        preference = Preference(source, thing, property)
        summary = opened.settle(preference, write.options(message, strict))
    write.show(summary)


def merge(
    thing: Annotated[str, typer.Argument(metavar="THING", help=_THING)],
    into: Annotated[str, typer.Argument(metavar="INTO", help="Another thing, or a new name.")],
    message: Reason = "",
    strict: options.StrictOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Make two names one thing, called INTO, or rename a thing, for all later files too."""
    write = Write(Settings.read(store=store, index=index), dry_run, changes)
    with write.store("refuse") as opened:
        summary = opened.merge(thing, into, write.options(message, strict))
    write.show(summary)
