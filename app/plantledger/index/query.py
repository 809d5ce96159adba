"""A query as it goes to a worker, and its answer as it comes back."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

import pyoxigraph as ox

from plantledger.rdf.terms import Term, Triple
from plantledger.sparql import Context, QueryDataset

# The first of each is the default.
SOLUTION_TYPES = (
    "application/sparql-results+json",
    "application/sparql-results+xml",
    "text/csv",
    "text/tab-separated-values",
)
GRAPH_TYPES = (
    "text/turtle",
    "application/n-triples",
    "application/rdf+xml",
    "application/ld+json",
    "application/n-quads",
    "application/trig",
)


@dataclass(frozen=True)
class Query:
    """`dataset` overrides the text's FROM clauses."""

    text: str
    context: Context = field(default_factory=Context)
    infer: bool = True
    dataset: QueryDataset | None = None
    media_type: str | None = None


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
        return bool(self._results())

    def table(self) -> tuple[list[str], list[dict[str, Term]]]:
        """The variables and the solutions of a SELECT."""
        solutions = self._results()
        assert isinstance(solutions, ox.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        return names, [
            {name: str(node) for name, node in zip(names, row, strict=True) if node is not None}
            for row in solutions
        ]

    def triples(self) -> list[Triple]:
        quads = ox.parse(self.read(), ox.RdfFormat.from_media_type(self.media_type), lenient=True)
        return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]

    def _results(self) -> ox.QuerySolutions | ox.QueryBoolean:
        syntax = ox.QueryResultsFormat.from_media_type(self.media_type)
        return ox.parse_query_results(self.read(), syntax)
