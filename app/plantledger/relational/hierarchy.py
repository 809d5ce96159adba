"""The most specific of some classes or properties: those with none of the others below them.

Equivalent classes lie below each other, so neither is the more specific and both are kept.
"""

from collections.abc import Collection, Hashable, Iterable
from typing import TypeVar

from plantledger.rdf.terms import RDFS, Term
from plantledger.relational import sql
from plantledger.relational.graph import Graph

Node = TypeVar("Node", bound=Hashable)


def most_specific(nodes: Collection[Node], below: Iterable[tuple[Node, Node]]) -> set[Node]:
    """For nodes already in memory. `below` has the transitive pairs `(lower, higher)`."""
    pairs = {pair for pair in below if pair[0] in nodes}
    return set(nodes) - {high for low, high in pairs if (high, low) not in pairs}


def pairs_among(graph: Graph, classes: Collection[int]) -> list[tuple[int, int]]:
    """The pairs `(lower, higher)` that `most_specific` needs, for the ids of some classes."""
    if len(classes) < 2:
        return []
    tests = " AND ".join(sql.among(column, classes) for column in "so")
    return graph.db.rows(f"FROM {graph.pairs(RDFS.subClassOf)} WHERE {tests}")


def strictly_below(graph: Graph, predicate: Term = RDFS.subClassOf) -> str:
    """A bracketed query for the pairs where `s` lies below `o`, and `o` not below `s`."""
    pairs = graph.pairs(predicate)
    return f"(FROM {pairs} EXCEPT SELECT o, s FROM {pairs})"


def most_specific_types(graph: Graph, typings: object) -> str:
    """A bracketed query for the most specific of each thing's types, in a table `(s, o)`."""
    return f"""(
        FROM {typings} EXCEPT SELECT typed.s, below.o
        FROM {typings} typed JOIN {strictly_below(graph)} below ON below.s = typed.o
    )"""
