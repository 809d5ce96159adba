"""Converts between rdflib graphs and the files and triples that a store reads and gives."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import rdflib
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID
from rdflib.term import Node

from plantledger.api.results import to_triple
from plantledger.errors import InputError
from plantledger.rdf import terms
from plantledger.readers import Source

Data: TypeAlias = str | os.PathLike[str] | rdflib.Graph


@contextmanager
def as_sources(data: Sequence[Data]) -> Iterator[list[Source]]:
    with tempfile.TemporaryDirectory(prefix="plantledger-") as folder:
        yield [_source(each, Path(folder, f"{n}.trig")) for n, each in enumerate(data)]


def _source(data: Data, spare: Path) -> Source:
    if isinstance(data, str | os.PathLike):
        return Source(Path(data).absolute(), os.fspath(data))
    if not isinstance(data, rdflib.Graph):
        raise InputError(f"expected a path or an rdflib graph, not {type(data).__name__}")
    # rdflib's own serializers rewrite some literals.
    with spare.open("w", encoding="utf-8", newline="\n") as file:
        stock = set(rdflib.Graph().namespaces())
        own = (binding for binding in data.namespaces() if binding not in stock)
        file.writelines(f"@prefix {name}: <{iri}> .\n" for name, iri in own)
        file.writelines(_statements(data))
    return Source(spare, "rdflib graph", "application/trig")


def _statements(data: rdflib.Graph) -> Iterator[str]:
    graphs = data.store.contexts() if isinstance(data, rdflib.ConjunctiveGraph) else [data]
    default = (DATASET_DEFAULT_GRAPH_ID, data.identifier)
    for graph in graphs:
        yield "{\n" if graph.identifier in default else f"{_text(graph.identifier)} {{\n"
        yield from sorted(f"{_text(s)} {_text(p)} {_text(o)} .\n" for s, p, o in graph)
        yield "}\n"


def _text(node: Node) -> str:
    # An rdflib label can be any text.
    return (
        f"_:b{node.encode().hex()}" if isinstance(node, rdflib.BNode) else terms.from_rdflib(node)
    )


def as_graph(triples: Iterable[terms.Triple]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for prefix, iri in terms.PREFIXES.items():
        graph.bind(prefix, iri)
    graph.addN((*to_triple(triple), graph) for triple in triples)
    return graph
