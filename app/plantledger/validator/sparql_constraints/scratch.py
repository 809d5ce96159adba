"""SPARQL constraints on a copy of the triples that they read. This runs in a worker."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import pyoxigraph as ox

from plantledger import sparql
from plantledger.errors import InputError, PlantledgerError
from plantledger.rdf.terms import Term
from plantledger.validator.sparql_constraints.prebinding import QueryText

SHAPES_GRAPH = "<urn:plantledger:graph:shapes>"

_ROWS = "urn:plantledger:graph:rows"
_CONSTANTS = "urn:plantledger:graph:constants"


def first_fault(queries: Sequence[str], max_depth: int) -> tuple[int, str] | None:
    """Which query is the first that cannot be run, and why."""
    for place, query in enumerate(queries):
        try:
            _parse(query, max_depth)
        except PlantledgerError as error:
            return place, error.message
    return None


def _parse(query: str, max_depth: int) -> None:
    context = sparql.Context()
    sparql.check_depth(query, max_depth)
    sparql.refuse_service(query, context)
    try:
        ox.Store().query(query)
    except SyntaxError as error:
        raise sparql.syntax_error(error, query, context, "query") from None
    except RuntimeError as error:
        raise PlantledgerError(str(error)) from None


def solve(
    copy: Path, text: QueryText, constants: Mapping[str, Term], rows: Sequence[tuple[Term, ...]]
) -> list[dict[str, Term]]:
    """The solutions for all rows, from the N-Quads in `copy`."""
    store = _open(copy)
    fixed = _bind(store, _CONSTANTS, list(constants), [list(constants.values())])
    found: list[dict[str, Term]] = []
    for batch in ([row] for row in rows) if text.is_sliced else [rows]:
        query = text.select(_bind(store, _ROWS, text.bound, batch), fixed)
        sparql.refuse_service(query, sparql.Context())
        try:
            solutions = store.query(query)
            assert isinstance(solutions, ox.QuerySolutions)
            names = [variable.value for variable in solutions.variables]
            for solution in solutions:
                pairs = zip(names, solution, strict=True)
                found.append({name: str(node) for name, node in pairs if node is not None})
        except RuntimeError as error:
            raise InputError(f"the query failed: {error}") from None
    return found


def release() -> None:
    _open.cache_clear()


@lru_cache(maxsize=1)
def _open(copy: Path) -> ox.Store:
    store = ox.Store()
    store.bulk_extend(ox.parse(path=copy, format=ox.RdfFormat.N_QUADS, lenient=True))
    return store


def _bind(store: ox.Store, graph: str, names: Sequence[str], rows: Iterable[Sequence[Term]]) -> str:
    """A pattern that yields the rows. They are triples of a graph, so they can be blank nodes."""
    if not names:
        return ""
    lines = "".join(
        f"<urn:row{place}> <urn:column{column}> {term} <{graph}> .\n"
        for place, row in enumerate(rows)
        for column, term in enumerate(row)
    )
    store.clear_graph(ox.NamedNode(graph))
    store.extend(ox.parse(lines, ox.RdfFormat.N_QUADS, lenient=True))
    columns = " ; ".join(f"<urn:column{column}> ${name}" for column, name in enumerate(names))
    return f"GRAPH <{graph}> {{ [] {columns} }}"
