"""The commands for EXPRESS schemas."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from plantledger.cli import console
from plantledger.errors import InputError, Place

if TYPE_CHECKING:
    from plantledger.express.compiler import Compilation

app = typer.Typer(help="Work with EXPRESS schemas (ISO 10303-11).", no_args_is_help=True)


@app.command("compile")
def compile_(
    files: Annotated[list[Path], typer.Argument(help="EXPRESS files, compiled as one schema.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the two files.")],
    namespace: Annotated[
        str | None,
        typer.Option(metavar="IRI", help="By default, urn:plantledger:schema:NAME#."),
    ] = None,
    path: Annotated[
        list[Path] | None,
        typer.Option(metavar="DIR", help="Where to seek the schemas that these USE or REFERENCE."),
    ] = None,
) -> None:
    """Turn EXPRESS into OWL (ontology.ttl) and SHACL (shapes.ttl), and report what is left out."""
    from plantledger.express import report
    from plantledger.express.compiler import compile_schema
    from plantledger.express.resolve import resolve
    from plantledger.express.shipped import name_schema

    names = name_schema(resolve(files, path or ()), namespace)
    heading = f"Generated from the EXPRESS schema {names.title} by `plantledger schema compile`."
    compiled = compile_schema(names, heading)
    _write(compiled, out)
    console.show("\n".join(report.lines(names, compiled)))
    console.say(f"Wrote {out / 'ontology.ttl'} and {out / 'shapes.ttl'}.")


def _write(compiled: "Compilation", folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in (("ontology.ttl", compiled.ontology), ("shapes.ttl", compiled.shapes)):
            (folder / name).write_text(text, encoding="utf-8", newline="\n")
    except OSError as error:
        place = Place(str(error.filename or folder))
        hint = "--out names a folder that you can write to"
        raise InputError(f"cannot be written: {error.strerror}", place, hint) from None
