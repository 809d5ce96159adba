"""Answers SPARQL from the remote index, inside a worker.

CONSTRUCT and DESCRIBE are asked as SELECT, as Virtuoso cuts a graph short without saying so.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from plantledger.errors import NeedsLedgerError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term, Triple
from plantledger.settings import Settings
from plantledger.sparql.algebra import Join, Query, Select, TriplePattern, Values, is_variable
from plantledger.sparql.compiler import computed_in
from plantledger.sparql.execution import QueryRequest
from plantledger.sparql.execution.binding import with_bindings
from plantledger.sparql.execution.describe import ABOUT
from plantledger.sparql.execution.federation import allowed_services
from plantledger.sparql.results import Answer
from plantledger.sparql.synonyms import asked_for, in_dm, lists_terms
from plantledger.store.remote.endpoint import Endpoint
from plantledger.store.remote.layout import Layout
from plantledger.store.remote.rewriting import Rewriting
from plantledger.store.remote.solutions import RemoteSolutions, Solution
from plantledger.store.remote.state import RemoteState

_DESCRIBED_AT_ONCE = 200


@dataclass(frozen=True)
class RemoteBackend:
    endpoint: Endpoint
    layout: Layout
    settings: Settings
    uses_synonyms: bool = False
    as_stored: bool = False
    """Answer with the inferences under their `dm:` names alone, as pages show them."""

    def answer(self, request: QueryRequest, folder: Path) -> Answer:
        query = request.parse(self.settings)
        if predicate := computed_in(query.select):
            raise NeedsLedgerError(f"a query with {predicate}")
        allowed_services(query.select, self.settings)
        query = with_bindings(query, request.bound_terms(query))
        dataset = request.dataset or query.dataset
        if request.infer and not dataset and self._needs_synonyms(query.select):
            raise NeedsLedgerError("a query that may bind a variable to a synonym")
        remote = RemoteSolutions(
            self.endpoint, Rewriting(self.layout, request.infer, dataset, self._graphs)
        )
        writer = request.writer(self.settings, folder)
        if query.form == "ASK":
            return writer.boolean(remote.ask(query.select))
        solutions, variables = remote.select(query.select), query.select.variables
        if query.form == "SELECT":
            rows = (tuple(map(solution.get, variables)) for solution in solutions)
            return writer.solutions([variable[1:] for variable in variables], rows)
        if query.form == "CONSTRUCT":
            return writer.triples(sorted(set(_constructed(query.template, solutions))))
        return writer.triples(sorted(_described(query, solutions, remote)))

    def _needs_synonyms(self, select: Select) -> bool:
        """The remote has inferences in `dm:` only, so a synonym works only within a pattern."""
        if self.as_stored or not lists_terms(select):
            return False
        return self.uses_synonyms or bool(asked_for(in_dm(select)))

    def _graphs(self) -> list[str]:
        return sorted(RemoteState(self.endpoint, self.layout)["graph"])


def _constructed(template: Sequence[TriplePattern], solutions: list[Solution]) -> Iterator[Triple]:
    for number, solution in enumerate(solutions):
        for pattern in template:
            s, p, o = (
                f"_:new{number}-{place[2:]}"
                if terms.is_blank(place)
                else solution.get(place, place)
                for place in (pattern.s, pattern.p, pattern.o)
            )
            if s[0] in "<_" and terms.is_iri(p) and not is_variable(o):
                yield s, p, o


def _described(query: Query, solutions: list[Solution], remote: RemoteSolutions) -> set[Triple]:
    """What the nodes are the subject of, and the same for each blank node that this reaches."""
    named = {each.get(place, place) for each in solutions for place in query.described}
    seen: set[Term] = {node for node in named if node[0] in "<_"}
    pending, triples = sorted(seen), set[Triple]()
    while pending:
        nodes = Values(("?s",), tuple((node,) for node in pending[:_DESCRIBED_AT_ONCE]))
        found = remote.select(replace(ABOUT, pattern=Join((nodes, ABOUT.pattern))))
        triples |= {(each["?s"], each["?p"], each["?o"]) for each in found}
        reached = {each["?o"] for each in found if terms.is_blank(each["?o"])} - seen
        pending, seen = pending[_DESCRIBED_AT_ONCE:] + sorted(reached), seen | reached
    return triples
