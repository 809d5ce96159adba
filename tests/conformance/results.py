"""Compares results and graphs, up to the labels of blank nodes and the spelling of numbers."""

import csv
import io
from decimal import Decimal, InvalidOperation

import pyoxigraph as ox

from tests.conformance.manifests import Graph

XSD = "http://www.w3.org/2001/XMLSchema#"
_NUMBERS = {f"{XSD}{name}" for name in ("integer", "decimal", "float", "double")}


def parse(text, media_type):
    """A boolean, or the variables and the rows."""
    if media_type == "text/csv":
        header, *rows = csv.reader(io.StringIO(text, newline=""))
        return set(header), [dict(zip(header, map(_cell, row), strict=True)) for row in rows]
    results = ox.parse_query_results(text, ox.QueryResultsFormat.from_media_type(media_type))
    if isinstance(results, ox.QueryBoolean):
        return bool(results)
    names = [variable.value for variable in results.variables]
    return set(names), [{name: row[name] for name in names if row[name]} for row in results]


def from_rdf(quads):
    """The same, from the result-set vocabulary."""
    graph = Graph(quads)
    for node in graph.having("boolean"):
        return node.text("boolean") == "true"
    solutions = [each for node in graph.having("solution") for each in node.all("solution")]
    names = {n.value for node in graph.having("resultVariable") for n in node.all("resultVariable")}
    return names, [
        {binding.text("variable"): binding.one("value").term for binding in solution.all("binding")}
        for solution in sorted(solutions, key=lambda solution: int(solution.text("index") or 0))
    ]


def comparable(results, *, ordered, distinct):
    if isinstance(results, bool):
        return results
    names, rows = results
    if distinct:
        rows = [dict(row) for row in {frozenset(row.items()) for row in rows}]
    quads = []
    for number, row in enumerate(rows):
        node = ox.BlankNode()
        place = ox.Literal(number if ordered else 0)
        quads += [ox.Quad(node, ox.NamedNode(f"var:{name}"), row[name]) for name in row]
        quads.append(ox.Quad(node, ox.NamedNode("row:place"), place))
    return names, canonical(quads)


def canonical(quads):
    dataset = ox.Dataset(
        ox.Quad(quad.subject, quad.predicate, _by_value(quad.object), quad.graph_name)
        for quad in quads
    )
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def _cell(text):
    return ox.BlankNode(text[2:]) if text.startswith("_:") else ox.Literal(text)


def _by_value(term):
    if not isinstance(term, ox.Literal) or term.datatype.value not in _NUMBERS:
        return term
    try:
        return ox.Literal(str(Decimal(term.value).normalize()), datatype=term.datatype)
    except InvalidOperation:
        return term
