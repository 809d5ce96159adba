"""Guards a query, runs it and writes its result. This module runs in a worker."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Protocol, TypeAlias, cast

import pyoxigraph as ox

from plantledger import sparql
from plantledger.errors import DiskFullError, InputError, StoreError, UnsupportedFormatError
from plantledger.index.query import Query
from plantledger.sparql.operations import Modify
from plantledger.sparql.results import GRAPH_TYPES, SOLUTION_TYPES, Answer, xml_output
from plantledger.sparql.results.spool import Spool
from plantledger.sparql.templates import fill

Results: TypeAlias = ox.QuerySolutions | ox.QueryBoolean | Iterable[ox.Triple]


class IndexDamagedError(StoreError):
    code = "index-damaged"


class QueryBackend(Protocol):
    """Whatever can answer SPARQL. It is pickled, and asked in a worker."""

    def evaluate(self, query: Query) -> Results: ...


@dataclass(frozen=True)
class Limits:
    """The settings that a worker needs."""

    outbound_hosts: tuple[str, ...]
    max_depth: int
    max_result: int


def answer(backend: QueryBackend, limits: Limits, query: Query, file: Path) -> Answer:
    with _translating_errors(query):
        results = _evaluate(backend, limits, query)
        spool = Spool(file.parent, limits.max_result)
        output = cast(IO[bytes], spool)
        if isinstance(results, ox.QuerySolutions | ox.QueryBoolean):
            media_type = _chosen(query, SOLUTION_TYPES)
            if media_type == "application/sparql-results+xml":
                xml_output.write_solutions(results, output)
            else:
                results.serialize(output, ox.QueryResultsFormat.from_media_type(media_type))
        elif (media_type := _chosen(query, GRAPH_TYPES)) == "application/rdf+xml":
            xml_output.write_triples(results, output)
        else:
            prefixes = dict(query.context.prefixes) if media_type == "text/turtle" else None
            syntax = ox.RdfFormat.from_media_type(media_type)
            ox.serialize(results, output, syntax, prefixes=prefixes)
        return Answer(media_type, spool.finish())


def instantiate(
    backend: QueryBackend, limits: Limits, query: Query, modify: Modify, files: Sequence[Path]
) -> None:
    """Write as N-Quads what an update deletes, what it inserts, and what it inserts by copying.

    A copied object is one that a variable gave, so it is in the index's canonical form.
    """
    with _translating_errors(query):
        solutions = _evaluate(backend, limits, query)
        assert isinstance(solutions, ox.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        spools = [Spool(file.parent, limits.max_result) for file in files]
        deleted, inserted, copied = spools
        for solution in solutions:
            row = {
                n: str(node) for n, node in zip(names, solution, strict=True) if node is not None
            }
            for line, _ in fill(modify.delete, row.get):
                deleted.write(line.encode())
            for line, pattern in fill(modify.insert, row.get):
                (copied if pattern[2].startswith("?") else inserted).write(line.encode())
        for spool, file in zip(spools, files, strict=True):
            if isinstance(body := spool.finish(), bytes):
                file.write_bytes(body)
            else:
                body.rename(file)


def _chosen(query: Query, offered: Sequence[str]) -> str:
    if (media_type := query.media_type or offered[0]) not in offered:
        message = f"the result of this query cannot be written as {media_type}"
        raise UnsupportedFormatError(message, hint=f"choose from {', '.join(offered)}")
    return media_type


def _evaluate(backend: QueryBackend, limits: Limits, query: Query) -> Results:
    text = sparql.vetted(query.text, query.context, limits.max_depth, limits.outbound_hosts)
    return backend.evaluate(replace(query, text=text))


@contextmanager
def _translating_errors(query: Query) -> Iterator[None]:
    try:
        yield
    except SyntaxError as error:
        raise sparql.syntax_error(error, query.text, query.context, "query") from None
    except (OSError, RuntimeError, ValueError) as error:
        if DiskFullError.describes(error):
            raise DiskFullError(f"no room to write the result: {error}") from None
        if any(sign in str(error) for sign in ("Corruption", ".sst")):
            raise IndexDamagedError(f"the index is damaged: {error}") from None
        raise InputError(f"the query failed: {error}") from None
