"""Asks the remote for the solutions of a pattern, and reads them as our own terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import httpx
import pyoxigraph as ox

from plantledger.rdf import terms
from plantledger.rdf.terms import XSD, Term
from plantledger.rdf.values import canonical_form
from plantledger.sparql.algebra import Call, Extend, Query, Select, Variable
from plantledger.sparql.syntax import write
from plantledger.store.remote.endpoint import JSON_RESULTS, Endpoint, RemoteIndexError, results_of
from plantledger.store.remote.layout import BLANK
from plantledger.store.remote.rewriting import Request, Rewriting

Solution: TypeAlias = dict[Variable, Term]

_FLOATING = (XSD.double, XSD.float)
_DIGITS = "_plantledger_digits"


@dataclass(frozen=True)
class RemoteSolutions:
    endpoint: Endpoint
    rewriting: Rewriting

    def ask(self, select: Select) -> bool:
        request = self.rewriting.request(select)
        results = results_of(self._send(Query("ASK", request.select), request))
        if "boolean" in results:
            return bool(results["boolean"])
        # Some versions of Virtuoso answer with a table: one row if true.
        values = [terms.lexical(term) for row in _solutions(results) for term in row.values()]
        return values in (["1"], ["true"])

    def select(self, select: Select) -> list[Solution]:
        request = self.rewriting.request(select)
        response = self._send(Query("SELECT", request.select), request)
        solutions = _solutions(results_of(response))
        if response.headers.get("Server", "").startswith("Virtuoso") and (
            rounded := {
                v for row in solutions for v, term in row.items() if term.endswith(_FLOATING)
            }
        ):
            return self._with_all_digits(request, rounded & {*select.variables})
        return solutions

    def _with_all_digits(self, request: Request, rounded: set[Variable]) -> list[Solution]:
        """Virtuoso writes six digits of a double. Ask again, with a column for all seventeen."""
        select = request.select
        for variable in sorted(rounded):
            digits = Call("<bif:sprintf>", (terms.literal("%.17g"), variable))
            column = Call("IF", (Call("ISNUMERIC", (variable,)), digits, terms.literal("")))
            pattern = Extend(select.pattern, variable + _DIGITS, column)
            select = replace(
                select, pattern=pattern, variables=(*select.variables, pattern.variable)
            )
        solutions = _solutions(results_of(self._send(Query("SELECT", select), request)))
        for solution in solutions:
            for variable in rounded & solution.keys():
                digits_text = terms.lexical(solution.pop(variable + _DIGITS, '""'))
                if digits_text and (datatype := terms.datatype(solution[variable])) in _FLOATING:
                    solution[variable] = canonical_form(terms.literal(digits_text, datatype))
        return solutions

    def _send(self, query: Query, request: Request) -> httpx.Response:
        dataset = {"default-graph-uri": request.default, "named-graph-uri": request.named}
        return self.endpoint.query(write(query), JSON_RESULTS, dataset)


def _solutions(results: Mapping[str, Any]) -> list[Solution]:
    try:
        rows = results["results"]["bindings"]
        return [{f"?{name}": _term(cell) for name, cell in row.items()} for row in rows]
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise RemoteIndexError(f"the remote index sent a garbled result: {error}") from None


def _term(cell: Mapping[str, str]) -> Term:
    value = cell["value"]
    if cell["type"] == "bnode":  # One that the query made; its label can be any text.
        return f"_:made-{value.encode().hex()}"
    if cell["type"] == "uri":
        was_blank = value.startswith(BLANK)
        return str(ox.BlankNode(value.removeprefix(BLANK)) if was_blank else ox.NamedNode(value))
    datatype = str(ox.NamedNode(cell["datatype"])) if "datatype" in cell else None
    return terms.literal(value, datatype, cell.get("xml:lang", "").lower())
