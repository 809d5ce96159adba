"""The reference engine: Oxigraph, in a worker, over a temporary copy of the query's dataset."""

from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from plantledger.errors import DiskFullError, InputError
from plantledger.ledger import DEFAULT_GRAPH, Database
from plantledger.rdf.terms import Term
from plantledger.relational import ASSERTED, CLOSURE, Graph
from plantledger.relational.dictionary import write_nquads
from plantledger.relational.sql import among
from plantledger.relational.synonyms import synonyms_in_use, with_synonyms
from plantledger.settings import Settings
from plantledger.sparql.algebra import Query
from plantledger.sparql.compiler import computed_in
from plantledger.sparql.execution.binding import with_bindings
from plantledger.sparql.execution.federation import allowed_services
from plantledger.sparql.execution.request import QueryRequest
from plantledger.sparql.results import Answer
from plantledger.sparql.synonyms import visible_to
from plantledger.sparql.syntax import write

COPY = "dataset.nq"


def check(request: QueryRequest, query: Query) -> None:
    if predicate := computed_in(query.select):
        raise InputError(f"the reference engine cannot answer {predicate}")
    if request.plan:
        raise InputError("the reference engine shows no plan")
    if request.literals == "written":
        raise InputError("the reference engine does not keep literals as they were written")


def copy_dataset(db: Database, request: QueryRequest, query: Query, plain: bool, to: Path) -> None:
    """Write as N-Quads the default graph and the named graphs that the query sees."""

    def among_graphs(graphs: tuple[Term, ...]) -> str:
        return among("g", db.lookup(graphs).values())

    asserted, closure = (
        each if request.at is None else each.at(request.at) for each in (ASSERTED, CLOSURE)
    )
    named = f"g <> {DEFAULT_GRAPH}"
    if clause := request.dataset or query.dataset:
        default = asserted.where(among_graphs(clause.default))
        named = named if clause.named is None else among_graphs(clause.named)
    elif plain:
        default = str(asserted.graph(DEFAULT_GRAPH))
    elif request.infer:
        bound = request.bound_terms(query).values()
        names = visible_to(query.select, bound, lambda: synonyms_in_use(db))
        default = str(with_synonyms(Graph(db, closure), names))
    else:
        default = str(asserted)
    quads = f"""(
        SELECT {DEFAULT_GRAPH} AS g, s, p, o FROM {default}
        UNION ALL FROM {asserted.where(named, "g, s, p, o")}
    )"""
    write_nquads(db, quads, to / COPY)


def answer(request: QueryRequest, settings: Settings, workspace: Path) -> Answer:
    """Runs in a worker. The answer is written beside `workspace`, which holds the copy."""
    context = request.context
    try:
        store = ox.Store()
        store.bulk_extend(ox.parse(path=workspace / COPY, lenient=True))
        results = store.query(
            _text(request, settings),
            base_iri=context.base,
            prefixes=dict(context.prefixes),
            default_graph=ox.DefaultGraph(),
            named_graphs=list(store.named_graphs()),
        )
        return request.writer(settings, workspace.parent).from_oxigraph(results)
    except (SyntaxError, OSError, RuntimeError, ValueError) as error:
        if DiskFullError.describes(error):
            raise DiskFullError(f"no room for the reference engine: {error}") from None
        raise InputError(f"the reference engine failed: {error}") from None


def _text(request: QueryRequest, settings: Settings) -> str:
    """The user's own text where possible, so that our parser is compared too.

    Oxigraph must not find a SERVICE in a text where we found none, or another one.
    """
    if not request.bindings and "service" not in request.text.lower() and "\\" not in request.text:
        return request.text
    query = request.parse(settings)
    allowed_services(query.select, settings)
    return write(replace(with_bindings(query, request.bound_terms(query)), dataset=None))
