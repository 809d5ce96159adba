"""The commands that get data out."""

from collections.abc import Mapping
from typing import Annotated, Literal

import typer

from plantledger.cli import console, options
from plantledger.errors import InputError, UnsupportedFormatError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.settings import Engine, Settings
from plantledger.sparql.execution import LiteralMode
from plantledger.sparql.results import TERM_TABLE, Answer
from plantledger.sparql.syntax import query_form
from plantledger.store import names

_SOLUTION_FORMATS = {
    "table": "text/tab-separated-values",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "json": "application/sparql-results+json",
    "xml": "application/sparql-results+xml",
}
_GRAPH_FORMATS = {
    "table": "text/turtle",
    "turtle": "text/turtle",
    "nt": "application/n-triples",
    "json": "application/ld+json",
    "xml": "application/rdf+xml",
}
_PLAN_FORMATS = {"table": "text/plain", "json": "application/json"}


def query(
    text: options.TextArgument = None,
    file: options.FileOption = None,
    no_infer: options.NoInferOption = False,
    at: Annotated[int | None, typer.Option(metavar="COMMIT", help="Ask a past commit.")] = None,
    format: Annotated[
        Literal["table", "csv", "tsv", "json", "xml", "turtle", "nt"], typer.Option()
    ] = "table",
    bind: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=TERM", help="Bind a variable to a term as Turtle writes it."),
    ] = None,
    literals: Annotated[
        LiteralMode, typer.Option(help="Match and show literals by value, or term for term.")
    ] = "canonical",
    plan: Annotated[
        bool, typer.Option("--plan", help="Show the steps, with their rows and time.")
    ] = False,
    engine: Annotated[
        Engine, typer.Option(help="reference is Oxigraph, over a temporary copy.")
    ] = "sql",
    query_timeout: Annotated[float | None, typer.Option(metavar="SECONDS")] = None,
    base: options.BaseOption = None,
    vocabulary: options.VocabularyOption = None,
    store: options.StoreOption = None,
    index: options.IndexOption = None,
) -> None:
    """Run a SPARQL query over the model, the data and what follows from them."""
    settings = Settings.read(
        store=store, index=index, base=base, vocabulary=vocabulary, query_timeout=query_timeout
    )
    request = options.sparql_text(text, file)
    form = query_form(request)
    formats = _GRAPH_FORMATS if form in ("CONSTRUCT", "DESCRIBE") else _SOLUTION_FORMATS
    formats = _PLAN_FORMATS if plan else formats
    if form and format not in formats:
        message = f"the {'plan' if plan else 'result'} of {form} cannot be written as {format}"
        raise UnsupportedFormatError(message, hint=f"choose from {', '.join(formats)}")
    as_table = format == "table" and form == "SELECT" and not plan
    bindings = names.bindings(map(_name_and_term, bind or ()))
    with options.open_store(settings, missing="model") as opened, options.errors_in(file):
        answer = opened.query(
            request,
            media_type=TERM_TABLE if as_table else formats.get(format),
            infer=not no_infer,
            at=at,
            base=settings.base,
            bindings=bindings,
            literals=literals,
            engine=engine,
            plan=plan,
        )
        if as_table:
            _show_table(answer, opened.prefixes())
        else:
            console.show_answer(answer)


def _name_and_term(binding: str) -> tuple[str, str]:
    name, equals, term = binding.partition("=")
    if not equals:
        raise InputError(f"--bind needs NAME=TERM, not {binding!r}")
    return name.strip(), term


def _show_table(answer: Answer, prefixes: Mapping[str, str]) -> None:
    def cell(term: Term) -> str:
        return terms.lexical(term) if terms.is_literal(term) else terms.abbreviate(term, prefixes)

    variables, solutions = answer.table()
    rows = [[cell(row[name]) if name in row else "" for name in variables] for row in solutions]
    console.show_table(variables, rows)
    console.say(f"{len(rows):,} row{'' if len(rows) == 1 else 's'}")


def export(
    graph: Annotated[str | None, typer.Option(metavar="IRI", help="Only this graph.")] = None,
    inferred: Annotated[bool, typer.Option("--inferred", help="Add the inferences.")] = False,
    format: Annotated[
        Literal["nq", "nt", "turtle", "trig", "xml", "jsonld"],
        typer.Option(help="nt, turtle and xml merge the graphs."),
    ] = "nq",
    store: options.StoreOption = None,
) -> None:
    """Write out the asserted data, every term as it was loaded."""
    name = names.iri(graph) if graph else None
    with options.open_store(Settings.read(store=store)) as opened:
        console.show_answer(opened.export(format, name, inferred=inferred))
