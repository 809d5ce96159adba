"""The flags that say how to read files, for every command that reads any."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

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


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Adds the flags to a command, which gets them as `ReadOptions` in its parameter `reading`."""
    flags = inspect.signature(_read_options).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]

    @wraps(command)
    def run(**arguments: Any) -> None:
        reading = _read_options(**{name: arguments.pop(name) for name in flags})
        command(**arguments, reading=reading)

    parameters = [*own, *flags.values()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
