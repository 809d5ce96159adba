"""Finds the edges of a graph that lie on a cycle, in time linear in its size."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from plantledger.ledger.database import Row


def on_a_cycle(edges: list[Row]) -> list[Row]:
    """Each row begins with two nodes."""
    component = _components(edges)
    return [edge for edge in edges if component[edge[0]] == component[edge[1]]]


def one_edge_a_cycle(edges: list[Row]) -> list[Row]:
    """The first edge of each group of nodes that reach each other."""
    component = _components(edges)
    first: dict[int, Row] = {}
    for edge in edges:
        if component[edge[0]] == component[edge[1]]:
            first.setdefault(component[edge[0]], edge)
    return list(first.values())


def _components(edges: list[Row]) -> dict[int, int]:
    """By Kosaraju's algorithm. Nodes that reach each other get the same number."""
    forward, backward = defaultdict(list), defaultdict(list)
    for source, target, *_ in edges:
        forward[source].append(target)
        backward[target].append(source)
    finished = [node for _, node in _depth_first(forward, forward)]
    return {node: root for root, node in _depth_first(backward, reversed(finished))}


def _depth_first(
    graph: Mapping[int, Sequence[int]], roots: Iterable[int]
) -> Iterator[tuple[int, int]]:
    """Each node as it is left, with the root that it was reached from."""
    seen: set[int] = set()
    for root in roots:
        path = [] if root in seen else [(root, iter(graph.get(root, ())))]
        seen.add(root)
        while path:
            node = next((each for each in path[-1][1] if each not in seen), None)
            if node is None:
                yield root, path.pop()[0]
            else:
                seen.add(node)
                path.append((node, iter(graph.get(node, ()))))
