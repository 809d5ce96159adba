"""Writes rows of terms in every result format.

Terms are N-Triples text, so a block of rows is TSV or N-Triples once it is joined. Oxigraph turns
that stream into the other formats, and no Python code runs for each row.
"""

import io
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import IO, TypeAlias, cast

import pyoxigraph as ox

from plantledger.errors import DiskFullError, UnsupportedFormatError
from plantledger.sparql.results import xml_output
from plantledger.sparql.results.answer import (
    GRAPH_TYPES,
    N_TRIPLES,
    SOLUTION_TYPES,
    TERM_TABLE,
    TRIPLE_COLUMNS,
    Answer,
    Row,
    rows_of,
    text_of,
    truth,
)
from plantledger.sparql.results.language_tags import TagKeeper
from plantledger.sparql.results.spool import Spool

Text: TypeAlias = str | IO[bytes]

_BLOCK_SIZE = 1 << 18
_FEW_BLOCKS = 4
_UNBOUND: Mapping[str | None, str] = {None: ""}


@dataclass(frozen=True)
class ResultWriter:
    """A large result goes to a file in `folder`. Turtle abbreviates IRIs by `prefixes`."""

    media_type: str | None
    folder: Path
    max_size: int
    prefixes: Mapping[str, str] = field(default_factory=dict)

    def solutions(self, names: Sequence[str], rows: Iterable[Row]) -> Answer:
        """`names` are the variables, without question marks."""
        header = "\t".join(f"?{name}" for name in names) + "\n"
        blocks = chain([header], _blocks("\t".join(["%s"] * len(names)) + "\n", rows))
        return self._write(self._chosen(SOLUTION_TYPES), blocks, _convert_solutions)

    def boolean(self, value: bool) -> Answer:
        if self.media_type == TERM_TABLE:
            return self.solutions([*truth(value)], [(*truth(value).values(),)])
        return self._write(self._chosen(SOLUTION_TYPES), [str(value).lower()], _convert_solutions)

    def triples(self, rows: Iterable[Row]) -> Answer:
        if self.media_type == TERM_TABLE:
            return self.solutions(TRIPLE_COLUMNS, rows)
        blocks = _blocks("%s %s %s .\n", rows)
        return self._write(self._chosen(GRAPH_TYPES), blocks, self._convert_triples)

    def from_oxigraph(
        self, results: ox.QuerySolutions | ox.QueryBoolean | Iterable[ox.Triple]
    ) -> Answer:
        if isinstance(results, ox.QueryBoolean):
            return self.boolean(bool(results))
        if isinstance(results, ox.QuerySolutions):
            return self.solutions([each.value for each in results.variables], rows_of(results))
        return self.triples(tuple(map(text_of, triple)) for triple in results)

    def _chosen(self, offered: Sequence[str]) -> str:
        if (media_type := self.media_type or offered[0]) not in (*offered, TERM_TABLE):
            message = f"the result of this query cannot be written as {media_type}"
            raise UnsupportedFormatError(message, hint=f"choose from {', '.join(offered)}")
        return media_type

    def _write(
        self,
        media_type: str,
        blocks: Iterable[str],
        convert: Callable[[Text, str, IO[bytes]], None],
    ) -> Answer:
        spool = Spool(self.folder, self.max_size)
        try:
            if media_type in (TERM_TABLE, N_TRIPLES, "application/n-quads"):
                for block in blocks:
                    spool.write(block.encode())
            else:
                tags = TagKeeper(cast(IO[bytes], spool))
                convert(_source(map(tags.hide, blocks)), media_type, cast(IO[bytes], tags))
                tags.flush()
            return Answer(media_type, spool.finish())
        except BaseException as error:
            spool.discard()
            # Oxigraph's objects must be dropped in the thread that made them.
            traceback.clear_frames(error.__traceback__)
            if isinstance(error, OSError) and DiskFullError.describes(error):
                raise DiskFullError(f"no room to write the result: {error}") from None
            raise

    def _convert_triples(self, source: Text, media_type: str, output: IO[bytes]) -> None:
        triples = ox.parse(source, ox.RdfFormat.N_TRIPLES, lenient=True)
        if media_type == "application/rdf+xml":
            xml_output.write_triples(triples, output)
        else:
            prefixes = dict(self.prefixes) if media_type == "text/turtle" else None
            syntax = ox.RdfFormat.from_media_type(media_type)
            try:
                ox.serialize(triples, output, syntax, prefixes=prefixes)
            except OSError as error:
                if "RDF 1.2" not in str(error):
                    raise
                message = f"{media_type} cannot hold a triple term"
                raise UnsupportedFormatError(message, hint="ask for another format") from None


def _convert_solutions(source: Text, media_type: str, output: IO[bytes]) -> None:
    results = ox.parse_query_results(source, ox.QueryResultsFormat.TSV)
    if media_type == "application/sparql-results+xml":
        xml_output.write_solutions(results, output)
    else:
        results.serialize(output, ox.QueryResultsFormat.from_media_type(media_type))


def _blocks(line: str, rows: Iterable[Row]) -> Iterator[str]:
    """The rows, each put into the format `line`, in blocks of about the same size."""
    rest, count = iter(rows), 16
    while batch := list(islice(rest, count)):
        cells = list(chain.from_iterable(batch))
        block = line * len(batch) % tuple(map(_UNBOUND.get, cells, cells))
        yield block
        count = min(count * 8, count * _BLOCK_SIZE // len(block) + 1)


def _source(blocks: Iterator[str]) -> Text:
    """A short text is passed whole, since each read from a stream waits for Python's lock."""
    first = list(islice(blocks, _FEW_BLOCKS))
    if len(first) < _FEW_BLOCKS:
        return "".join(first)
    return cast(IO[bytes], _Stream(chain(first, blocks)))


class _Stream:
    """Blocks of text, as a file that can be read."""

    def __init__(self, blocks: Iterator[str]) -> None:
        self._blocks = blocks
        self._block = io.BytesIO()

    def read(self, size: int) -> bytes:
        if not (data := self._block.read(size)):
            self._block = io.BytesIO(next(self._blocks, "").encode())
            return self._block.read(size)
        return data
