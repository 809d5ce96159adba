"""The `plantledger` command."""

import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

import plantledger
from plantledger.cli import (
    changes,
    console,
    handover,
    history,
    lifecycle,
    reading,
    reasoning,
    schema,
    serve,
    sources,
    upkeep,
    validation,
    writing,
)
from plantledger.errors import PlantledgerError
from plantledger.store import RefusedError

app = typer.Typer(
    help=plantledger.__doc__,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Data": [serve.serve, writing.load, reading.query, writing.update, reading.export],
    "Checking and reasoning": [
        validation.validate,
        handover.handover,
        reasoning.infer,
        reasoning.explain,
    ],
    "Life cycle": [lifecycle.state, lifecycle.timeline],
    "Sources and corrections": [
        sources.sources,
        sources.adopt,
        sources.correct,
        sources.settle,
        sources.merge,
    ],
    "History": [history.log, changes.changes, history.diff, history.revert],
    "Upkeep": [upkeep.backup, upkeep.restore, upkeep.reindex],
}
for panel, commands in _COMMANDS.items():
    for command in commands:
        # A value such as -30 is no option.
        settings = {"ignore_unknown_options": command is sources.correct}
        app.command(rich_help_panel=panel, context_settings=settings)(command)
app.add_typer(schema.app, name="schema", rich_help_panel="Checking and reasoning")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"plantledger {plantledger.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    console.use_utf8()
    try:
        app(arguments, prog_name="plantledger")
    except RefusedError as refusal:
        console.show_refusal(refusal)
        sys.exit(1)
    except PlantledgerError as error:
        console.show_error(error)
        sys.exit(2)
    except OSError as error:
        console.say(f"error: {error}")
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or the flush at exit would fail too.
        sys.exit(2)
