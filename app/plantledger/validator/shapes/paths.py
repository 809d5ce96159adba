"""Reads the property paths of a shapes graph (SHACL 2.3.1)."""

from collections.abc import Mapping
from typing import Literal

from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.rdf.terms import RDF, SH, Term, is_blank, is_iri
from plantledger.validator.shapes.graph import ShapesGraph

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
