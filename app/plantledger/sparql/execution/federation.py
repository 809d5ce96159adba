"""SERVICE (SPARQL 1.1 Federated Query): each call is made first, and stands in as VALUES."""

import secrets
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from plantledger import outbound
from plantledger.errors import ForbiddenError, InputError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term
from plantledger.settings import Settings
from plantledger.sparql.algebra import Bgp, Pattern, Query, Select, Service, Values, is_variable
from plantledger.sparql.results.answer import rows_of
from plantledger.sparql.syntax import write
from plantledger.sparql.traversal import in_scope, is_hidden, walk, with_children

_FORMATS = (ox.QueryResultsFormat.JSON, ox.QueryResultsFormat.XML, ox.QueryResultsFormat.TSV)
_ACCEPT = "application/sparql-results+json, application/sparql-results+xml"


def allowed_services(select: Select, settings: Settings) -> list[Service]:
    """Every SERVICE. Raises if one is on a host that is not allowed, or names it by a variable."""
    services = [node for node in walk(select) if isinstance(node, Service)]
    for endpoint in (service.endpoint for service in services):
        if is_variable(endpoint) or not outbound.is_allowed(
            endpoint[1:-1], settings.outbound_hosts
        ):
            hint = f"{outbound.HINT}, and write its address in full"
            raise ForbiddenError("SERVICE is not allowed to call that address", hint=hint)
    return services


def with_services_called(
    select: Select, settings: Settings, call: Callable[[Service], Pattern]
) -> Select:
    """A SERVICE inside another is left for that one's endpoint to call."""

    def replaced(node: Any) -> Any:
        return call(node) if isinstance(node, Service) else with_children(node, replaced)

    return with_children(select, replaced) if allowed_services(select, settings) else select


def call_service(service: Service, settings: Settings) -> Pattern:
    """Runs in a worker, which can be killed while it waits for the other host."""
    try:
        return _solutions(service, settings)
    except InputError:
        if service.silent:
            return Bgp()
        raise


def _solutions(service: Service, settings: Settings) -> Values:
    variables = tuple(each for each in in_scope(service.pattern) if not is_hidden(each))
    text = write(Query("SELECT", Select(service.pattern, (), variables)))
    url, scope = terms.lexical(service.endpoint), secrets.token_hex(8)

    def local(term: Term | None) -> Term | None:
        """The other host's blank nodes are none of ours."""
        return f"_:s{scope}-{term[2:]}" if term and terms.is_blank(term) else term

    with tempfile.TemporaryDirectory(prefix="plantledger-") as folder:
        file = Path(folder, "results")
        media_type = outbound.ask(url, text, _ACCEPT, settings, file)
        try:
            syntax = ox.QueryResultsFormat.from_media_type(media_type or "")
            results = ox.parse_query_results(path=file, format=syntax)
            if syntax not in _FORMATS or not isinstance(results, ox.QuerySolutions):
                raise ValueError(f"it sent {media_type}")
            names = [f"?{each.value}" for each in results.variables]
            rows = [dict(zip(names, row, strict=True)) for row in rows_of(results)]
        except (SyntaxError, ValueError) as error:
            raise InputError(f"SERVICE <{url}> sent no SPARQL solutions: {error}") from None
    return Values(variables, tuple(tuple(local(row.get(v)) for v in variables) for row in rows))
