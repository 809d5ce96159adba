"""The options that commands share, and the opening of a store."""

import codecs
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from plantledger.cli import console
from plantledger.errors import InputError, NotFoundError, Place, PlantledgerError
from plantledger.readers import Source
from plantledger.settings import Settings
from plantledger.store import ReadWriteStore, open_proxy
from plantledger.store.folder import Folder

StoreOption = Annotated[
    Path | None,
    typer.Option("--store", metavar="DIR", help="The store's folder; ./plantledger-data if unset."),
]
IndexOption = Annotated[
    str | None,
    typer.Option("--index", metavar="URL", help="Keep the index in this SPARQL store."),
]
VocabularyOption = Annotated[
    list[str] | None,
    typer.Option("--vocabulary", metavar="NAME", help="Switch on another spelling or model."),
]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Refuse a commit that adds a violation or contradiction.")
]
AllNotesOption = Annotated[
    bool, typer.Option("--all-notes", help="List every note; do not sum those of one kind.")
]
MessageOption = Annotated[str, typer.Option("--message", "-m", help="Why; kept in the log.")]
NoInferOption = Annotated[bool, typer.Option("--no-infer", help="See asserted data only.")]
BaseOption = Annotated[
    str | None, typer.Option("--base", metavar="IRI", help="What relative IRIs start from.")
]
TextArgument = Annotated[str | None, typer.Argument(help="SPARQL, or - for standard input.")]
FileOption = Annotated[Path | None, typer.Option("--file", "-f", help="Read the SPARQL from here.")]


@contextmanager
def open_store(
    settings: Settings, *, missing: Literal["create", "refuse", "model"] = "refuse"
) -> Iterator[ReadWriteStore]:
    """`missing` says what to do where there is no store; "model" uses an empty one, and warns."""
    folder = Folder(settings.store)
    if missing == "create" or folder.exists():
        with open_proxy(settings) as store:
            yield store
    elif missing == "refuse":
        hint = "load a file to make one, or name another with --store"
        raise NotFoundError(f"there is no store in {folder.path}", hint=hint)
    else:
        console.say(f"warning: there is no store in {folder.path}; only the model can answer")
        with (
            tempfile.TemporaryDirectory(prefix="plantledger-") as path,
            open_proxy(settings.model_copy(update={"store": Path(path)})) as store,
        ):
            yield store


def sources(files: Sequence[Path]) -> list[Source]:
    return [Source(file.absolute(), str(file)) for file in files]


def check_destination(format: str, output: Path | None, inputs: Sequence[Path] = ()) -> None:
    if output is None:
        if format == "xlsx" and sys.stdout.isatty():
            raise InputError("a workbook cannot be shown on a terminal", hint="add --output FILE")
    elif not output.parent.is_dir() or output.is_dir():
        raise InputError(
            f"the report cannot be written to {output}", hint="name a file in a folder"
        )
    elif output.resolve() in map(Path.resolve, inputs):
        raise InputError(f"the report would overwrite {output}, which is being read")


def sparql_text(text: str | None, file: Path | None) -> str:
    if (text is None) == (file is None):
        raise InputError("give either the SPARQL text or --file")
    if text is not None and text != "-":
        return text
    try:
        data = file.read_bytes() if file else sys.stdin.buffer.read()
    except OSError as error:
        raise NotFoundError(f"{file} cannot be read: {error.strerror}") from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        place = Place(str(file or "standard input"), data.count(b"\n", 0, error.start) + 1)
        raise InputError("the text is not UTF-8", place, "save it as UTF-8") from None


@contextmanager
def errors_in(file: Path | None) -> Iterator[None]:
    """Name the file, if the SPARQL that an error points into came from one."""
    try:
        yield
    except PlantledgerError as error:
        if file and error.place and error.place.source in ("query", "update"):
            error.place = replace(error.place, source=str(file))
        raise
