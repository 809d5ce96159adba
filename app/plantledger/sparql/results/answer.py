"""A result that has been written, and the ways to read it back."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TypeAlias, cast

import pyoxigraph as ox

from plantledger.rdf import terms
from plantledger.rdf.terms import XSD, Term, Triple

Row: TypeAlias = tuple[Term | None, ...]

N_TRIPLES = "application/n-triples"
# The first of each is the default.
SOLUTION_TYPES = (
    "application/sparql-results+json",
    "application/sparql-results+xml",
    "text/csv",
    "text/tab-separated-values",
)
GRAPH_TYPES = (
    "text/turtle",
    N_TRIPLES,
    "application/rdf+xml",
    "application/ld+json",
    "application/n-quads",
    "application/trig",
)
PLAN_TYPES = ("application/json", "text/plain")
TERM_TABLE = "text/tab-separated-values; terms=n-triples"
"""For our own use, whatever the query's form: TSV in which no term is abbreviated."""


@dataclass(frozen=True)
class Answer:
    """A serialized result: in memory if small, else in a file. It can be read once."""

    media_type: str
    body: bytes | Path

    def open(self) -> BinaryIO:
        return self.body.open("rb") if isinstance(self.body, Path) else io.BytesIO(self.body)

    def discard(self) -> None:
        if isinstance(self.body, Path):
            self.body.unlink(missing_ok=True)

    def chunks(self) -> Iterator[bytes]:
        try:
            with self.open() as stream:
                while chunk := stream.read(1 << 18):
                    yield chunk
        finally:
            self.discard()

    def read(self) -> bytes:
        return b"".join(self.chunks())

    def boolean(self) -> bool:
        return self.table()[1] == [truth(True)]

    def table(self) -> tuple[list[str], list[dict[str, Term]]]:
        """The variables and the solutions of a SELECT."""
        names, rows = self._whole()
        return names, [
            {n: term for n, term in zip(names, row, strict=True) if term} for row in rows
        ]

    def triples(self) -> list[Triple]:
        return cast(list[Triple], self._whole()[1])

    def rows(self, stream: BinaryIO) -> tuple[list[str], Iterator[Row]]:
        """Any result as a table: its columns, and the rows as they are read from `open()`."""
        if self.media_type == TERM_TABLE:
            names = [name[1:] for name in stream.readline().decode().split()]
            lines = (line[:-1].decode().split("\t")[: len(names)] for line in stream)
            return names, (tuple(cell or None for cell in cells) for cells in lines)
        if self.media_type in GRAPH_TYPES:
            quads = ox.parse(stream, ox.RdfFormat.from_media_type(self.media_type), lenient=True)
            return [*TRIPLE_COLUMNS], (tuple(map(text_of, quad.triple)) for quad in quads)
        syntax = ox.QueryResultsFormat.from_media_type(self.media_type)
        if isinstance(parsed := ox.parse_query_results(stream, syntax), ox.QueryBoolean):
            return [*truth(True)], iter([(*truth(bool(parsed)).values(),)])
        return [variable.value for variable in parsed.variables], rows_of(parsed)

    def _whole(self) -> tuple[list[str], list[Row]]:
        names, rows = self.rows(io.BytesIO(self.read()))
        return names, list(rows)


TRIPLE_COLUMNS = ("subject", "predicate", "object")


def truth(value: bool) -> dict[str, Term]:
    """The answer to ASK as the one row of a table."""
    return {"answer": terms.literal(str(value).lower(), XSD.boolean)}


def rows_of(solutions: ox.QuerySolutions) -> Iterator[Row]:
    return (tuple(None if node is None else text_of(node) for node in row) for row in solutions)


def text_of(node: object) -> Term:
    return f"<<( {node} )>>" if isinstance(node, ox.Triple) else str(node)
