"""Answers SPARQL from the remote index, inside a worker."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import httpx
import pyoxigraph as ox

from plantledger import sparql
from plantledger.index.evaluation import Results
from plantledger.index.query import Query
from plantledger.index.remote.endpoint import JSON_RESULTS, Endpoint, RemoteIndexError, results_of
from plantledger.index.remote.layout import BLANK, Layout
from plantledger.index.remote.rewriting import HIDDEN, Rewriting
from plantledger.index.remote.state import RemoteState


@dataclass(frozen=True)
class RemoteBackend:
    endpoint: Endpoint
    layout: Layout

    def evaluate(self, query: Query) -> Results:
        context = query.context
        # Parsed here first, so that mistakes read the same whatever the remote is.
        ox.Store().query(query.text, base_iri=context.base, prefixes=dict(context.prefixes))
        request = Rewriting(query, self.layout, self._graphs).request()
        dataset = {"default-graph-uri": request.default, "named-graph-uri": request.named}
        form = sparql.query_form(query.text)
        try:
            if form in ("CONSTRUCT", "DESCRIBE"):
                return list(_triples(self.endpoint.query(request.text, "text/turtle", dataset)))
            results = results_of(self.endpoint.query(request.text, JSON_RESULTS, dataset))
            mended = _truth(results) if form == "ASK" else _solutions(results)
            return ox.parse_query_results(json.dumps(mended), ox.QueryResultsFormat.JSON)
        except (SyntaxError, LookupError) as error:
            raise RemoteIndexError(f"the remote index sent a garbled result: {error}") from None

    def _graphs(self) -> list[str]:
        return sorted(RemoteState(self.endpoint, self.layout)["graph"])


def _truth(results: dict[str, Any]) -> dict[str, Any]:
    if "boolean" in results:
        return {"head": {}, "boolean": results["boolean"]}
    # Some versions of Virtuoso answer with a table: one row if true.
    cells = [cell["value"] for row in results["results"]["bindings"] for cell in row.values()]
    return {"head": {}, "boolean": cells in (["1"], ["true"])}


def _solutions(results: dict[str, Any]) -> dict[str, Any]:
    names = [name for name in results["head"]["vars"] if not name.startswith(HIDDEN)]
    rows = [
        {name: _cell(row[name]) for name in names if name in row}
        for row in results["results"]["bindings"]
    ]
    return {"head": {"vars": names}, "results": {"bindings": rows}}


def _cell(cell: dict[str, str]) -> dict[str, str]:
    if cell["type"] == "bnode":  # One that the query made; its label can be any text.
        return {"type": "bnode", "value": f"made-{cell['value'].encode().hex()}"}
    if cell["type"] == "uri" and cell["value"].startswith(BLANK):
        return {"type": "bnode", "value": cell["value"].removeprefix(BLANK)}
    return cell


def _triples(response: httpx.Response) -> Iterator[ox.Triple]:
    for quad in ox.parse(response.content, ox.RdfFormat.TURTLE, rename_blank_nodes=True):
        yield ox.Triple(_node(quad.subject), quad.predicate, _node(quad.object))


def _node(node: Any) -> Any:
    was_blank = isinstance(node, ox.NamedNode) and node.value.startswith(BLANK)
    return ox.BlankNode(node.value.removeprefix(BLANK)) if was_blank else node
