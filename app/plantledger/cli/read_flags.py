"""The flags that say how to read files, for every command that reads any."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from plantledger import reports
from plantledger.errors import BadCellsError, InputError
from plantledger.readers import ReadOptions
from plantledger.settings import Settings


def _flag(help: str, *names: str, **details: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel="How to read the files", **details)


def _read_options(
    *,
    base: Annotated[
        str | None, _flag("What relative IRIs, tags and serial numbers start from.", metavar="IRI")
    ] = None,
    input_format: Annotated[
        str | None, _flag("The syntax, if the content does not tell.", metavar="NAME")
    ] = None,
    encoding: Annotated[str | None, _flag("Such as windows-1252.", metavar="NAME")] = None,
    repair: Annotated[bool, _flag("Mend, and report, small faults.")] = True,
    dates: Annotated[Literal["dmy", "mdy"] | None, _flag("How to read 03/04/2021.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, _flag("The decimal mark.")] = None,
    schema: Annotated[
        list[Path] | None, _flag("The EXPRESS of STEP files, or a folder of it.", metavar="PATH")
    ] = None,
    namespace: Annotated[str | None, _flag("That of the schema's terms.", metavar="IRI")] = None,
) -> ReadOptions:
    return ReadOptions(
        base=Settings.read(base=base).base,
        format=input_format,
        encoding=encoding,
        repair=repair,
        dates=dates,
        decimal=decimal,
        schema=tuple(path.absolute() for path in schema or ()),
        namespace=namespace,
    )


@contextmanager
def _saving(
    *,
    bad_cells: Annotated[
        Path | None, _flag("If lists have bad cells, save them in this workbook.", metavar="FILE")
    ] = None,
) -> Iterator[None]:
    if bad_cells and (bad_cells.suffix.lower() != ".xlsx" or not bad_cells.parent.is_dir()):
        hint = "name an .xlsx file in a folder"
        raise InputError(f"the bad cells cannot be saved as {bad_cells}", hint=hint)
    try:
        yield
    except BadCellsError as error:
        if bad_cells and bad_cells.exists() and not reports.is_bad_cells(bad_cells):
            advice = f"{bad_cells} was not written, since it is another workbook"
        elif bad_cells:
            with bad_cells.open("wb") as stream:
                reports.write_bad_cells(error.cells, stream)
            advice = f"the bad cells are in {bad_cells}"
        elif len(error.cells) > 1:
            advice = "--bad-cells FILE.xlsx saves them as a workbook"
        else:
            raise
        error.hint = f"{error.hint}; {advice}" if error.hint else advice
        raise


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags to a command, which gets them as `ReadOptions` in its parameter `reading`."""
    flags = inspect.signature(_read_options).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]

    @wraps(command)
    def run(**arguments: Any) -> None:
        reading = _read_options(**{name: arguments.pop(name) for name in flags})
        with _saving(bad_cells=arguments.pop("bad_cells")):
            command(**arguments, reading=reading)

    parameters = [*own, *flags.values(), *inspect.signature(_saving).parameters.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
