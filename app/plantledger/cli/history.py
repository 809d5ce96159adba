"""The commands about commits."""

import json
from dataclasses import asdict
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.cli.changes import ChangesOption, DryRunOption, Write
from plantledger.settings import Settings


def log(
    limit: Annotated[int | None, typer.Option("--limit", "-n", min=0, max=2**31)] = None,
    format: Annotated[Literal["table", "json"], typer.Option()] = "table",
    store: options.StoreOption = None,
) -> None:
    """List the commits, newest first."""
    with options.open_store(Settings.read(store=store)) as opened:
        commits = opened.log(limit)
    if format == "json":
        entries = [asdict(commit) | {"time": commit.time.isoformat()} for commit in commits]
        print(json.dumps(entries, indent=2))
        return
    console.show_table(
        ["commit", "time (UTC)", "author", "added", "removed", "message", "source"],
        [
            [
                str(commit.number),
                f"{commit.time:%Y-%m-%d %H:%M:%S}",
                commit.author,
                f"{commit.added:,}",
                f"{commit.removed:,}",
                commit.message,
                commit.source,
            ]
            for commit in commits
        ],
    )


def diff(
    start: Annotated[int, typer.Argument(metavar="A", help="A commit; 0 is the empty store.")],
    end: Annotated[int, typer.Argument(metavar="B", help="Another commit.")],
    store: options.StoreOption = None,
) -> None:
    """Write the RDF Patch that leads from one commit's asserted data to another's."""
    with options.open_store(Settings.read(store=store)) as opened:
        console.show_answer(opened.diff(start, end))


def revert(
    commit: Annotated[int, typer.Argument(metavar="COMMIT")],
    strict: options.StrictOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    message: options.MessageOption = "",
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Undo a commit, as a new commit."""
    write = Write(Settings.read(store=store, index=index), dry_run, changes)
    with write.store("refuse") as opened, console.progress() as progress:
        summary = opened.revert(commit, write.options(message, strict), progress=progress)
    write.show(summary)
