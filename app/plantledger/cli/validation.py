"""The command that says what is wrong with data."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from plantledger import readers, reports
from plantledger.cli import console, options
from plantledger.cli.read_flags import with_read_flags
from plantledger.findings import Report
from plantledger.readers import ReadOptions
from plantledger.settings import Engine, Settings

_SUFFIXES: dict[str, reports.Format] = {".json": "json", ".ttl": "turtle", ".xlsx": "xlsx"}


@with_read_flags
def validate(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Check these, with no store; else the store.")
    ] = None,
    shapes: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="SHACL shapes to apply this once.")
    ] = None,
    format: Annotated[
        reports.Format | None,
        typer.Option(help="By default, what the name of --output says, or text."),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the report here.")
    ] = None,
    no_infer: Annotated[
        bool, typer.Option("--no-infer", help="Let your own shapes see asserted data only.")
    ] = False,
    engine: Annotated[Engine, typer.Option(help="reference is pySHACL.")] = "sql",
    query_timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="The time limit of each SPARQL constraint."),
    ] = None,
    all_notes: options.AllNotesOption = False,
    vocabulary: options.VocabularyOption = None,
    store: options.StoreOption = None,
    *,
    reading: ReadOptions,
) -> None:
    """Check data against ISO 15926 and your own shapes. Exits with 1 if there is a violation."""
    settings = Settings.read(
        store=store, base=reading.base, vocabulary=vocabulary, query_timeout=query_timeout
    )
    format = format or _SUFFIXES.get(output.suffix.lower() if output else "", "text")
    options.check_destination(format, output, [*(files or ()), *(shapes or ())])
    plainly = ReadOptions(base=reading.base)  # The other flags are for the data.
    given = readers.triples(options.sources(shapes), plainly, settings) if shapes else []
    if files:
        from plantledger.store.standalone import validate_files

        with console.progress() as progress:
            report = validate_files(
                options.sources(files),
                reading,
                settings,
                shapes=given,
                infer=not no_infer,
                engine=engine,
                progress=progress,
            )
    else:
        with options.open_store(settings) as opened:
            report = opened.validate(given, infer=not no_infer, engine=engine)
    if all_notes or format == "text":
        report = replace(report, notes=console.chosen_notes(report.notes, all_notes))
    _deliver(report, format, output)
    raise typer.Exit(0 if report.conforms else 1)


def _deliver(report: Report, format: str, output: Path | None) -> None:
    if output is None:
        reports.write(report, format, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        return
    with output.open("wb") as stream:
        reports.write(report, format, stream)
    console.say(f"{reports.verdict(report)} The report is in {output}.")
