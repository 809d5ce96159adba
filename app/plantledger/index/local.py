"""Answers SPARQL from a checkpoint, inside a worker."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import pyoxigraph as ox

from plantledger import sparql
from plantledger.index.evaluation import IndexDamagedError, Results
from plantledger.index.query import Query
from plantledger.rdf import terms
from plantledger.rdf.terms import Term

GraphName: TypeAlias = ox.NamedNode | ox.BlankNode


@dataclass(frozen=True)
class LocalBackend:
    checkpoint: Path

    def evaluate(self, query: Query) -> Results:
        text, context = query.text, query.context
        store, graphs = _open(self.checkpoint)
        default: list[Any] = [ox.DefaultGraph()]
        if dataset := query.dataset or sparql.stated_dataset(text, context):
            default = _among(graphs, dataset.default)
            graphs = graphs if dataset.named is None else _among(graphs, dataset.named)
            merged = _merged(self.checkpoint, (*default,), (*graphs,)) if default[1:] else None
            if merged is not None:
                store, default = merged, [ox.DefaultGraph()]
        return store.query(
            text,
            base_iri=context.base,
            prefixes=dict(context.prefixes),
            default_graph=default,
            named_graphs=graphs,
        )


@lru_cache(maxsize=2)  # Clients may take turns between the closure and the asserted data.
def _open(checkpoint: Path) -> tuple[ox.Store, list[GraphName]]:
    """The store, and those of its graphs that hold something."""
    try:
        store = ox.Store.read_only(str(checkpoint))
    except (OSError, RuntimeError) as error:
        raise IndexDamagedError(f"the index cannot be opened: {error}") from None
    return store, [
        graph
        for graph in store.named_graphs()
        if any(store.quads_for_pattern(None, None, None, graph))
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
