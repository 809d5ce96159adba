"""The commands that change data."""

from pathlib import Path
from typing import Annotated

import typer

from plantledger.cli import console, options
from plantledger.cli.changes import ChangesOption, DryRunOption, Write
from plantledger.cli.read_flags import with_read_flags
from plantledger.readers import ReadOptions
from plantledger.settings import Settings
from plantledger.store import Adoption, Loading, names


@with_read_flags
def load(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files, archives or folders.")
    ],
    graph: Annotated[
        str | None, typer.Option(metavar="IRI", help="The graph for triples that name none.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Empty the graphs that the files go to.")
    ] = False,
    source: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Make the files the next revision of this source."),
    ] = None,
    adopt: Annotated[
        int | None,
        typer.Option(
            metavar="COMMIT", help="Take this earlier load for the source's last revision."
        ),
    ] = None,
    strict: options.StrictOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    message: options.MessageOption = "",
    all_notes: options.AllNotesOption = False,
    vocabulary: options.VocabularyOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
    *,
    reading: ReadOptions,
) -> None:
    """Load files as one commit, and report what was added, inferred and found wrong."""
    settings = Settings.read(store=store, index=index, base=reading.base, vocabulary=vocabulary)
    loading = Loading(
        options.sources(files),
        reading,
        names.iri(graph) if graph else None,
        replace,
        source,
        None if adopt is None else Adoption(adopt),
    )
    write = Write(settings, dry_run, changes)
    with write.store("create", files) as opened, console.progress() as progress:
        summary = opened.load(loading, write.options(message, strict), progress=progress)
    write.show(summary, all_notes)


def update(
    text: options.TextArgument = None,
    file: options.FileOption = None,
    strict: options.StrictOption = False,
    no_infer: options.NoInferOption = False,
    dry_run: DryRunOption = False,
    changes: ChangesOption = None,
    message: options.MessageOption = "",
    base: options.BaseOption = None,
    all_notes: options.AllNotesOption = False,
    vocabulary: options.VocabularyOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Run a SPARQL update as one commit."""
    settings = Settings.read(store=store, index=index, base=base, vocabulary=vocabulary)
    write = Write(settings, dry_run, changes)
    request, commit_options = options.sparql_text(text, file), write.options(message, strict)
    with (
        write.store("create", [file] if file else []) as opened,
        console.progress() as progress,
        options.errors_in(file),
    ):
        summary = opened.update(
            request, commit_options, infer=not no_infer, base=settings.base, progress=progress
        )
    write.show(summary, all_notes)
