"""Runs a query on a checkpoint. This module is the inside of a worker."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, TypeAlias, cast

import pyoxigraph as ox

from plantledger import sparql, terms
from plantledger.errors import DiskFullError, InputError, StoreError, UnsupportedFormatError
from plantledger.index.query import ASSERTED_GRAPH, GRAPH_TYPES, SOLUTION_TYPES, Answer, Query
from plantledger.index.spool import Spool
from plantledger.sparql.operations import Modify
from plantledger.sparql.templates import fill
from plantledger.terms import Term

Results: TypeAlias = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples
GraphName: TypeAlias = ox.NamedNode | ox.BlankNode


class IndexDamagedError(StoreError):
    code = "index-damaged"


@dataclass(frozen=True)
class Site:
    """The checkpoint to query, and the settings that a worker needs."""

    checkpoint: Path
    plain: bool
    outbound_hosts: tuple[str, ...]
    max_depth: int
    max_result: int


def answer(site: Site, query: Query, file: Path) -> Answer:
    with _translating_errors(query):
        results = _evaluate(site, query)
        offered = GRAPH_TYPES if isinstance(results, ox.QueryTriples) else SOLUTION_TYPES
        if (media_type := query.media_type or offered[0]) not in offered:
            message = f"the result of this query cannot be written as {media_type}"
            raise UnsupportedFormatError(message, hint=f"choose from {', '.join(offered)}")
        spool = Spool(file, site.max_result)
        output = cast(IO[bytes], spool)
        if isinstance(results, ox.QueryTriples):
            syntax = ox.RdfFormat.from_media_type(media_type)
            ox.serialize(results, output, syntax, prefixes=_prefixes_for(media_type, query))
        else:
            results.serialize(output, ox.QueryResultsFormat.from_media_type(media_type))
        return Answer(media_type, spool.finish())


def instantiate(site: Site, query: Query, modify: Modify, files: Sequence[Path]) -> None:
    """Write as N-Quads what an update deletes, what it inserts, and what it inserts by copying.

    Copied are the objects that a variable brought, which are in the index's spelling.
    """
    with _translating_errors(query):
        solutions = _evaluate(site, query)
        assert isinstance(solutions, ox.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        spools = [Spool(file, site.max_result) for file in files]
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


def _prefixes_for(media_type: str, query: Query) -> dict[str, str] | None:
    return dict(query.context.prefixes) if media_type == "text/turtle" else None


def _evaluate(site: Site, query: Query) -> Results:
    text, context = query.text, query.context
    sparql.check_depth(text, site.max_depth)
    sparql.refuse_service(text, context, site.outbound_hosts)
    store, graphs = _open(site.checkpoint)
    default: list[Any] = [ox.DefaultGraph()]
    if dataset := query.dataset or sparql.stated_dataset(text, context):
        default = _among(graphs, dataset.default)
        graphs = graphs if dataset.named is None else _among(graphs, dataset.named)
        merged = _merged(site.checkpoint, (*default,), (*graphs,)) if default[1:] else None
        if merged is not None:
            store, default = merged, [ox.DefaultGraph()]
    elif not query.infer and not site.plain:
        default = [ox.NamedNode(ASSERTED_GRAPH)]
    return store.query(
        text,
        base_iri=context.base,
        prefixes=dict(context.prefixes),
        default_graph=default,
        named_graphs=graphs,
    )


@lru_cache(maxsize=1)
def _open(checkpoint: Path) -> tuple[ox.Store, list[GraphName]]:
    """The store, and those of its graphs that are the users' and hold something."""
    try:
        store = ox.Store.read_only(str(checkpoint))
    except (OSError, RuntimeError) as error:
        raise IndexDamagedError(f"the index cannot be opened: {error}") from None
    return store, [
        graph
        for graph in store.named_graphs()
        if graph.value != ASSERTED_GRAPH and any(store.quads_for_pattern(None, None, None, graph))
    ]


def _among(graphs: Sequence[GraphName], wanted: Sequence[Term]) -> list[GraphName]:
    names = {terms.lexical(term) for term in wanted}
    return [graph for graph in graphs if graph.value in names]


@lru_cache(maxsize=1)
def _merged(
    checkpoint: Path, default: tuple[GraphName, ...], named: tuple[GraphName, ...]
) -> ox.Store | None:
    """A copy with the merge as its default graph, if Oxigraph would see some triple twice."""
    store, _ = _open(checkpoint)
    shared = "ASK { GRAPH ?a { ?s ?p ?o } GRAPH ?b { ?s ?p ?o } FILTER (?a != ?b) }"
    if not store.query(shared, named_graphs=list(default)):
        return None
    copy = ox.Store()
    for graph in default:
        quads = store.quads_for_pattern(None, None, None, graph)
        copy.bulk_extend(ox.Quad(quad.subject, quad.predicate, quad.object) for quad in quads)
    for graph in named:
        copy.bulk_extend(store.quads_for_pattern(None, None, None, graph))
    return copy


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
