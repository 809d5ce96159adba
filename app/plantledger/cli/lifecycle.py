"""The commands about a thing's life."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.plant import lifecycle
from plantledger.plant.lifecycle import State, Timeline, outline
from plantledger.rdf.terms import Term, abbreviate, is_literal, lexical
from plantledger.settings import Settings

Thing = Annotated[
    str, typer.Argument(metavar="IRI", help="An IRI, a prefixed name, a tag or a label.")
]
Format = Annotated[Literal["text", "json"], typer.Option()]


def state(
    iri: Thing,
    on: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="A day, or a date and time; the present if unset."),
    ] = None,
    format: Format = "text",
    store: options.StoreOption = None,
) -> None:
    """Show what was installed, and what else held for a thing, at a time."""
    _answer(partial(lifecycle.state, on=on), iri, format, store)


def timeline(iri: Thing, format: Format = "text", store: options.StoreOption = None) -> None:
    """Show a thing's whole life: its installations, temporal parts and events."""
    _answer(lifecycle.timeline, iri, format, store)


def _answer(
    question: Callable[..., State[Term] | Timeline[Term]], iri: str, format: str, store: Path | None
) -> None:
    with options.open_store(Settings.read(store=store)) as opened:
        answer = opened.read(partial(question, thing=opened.resolve(iri)))
        prefixes = opened.prefixes()
    if format == "json":
        print(json.dumps(lifecycle.as_json(answer), indent=2))
    else:
        console.show(_as_text(answer, prefixes))


def _as_text(answer: State[Term] | Timeline[Term], prefixes: Mapping[str, str]) -> str:
    def name(piece: str) -> str:
        if not piece.startswith(('"', "<", "_:")):
            return piece
        term = answer.labels.get(piece, piece)
        return lexical(term) if is_literal(term) else abbreviate(term, prefixes)

    def line(phrase: outline.Phrase) -> str:
        words = (piece if piece in ",:" else f" {name(piece)}" for piece in phrase)
        return " ".join("".join(words).split())

    lines = [line(outline.heading(answer))]
    for title, phrases in outline.sections(answer).items():
        lines += ["", title, *(f"  {line(phrase)}" for phrase in phrases)]
    return "\n".join(lines)
