"""The commands about sources."""

import json
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.settings import Settings
from plantledger.store import Adoption, CommitOptions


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
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Make an earlier load a source's revision, so that the next revision supersedes it."""
    settings = Settings.read(store=store, index=index)
    with options.open_store(settings) as opened:
        adoption = Adoption(commit, tuple(file or ()))
        summary = opened.adopt(source, adoption, CommitOptions.under(settings, message, False))
    console.show_summary(summary)
