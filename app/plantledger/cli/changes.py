"""The command that compares two commits, and the `--dry-run` of the commands that write."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.reports import changes as report
from plantledger.settings import Settings
from plantledger.store import CommitOptions, CommitSummary, ReadWriteStore
from plantledger.store.folder import Folder

DryRunOption = Annotated[
    bool, typer.Option("--dry-run", help="Report what would change, and keep nothing.")
]
ChangesOption = Annotated[
    Path | None,
    typer.Option(
        "--changes", metavar="FILE", help="Save the report of changes: .xlsx, .csv, .json or text."
    ),
]

_SUFFIXES: dict[str, report.Format] = {".csv": "csv", ".json": "json", ".xlsx": "xlsx"}


def changes(
    start: Annotated[int, typer.Argument(metavar="A", help="A commit; 0 is the empty store.")],
    end: Annotated[int, typer.Argument(metavar="B", help="Another commit.")],
    format: Annotated[
        report.Format | None,
        typer.Option(help="By default, what the name of --output says, or text."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the report here.")
    ] = None,
    store: options.StoreOption = None,
) -> None:
    """List the tags added, dropped and renamed between two commits, and each changed value."""
    format = format or _format_of(output)
    options.check_destination(format, output)
    with options.open_store(Settings.read(store=store)) as opened:
        found = opened.changes(start, end)
    if output:
        with output.open("wb") as stream:
            report.write(found, format, stream)
        console.say(f"{report.headline(found)} The report is in {output}.")
    else:
        report.write(found, format, sys.stdout.buffer)
        sys.stdout.buffer.flush()
    if format == "csv":
        for note in found.notes:
            console.say(f"note: {note}")


@dataclass(frozen=True)
class Write:
    """A command's one write, which may be a dry run. `file` is where its changes are saved."""

    settings: Settings
    dry_run: bool
    file: Path | None

    def options(self, message: str, strict: bool) -> CommitOptions:
        return replace(
            CommitOptions.under(self.settings, message, strict),
            dry_run=self.dry_run,
            itemise=bool(self.file),
            vocabularies=tuple(self.settings.vocabulary) if self.dry_run else (),
        )

    @contextmanager
    def store(
        self, missing: Literal["create", "refuse"], inputs: Sequence[Path] = ()
    ) -> Iterator[ReadWriteStore]:
        """Opening it for a dry run makes no store, switches nothing on and feeds no index."""
        if self.file:
            options.check_destination(_format_of(self.file), self.file, inputs)
        if not self.dry_run:
            with options.open_store(self.settings, missing=missing) as opened:
                yield opened
            return
        settings = self.settings.model_copy(update={"vocabulary": (), "index": None})
        with tempfile.TemporaryDirectory(prefix="plantledger-") as empty:
            if missing == "create" and not Folder(settings.store).exists():
                console.say(
                    f"note: there is no store in {settings.store}, so an empty one is tried"
                )
                settings = settings.model_copy(update={"store": Path(empty)})
            with options.open_store(settings, missing=missing) as opened:
                yield opened

    def show(self, summary: CommitSummary, all_notes: bool = False) -> None:
        """Exits with 1 after a dry run that strict mode would refuse."""
        console.show_summary(summary, all_notes)
        if self.file and summary.changes:
            with self.file.open("wb") as stream:
                report.write(summary.changes, _format_of(self.file), stream, summary.findings)
            console.say(f"The report is in {self.file}.")
        if summary.refused:
            raise typer.Exit(1)


def _format_of(file: Path | None) -> report.Format:
    return _SUFFIXES.get(file.suffix.lower() if file else "", "text")
