"""`/data`: the SPARQL 1.1 Graph Store HTTP Protocol, for every kind of file that `load` takes."""

import dataclasses
from typing import Any, Literal

from fastapi import APIRouter, Request, Response
from pydantic import ConfigDict, Field

from plantledger.errors import InputError, NotFoundError
from plantledger.rdf.terms import Term
from plantledger.sparql.results import GRAPH_TYPES
from plantledger.store import DEFAULT, Adoption, Loading, names
from plantledger.web import uploads
from plantledger.web.answers import send_answer
from plantledger.web.negotiation import negotiate
from plantledger.web.parameters import Committing, Parameters, in_address
from plantledger.web.routes import description, responses, summaries
from plantledger.web.service import Service

# A whole store is best sent in a syntax that keeps its graphs apart.
_DATASET_TYPES = tuple(dict.fromkeys(["application/n-quads", "application/trig", *GRAPH_TYPES]))

router = APIRouter(tags=["Graphs"])


class _Addressing(Parameters):
    model_config = ConfigDict(extra="forbid")

    graph: str | None = Field(None, examples=["urn:example:graph"])
    """The IRI of a named graph."""
    default: str | None = Field(None, examples=[""])
    """If present, the store's own default graph."""

    def target(self, request: Request) -> Term | None:
        """A named graph, `DEFAULT`, or None where the request names neither."""
        targets = []
        if self.graph is not None:
            # Fuseki's clients say `graph=default`.
            targets.append(DEFAULT if self.graph == "default" else names.iri(self.graph))
        if self.default is not None:
            targets.append(DEFAULT)
        if request.path_params.get("name"):
            path = request.scope["raw_path"].decode("latin-1")
            targets.append(names.iri(description.origin(request) + path))
        if len(targets) > 1:
            raise InputError("the request names more than one graph")
        return targets[0] if targets else None

    def required_target(self, request: Request) -> Term:
        if target := self.target(request):
            return target
        raise InputError(f"{request.method} needs a graph", hint="add ?graph=IRI or ?default")


class _Fetching(_Addressing):
    inferred: bool = False
    """Add the store's inferences."""
    format: Literal["turtle", "nt", "nq", "trig", "xml", "jsonld"] | None = None
    """Overrules `Accept`."""


class _Putting(uploads.Reading, Committing, _Addressing):
    pass


class _Posting(_Putting):
    replace: bool = False
    """First empty each graph that the files write to."""
    source: str | None = None
    """Make the files the next revision of this source."""
    adopt: int | None = Field(None, ge=0, lt=2**31)
    """Take the load in this commit for the source's last revision."""


class _Deleting(Committing, _Addressing):
    pass


def _taking(parameters: type[Parameters]) -> dict[str, Any]:
    return {"parameters": parameters.described(), "requestBody": uploads.described()}


@router.get(
    "/data",
    summary="Export",
    responses=responses.offering("The asserted data, as written", *GRAPH_TYPES),
    response_class=Response,
    openapi_extra={"parameters": _Fetching.described()},
)
def get_graph(request: Request) -> Response:
    """Exports one graph or, if none is named, all of them."""
    asked = _Fetching.read(in_address(request))
    graph = asked.target(request)
    offers = GRAPH_TYPES if graph else _DATASET_TYPES
    media_type = negotiate(request.headers.get("accept"), offers, asked.format)
    store = Service.of(request).local_store
    return send_answer(store.export(media_type, graph, inferred=asked.inferred))


@router.post("/data", summary="Load", responses=responses.CREATED, openapi_extra=_taking(_Posting))
async def post_graph(request: Request) -> Response:
    """Adds files in one commit. Triples that name no graph go to the one given, or the default."""
    author = Service.of(request).access.check_writer(request.headers)
    async with uploads.receive(request) as upload:
        asked = _Posting.read(upload.parameters)
        graph = asked.target(request) or DEFAULT
        return await _load(request, upload, asked, graph, author, replace=asked.replace)


@router.put(
    "/data", summary="Replace", responses=responses.CREATED, openapi_extra=_taking(_Putting)
)
async def put_graph(request: Request) -> Response:
    """Makes a graph hold just what the files say, in one commit."""
    author = Service.of(request).access.check_writer(request.headers)
    async with uploads.receive(request) as upload:
        asked = _Putting.read(upload.parameters)
        graph = asked.required_target(request)
        return await _load(request, upload, asked, graph, author, replace=True)


@router.delete(
    "/data",
    summary="Drop",
    responses=responses.COMMITTED,
    openapi_extra={"parameters": _Deleting.described()},
)
async def delete_graph(request: Request) -> Response:
    """Empties a graph. Its triples stay in the history."""
    service = Service.of(request)
    author = service.access.check_writer(request.headers)
    asked = _Deleting.read(in_address(request))
    graph = asked.required_target(request)

    def drop() -> Response:
        if not service.local_store.has_graph(graph):
            raise NotFoundError(f"there is no graph {graph}")
        return summaries.respond(
            request, service.local_store.drop(graph, asked.commit_options(author))
        )

    return await service.threads.write(drop)


async def _load(
    request: Request,
    upload: uploads.Upload,
    asked: _Putting,
    graph: Term,
    author: str | None,
    *,
    replace: bool,
) -> Response:
    service = Service.of(request)
    store = service.local_store
    named = None if graph == DEFAULT else graph
    loading = Loading(upload.data(asked), asked.options(), named, replace)
    if isinstance(asked, _Posting):
        adoption = None if asked.adopt is None else Adoption(asked.adopt)
        loading = dataclasses.replace(loading, source=asked.source, adopt=adoption)

    def load() -> Response:
        is_new = named and not store.has_graph(named)
        summary = store.load(loading, asked.commit_options(author))
        status = 201 if is_new and store.has_graph(graph) else 200
        return summaries.respond(request, asked.noted(summary), status)

    return await service.threads.write(load)


router.add_api_route("/data", get_graph, methods=["HEAD"], include_in_schema=False)
# Direct identification: an address under /data/ is the name of its own graph.
for _method, _route in {
    "GET": get_graph,
    "HEAD": get_graph,
    "POST": post_graph,
    "PUT": put_graph,
    "DELETE": delete_graph,
}.items():
    router.add_api_route("/data/{name:path}", _route, methods=[_method], include_in_schema=False)
