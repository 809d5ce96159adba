"""Property paths (SHACL 2.3.1), and the automaton that follows all of them at once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import count, pairwise
from typing import Literal, NamedTuple

from plantledger.findings import ComplexPath, PropertyPath
from plantledger.rdf.terms import RDF, SH, Term, is_blank, is_iri
from plantledger.validator.graph import ShapesGraph

_OPERATORS: Mapping[
    Term, Literal["alternative", "inverse", "zeroOrMore", "oneOrMore", "zeroOrOne"]
] = {
    SH.alternativePath: "alternative",
    SH.inversePath: "inverse",
    SH.zeroOrMorePath: "zeroOrMore",
    SH.oneOrMorePath: "oneOrMore",
    SH.zeroOrOnePath: "zeroOrOne",
}
PATH_PREDICATES = tuple(_OPERATORS)


def read_path(
    graph: ShapesGraph, shape: Term, node: Term, within: tuple[Term, ...] = ()
) -> PropertyPath:
    if is_iri(node) and node != RDF.nil:
        return node
    if node in within:
        raise graph.error(shape, "its sh:path contains itself")

    def steps(head: Term) -> tuple[PropertyPath, ...]:
        members = graph.members(head) or ()
        if len(members) < 2:
            raise graph.error(shape, "a list in sh:path must have at least two members")
        return tuple(read_path(graph, shape, member, (*within, node)) for member in members)

    if graph.objects(node, RDF.first):
        return ComplexPath("sequence", steps(node))
    operands = [(kind, o) for p, kind in _OPERATORS.items() for o in graph.objects(node, p)]
    if not is_blank(node) or len(operands) != 1:
        raise graph.error(shape, "sh:path must be an IRI, a list of paths or one path operator")
    [(kind, operand)] = operands
    if kind == "alternative":
        return ComplexPath(kind, steps(operand))
    return ComplexPath(kind, (read_path(graph, shape, operand, (*within, node)),))


class Move(NamedTuple):
    """From one state to another along a triple, or against it."""

    source: int
    predicate: Term
    inverse: bool
    target: int


class Automaton:
    """A non-deterministic automaton over triples, made by Thompson's construction."""

    def __init__(self, first_state: int = 1) -> None:
        self.moves: list[Move] = []
        self.skips: defaultdict[int, list[int]] = defaultdict(list)
        self._states = count(first_state)

    def state(self) -> int:
        return next(self._states)

    def add(self, path: PropertyPath, source: int, target: int, inverse: bool = False) -> None:
        """Let `path` lead from `source` to `target`."""
        if isinstance(path, str):
            self.moves.append(Move(source, path, inverse, target))
        elif path.kind == "sequence":
            states = [source, *(self.state() for _ in path.steps[1:]), target]
            steps = path.steps[::-1] if inverse else path.steps
            for step, (before, after) in zip(steps, pairwise(states), strict=True):
                self.add(step, before, after, inverse)
        elif path.kind in ("zeroOrMore", "oneOrMore"):
            enter, leave = self.state(), self.state()
            self.add(path.steps[0], enter, leave, inverse)
            self.skips[source] += [enter, target] if path.kind == "zeroOrMore" else [enter]
            self.skips[leave] += [enter, target]
        else:
            for step in path.steps:
                self.add(step, source, target, inverse != (path.kind == "inverse"))
            if path.kind == "zeroOrOne":
                self.skips[source].append(target)


def reachable(start: int, edges: Mapping[int, Iterable[int]]) -> set[int]:
    """`start`, and all that the edges lead to from it."""
    found, pending = {start}, [start]
    while pending:
        for state in edges.get(pending.pop(), ()):
            if state not in found:
                found.add(state)
                pending.append(state)
    return found
