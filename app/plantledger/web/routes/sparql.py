"""`/sparql`: the SPARQL 1.1 Protocol."""

import threading
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from plantledger.errors import InputError, UnsupportedFormatError
from plantledger.settings import Engine
from plantledger.sparql.algebra import DatasetClause
from plantledger.sparql.execution import LiteralMode
from plantledger.sparql.results import GRAPH_TYPES, PLAN_TYPES, SOLUTION_TYPES, Answer
from plantledger.sparql.syntax import query_form
from plantledger.store import names
from plantledger.web import bodies
from plantledger.web.answers import send_answer
from plantledger.web.negotiation import negotiate, preferred
from plantledger.web.parameters import Committing, Pairs, Parameters, decode_form, in_address
from plantledger.web.routes import description, responses, summaries
from plantledger.web.service import Service

_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}
_SHORT_FORM = 1 << 16
# What rdflib and Jena call the default graph when they must name it.
_DEFAULT_NAMES = {"urn:x-rdflib:default", "urn:x-arq:DefaultGraph"}

router = APIRouter(tags=["SPARQL"])


class _Evaluating(Parameters):
    infer: bool = True
    """With `false`, patterns match asserted data only."""
    base: str | None = None
    """The IRI that relative IRIs resolve against."""


class _Query(_Evaluating):
    query: str | None = Field(None, examples=["SELECT * { ?s ?p ?o } LIMIT 10"])
    """A SELECT, ASK, CONSTRUCT or DESCRIBE query."""
    default_graph_uri: list[str] = Field([])
    """The graphs whose merge is the query's default graph. Overrules FROM."""
    named_graph_uri: list[str] = Field([])
    """The query's named graphs. Overrules FROM NAMED."""
    at: int | None = Field(None, ge=0)
    """The number of the commit to query, in place of the last."""
    literals: LiteralMode = "canonical"
    """With `written`, literals match and show term for term, and not by value."""
    engine: Engine = "sql"
    """With `reference`, Oxigraph answers, over a temporary copy."""
    plan: bool = False
    """Answer with the plan, as JSON or plain text, in place of the result."""
    format: list[str] = Field([])
    """Overrules `Accept` where it fits: json, xml, csv, tsv, turtle, nt, nq, trig or jsonld."""
    output: list[str] = Field([])
    """The same as `format`."""


class _Update(_Evaluating, Committing):
    update: str = Field("", examples=["INSERT DATA { <urn:example:a> rdfs:label 'A' }"])
    """An update of any number of operations, which make one commit."""
    using_graph_uri: list[str] = Field([])
    """The graphs whose merge is the default graph of each WHERE."""
    using_named_graph_uri: list[str] = Field([])
    """The named graphs of each WHERE."""


def _posted() -> dict[str, Any]:
    parameters = {each["name"]: each for each in (*_Query.described(), *_Update.described())}
    texts = {name: parameters.pop(name)["schema"] for name in _DIRECT.values()}
    content: dict[str, Any] = {media_type: {"schema": {"type": "string"}} for media_type in _DIRECT}
    content[bodies.FORM] = {"schema": {"type": "object", "properties": texts}}
    return {"parameters": [*parameters.values()], "requestBody": {"content": content}}


@router.head("/sparql", include_in_schema=False)
@router.get(
    "/sparql",
    summary="Query",
    responses=responses.offering("The result", *SOLUTION_TYPES, *GRAPH_TYPES),
    response_class=Response,
    openapi_extra={"parameters": _Query.described()},
)
async def get_sparql(request: Request) -> Response:
    """Answers a query. `$NAME=TERM` binds a variable. With no query, describes the service."""
    pairs = in_address(request)
    if _has(pairs, "update"):
        raise InputError("an update must be sent by POST")
    if _has(pairs, "query"):
        return await _query(request, pairs)
    return send_answer(description.describe(request, *_Query.read(pairs).format))


@router.post(
    "/sparql",
    summary="Query or update",
    responses=responses.offering(
        "A query's result, or an update's summary", *SOLUTION_TYPES, *GRAPH_TYPES, summary=True
    ),
    response_class=Response,
    openapi_extra=_posted(),
)
async def post_sparql(request: Request) -> Response:
    """Takes a query or an update, as the body or in a form. A form may hold the parameters too."""
    pairs = in_address(request) + await _in_body(request)
    if _has(pairs, "query") == _has(pairs, "update"):
        raise InputError("the request must hold either a query or an update")
    if _has(pairs, "query"):
        return await _query(request, pairs)
    if _has(pairs, "at"):
        raise InputError("an update cannot be made `at` a past commit")
    if any(name.startswith("$") for name, _ in pairs):
        raise InputError("only a query's variables can be bound", hint="use VALUES in the update")
    if _has(pairs, "plan"):
        raise InputError("only a query has a plan")
    return await _update(request, _Update.read(pairs))


async def _query(request: Request, pairs: Pairs) -> Response:
    service, asked = Service.of(request), _Query.read(pairs)
    text = asked.query or ""

    def answer(cancel: threading.Event) -> Answer:
        form = query_form(text.removeprefix("\ufeff"))
        offers = GRAPH_TYPES if form in ("CONSTRUCT", "DESCRIBE") else SOLUTION_TYPES
        # A query with no recognisable form gets a syntax error, whatever the client accepts.
        accept = request.headers.get("accept") if form else None
        return service.store.query(
            text,
            media_type=(
                preferred(accept, PLAN_TYPES)
                if asked.plan
                else negotiate(accept, offers, *asked.format, *asked.output)
            ),
            bindings=names.bindings(pair for pair in pairs if pair[0].startswith("$")),
            literals=asked.literals,
            engine=asked.engine,
            plan=asked.plan,
            infer=asked.infer,
            at=asked.at,
            dataset=_dataset(asked.default_graph_uri, asked.named_graph_uri),
            base=_base(request, asked),
            cancel=cancel,
        )

    return send_answer(await service.threads.query(request, answer))


async def _update(request: Request, asked: _Update) -> Response:
    service = Service.of(request)
    update = partial(
        service.local_store.update,
        asked.update,
        asked.commit_options(service.access.check_writer(request.headers)),
        infer=asked.infer,
        dataset=_dataset(asked.using_graph_uri, asked.using_named_graph_uri),
        base=_base(request, asked),
    )
    return summaries.respond(request, asked.noted(await service.threads.write(update)))


async def _in_body(request: Request) -> Pairs:
    media_type, options = bodies.content_type(request)
    if media_type != bodies.FORM and media_type not in _DIRECT:
        message = f"/sparql takes no body of the type {media_type!r}"
        raise UnsupportedFormatError(
            message, hint=f"choose from {', '.join([*_DIRECT, bodies.FORM])}"
        )
    settings = Service.of(request).store.settings
    body = b"".join([chunk async for chunk in bodies.chunks(request, settings, "max_sparql")])
    if media_type == bodies.FORM:
        is_short = len(body) < _SHORT_FORM
        return decode_form(body) if is_short else await run_in_threadpool(decode_form, body)
    charset = options.get(b"charset", b"utf-8").decode("latin-1").lower()
    if charset not in ("utf-8", "utf8") and (b"\0" in body or not body.isascii()):
        raise UnsupportedFormatError(f"SPARQL must be sent in UTF-8, not in {charset}")
    try:
        return [(_DIRECT[media_type], body.decode())]
    except UnicodeDecodeError as error:
        raise InputError(f"the body is not UTF-8 at byte {error.start + 1}") from None


def _has(pairs: Pairs, wanted: str) -> bool:
    return any(name == wanted for name, _ in pairs)


def _dataset(default: list[str], named: list[str]) -> DatasetClause | None:
    if _DEFAULT_NAMES.issuperset(default) and not named:
        return None
    return DatasetClause(tuple(map(names.iri, default)), tuple(map(names.iri, named)))


def _base(request: Request, asked: _Evaluating) -> str:
    return asked.base or Service.of(request).store.settings.base or description.endpoint(request)
