"""The answer to a query as one table, whatever the query's form."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import BinaryIO, TypeAlias

import pyoxigraph as ox

from plantledger.rdf.terms import XSD, Term, literal
from plantledger.sparql.results import GRAPH_TYPES, Answer

ResultRow: TypeAlias = tuple[Term | None, ...]


@dataclass(frozen=True)
class Results:
    """`rows` are the first rows of the answer. If `is_cut`, there are more."""

    columns: tuple[str, ...]
    rows: tuple[ResultRow, ...]
    is_cut: bool
    is_graph: bool


def results(answer: Answer, limit: int) -> Results:
    try:
        with answer.open() as stream:
            columns, rows = table(stream, answer.media_type)
            first = tuple(islice(rows, limit + 1))
    finally:
        answer.discard()
    return Results(columns, first[:limit], len(first) > limit, answer.media_type in GRAPH_TYPES)


def table(stream: BinaryIO, media_type: str) -> tuple[tuple[str, ...], Iterator[ResultRow]]:
    """The columns, and the rows as they are read."""
    if media_type in GRAPH_TYPES:
        quads = ox.parse(stream, ox.RdfFormat.from_media_type(media_type), lenient=True)
        triples = ((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)
        return ("subject", "predicate", "object"), triples
    parsed = ox.parse_query_results(stream, ox.QueryResultsFormat.from_media_type(media_type))
    if isinstance(parsed, ox.QueryBoolean):
        return ("answer",), iter([(literal(str(bool(parsed)).lower(), XSD.boolean),)])
    rows = (tuple(None if node is None else str(node) for node in row) for row in parsed)
    return tuple(variable.value for variable in parsed.variables), rows
