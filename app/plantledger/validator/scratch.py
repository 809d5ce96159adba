"""Queries on stores of their own, for what the index cannot answer. This runs in a worker."""

from collections.abc import Iterable, Mapping, Sequence

import pyoxigraph as ox

from plantledger import sparql
from plantledger.errors import PlantledgerError
from plantledger.terms import Term, Triple
from plantledger.validator.prebinding import Text

_SHAPES = "<urn:plantledger:graph:shapes>"
_BINDINGS = "<urn:plantledger:graph:bindings>"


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
    text: Text,
    constants: Mapping[str, Term],
    rows: Sequence[tuple[Term, ...]],
    data: Sequence[Triple],
    shapes: Sequence[Triple],
) -> list[tuple[tuple[Term, ...], dict[str, Term]]]:
    """Each row's solutions. The bindings are triples of a graph, so they can be blank nodes."""
    store = ox.Store()
    _load(store, data, "")
    _load(store, shapes, _SHAPES)

    def bind(subject: str, bindings: Mapping[str, Term]) -> str:
        _load(
            store, ((subject, f"<urn:{name}>", term) for name, term in bindings.items()), _BINDINGS
        )
        patterns = " . ".join(f"{subject} <urn:{name}> ${name}" for name in bindings)
        return f"GRAPH {_BINDINGS} {{ {patterns} }}"

    fixed = bind("<urn:constants>", {**constants, "shapesGraph": _SHAPES})
    found = []
    for place, row in enumerate(rows):
        query = text.select(
            bind(f"<urn:row{place}>", dict(zip(text.bound, row, strict=True))), fixed
        )
        sparql.refuse_service(query, sparql.Context())
        solutions = store.query(query)
        assert isinstance(solutions, ox.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        for solution in solutions:
            pairs = zip(names, solution, strict=True)
            found.append((row, {name: str(node) for name, node in pairs if node is not None}))
    return found


def _load(store: ox.Store, triples: Iterable[Triple], graph: Term) -> None:
    lines = "".join(f"{s} {p} {o} {graph} .\n" for s, p, o in triples)
    store.extend(ox.parse(lines, ox.RdfFormat.N_QUADS, lenient=True))
