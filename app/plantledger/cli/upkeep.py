"""The commands that look after a store's files."""

from pathlib import Path
from typing import Annotated

import typer

from plantledger.cli import console, options
from plantledger.settings import Settings
from plantledger.store import restoring


def backup(
    path: Annotated[Path, typer.Argument(help="A new file.")], store: options.StoreOption = None
) -> None:
    """Copy the data and its history to one file, even while the store is in use."""
    with options.open_store(Settings.read(store=store)) as opened:
        opened.backup(path.absolute())
    console.say(f"Backed up to {path}.")


def restore(
    path: Annotated[Path, typer.Argument(help="A backup.")], store: options.StoreOption = None
) -> None:
    """Make the store what a backup holds. What it held is kept beside it."""
    former = restoring.restore(path, Settings.read(store=store))
    console.say(f"Restored from {path}.")
    if former:
        console.say(f"What the store held is kept in {former}.")


def reindex(store: options.StoreOption = None, index: options.IndexOption = None) -> None:
    """Rebuild the tables that make queries quick, and any remote index."""
    with options.open_store(Settings.read(store=store, index=index)) as opened:
        opened.reindex()
        console.say(f"The index holds commit {opened.head()}.")
