"""The most specific of some classes or properties: those with none of the others below them.

Equivalent classes lie below each other, so neither is the more specific and both are kept.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from plantledger.rdf.terms import OWL, RDFS, Term
from plantledger.relational import expressions, sql
from plantledger.relational.dictionary import TERMS
from plantledger.relational.graph import Graph
from plantledger.relational.paths import closure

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


@dataclass(frozen=True)
class Nearest:
    """The triples of `link` whose object is named, and has no other such object `below` it."""

    link: Term
    below: Term

    def __call__(self, graph: Graph, ends: Mapping[str, str], inferred: bool) -> str:
        """A bracketed query for the pairs. `ends` may have a query for the ids wanted at s or o.

        Unless the graph is `inferred`, its hierarchy is not taken to be transitive.
        """
        db = graph.db
        graph.ids([self.link, self.below, OWL.Nothing])
        links, order = graph.pairs(self.link), graph.pairs(self.below)
        if not inferred:
            order = str(db.materialize("transitive", closure(f"FROM {order}", order, "o")))
        is_hierarchy = self.link == self.below
        if is_hierarchy:
            links = f"""(
                FROM {links} ANTI JOIN (SELECT o AS s, s AS o FROM {order}) USING (s, o)
                WHERE s <> {graph.id(OWL.Nothing)}
            )"""
        tests = " AND ".join(f"{end} IN {ids}" for end, ids in ends.items()) or "true"
        found = _named(f"FROM {links} WHERE {tests}", "so" if is_hierarchy else "o")
        candidates = db.materialize("candidates", found)
        among = f"IN (SELECT o FROM {candidates})"
        strict = f"FROM {order} WHERE o {among} EXCEPT SELECT o, s FROM {order} WHERE s {among}"
        lower = db.materialize("lower", _named(strict, "s"))
        return f"""(
            FROM {candidates} EXCEPT
            SELECT link.s, lower.o FROM {links} link JOIN {lower} lower ON lower.s = link.o
            WHERE link.s IN (SELECT s FROM {candidates})
        )"""


def _named(pairs: str, ends: str) -> str:
    """A query for those of some pairs that have an IRI at each of the `ends`."""
    iris = f"SELECT id FROM {TERMS} WHERE {expressions.is_iri('text')}"
    tests = (f"{end} IN ({iris} AND id IN (SELECT {end} FROM pairs))" for end in ends)
    return f"WITH pairs AS MATERIALIZED ({pairs}) FROM pairs WHERE {' AND '.join(tests)}"
