"""The commands that say what follows from data, and why."""

import json
import shutil
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Literal

import typer

from plantledger import reports
from plantledger.cli import console, options
from plantledger.cli.read_flags import with_read_flags
from plantledger.findings import Report
from plantledger.rdf.terms import abbreviate
from plantledger.readers import ReadOptions
from plantledger.settings import Engine, Settings
from plantledger.store.closure import Closure, RuleSet, close_files


@with_read_flags
def infer(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Files, archives or folders.")
    ],
    rules: Annotated[
        RuleSet, typer.Option(help="owl-rl and rdfs add no ontology of ours.")
    ] = "iso15926",
    count: Annotated[bool, typer.Option("--count", help="Print only how many triples.")] = False,
    engine: Annotated[Engine, typer.Option(help="reference is owlrl.")] = "sql",
    all_notes: options.AllNotesOption = False,
    vocabulary: options.VocabularyOption = None,
    *,
    reading: ReadOptions,
) -> None:
    """Print files and all that follows from them as N-Triples, with no store."""
    settings = Settings.read(base=reading.base, vocabulary=vocabulary)
    sources = options.sources(files)
    with ExitStack() as stack:
        with console.progress() as progress:
            closure = stack.enter_context(
                close_files(
                    sources, reading, settings, rules=rules, engine=engine, progress=progress
                )
            )
        if count:
            console.show(str(closure.size()))
        else:
            _show_triples(closure)
        notes = console.chosen_notes(tuple(closure.notes), all_notes)
        report = Report(contradictions=tuple(closure.contradictions()), notes=notes)
    if remarks := reports.summary(report, with_verdict=False):
        console.say(remarks)


def _show_triples(closure: Closure) -> None:
    with tempfile.TemporaryDirectory(prefix="plantledger-") as folder:
        closure.write(path := Path(folder, "closure.nt"))
        with path.open("rb") as lines:
            shutil.copyfileobj(lines, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def explain(
    subject: Annotated[str, typer.Argument(metavar="S", help="A term as in Turtle, or an IRI.")],
    predicate: Annotated[str, typer.Argument(metavar="P")],
    value: Annotated[str, typer.Argument(metavar="O")],
    format: Annotated[Literal["text", "json"], typer.Option()] = "text",
    store: options.StoreOption = None,
) -> None:
    """Prove a triple, down to asserted facts. Exits with 1 if it does not hold."""
    with options.open_store(Settings.read(store=store), missing="model") as opened:
        s, p, o = map(opened.term, (subject, predicate, value))
        proof, prefixes = opened.explain((s, p, o)), opened.prefixes()
    if format == "json":
        document = proof.as_json() if proof else {"subject": s, "predicate": p, "object": o}
        console.show(json.dumps({"holds": bool(proof), **document}, indent=2))
    elif proof:
        console.show(proof.as_text(prefixes))
    else:
        shown = " ".join(abbreviate(term, prefixes) for term in (s, p, o))
        console.show(f"{shown}\n  does not hold: the store neither asserts nor infers it")
    raise typer.Exit(0 if proof else 1)
