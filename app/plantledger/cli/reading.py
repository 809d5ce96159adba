"""The commands that get data out."""

from collections.abc import Mapping
from typing import Annotated, Literal

import typer

from plantledger import sparql
from plantledger.cli import console, options
from plantledger.errors import UnsupportedFormatError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.settings import Settings
from plantledger.sparql.results import Answer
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


def query(
    text: options.TextArgument = None,
    file: options.FileOption = None,
    no_infer: options.NoInferOption = False,
    at: Annotated[int | None, typer.Option(metavar="COMMIT", help="Ask a past commit.")] = None,
    format: Annotated[
        Literal["table", "csv", "tsv", "json", "xml", "turtle", "nt"], typer.Option()
    ] = "table",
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
    form = sparql.query_form(request)
    formats = _GRAPH_FORMATS if form in ("CONSTRUCT", "DESCRIBE") else _SOLUTION_FORMATS
    if form and format not in formats:
        message = f"the result of {form} cannot be written as {format}"
        raise UnsupportedFormatError(message, hint=f"choose from {', '.join(formats)}")
    with options.open_store(settings, missing="model") as opened, options.errors_in(file):
        answer = opened.query(
            request, media_type=formats.get(format), infer=not no_infer, at=at, base=settings.base
        )
        if format == "table" and form == "SELECT":
            _show_table(answer, opened.prefixes())
        else:
            console.show_answer(answer)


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
