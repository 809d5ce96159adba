"""The routes about sources, and about the owner's corrections to them."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from pydantic import ConfigDict, Field

from plantledger.errors import InputError
from plantledger.readers import Correction
from plantledger.store import Adoption, CommitOptions, CommitSummary, LocalStore, Preference
from plantledger.web import bodies, uploads
from plantledger.web.pages.rendering import data, get, page, wants_html
from plantledger.web.parameters import Committing, Pairs, in_address_and_form
from plantledger.web.routes import responses, summaries
from plantledger.web.service import Service

router = APIRouter(tags=["Sources"])


class _Writing(Committing):
    model_config = ConfigDict(extra="forbid")


Asked = TypeVar("Asked", bound=_Writing)


class _Adopting(_Writing):
    commit: int = Field(ge=0, lt=2**31)
    """A load that named no source."""
    source: str
    """The source to give its data to."""
    file: list[str] = Field(default_factory=list)
    """Adopt only this file of the load."""


class _Correcting(uploads.Reading, _Writing):
    thing: str | None = None
    """A tag, serial number, label, prefixed name or IRI. With none, the body is a sheet."""
    property: str = ""
    """A property's name, or `class` or `parent`."""
    value: str | None = None
    """Such as `16 barg`. An empty one says that there is none."""


class _Settling(_Writing):
    source: str
    """The source, or the file, that wins."""
    thing: str | None = None
    """Settle only the disagreements about this thing."""
    property: str | None = None
    """Settle only those about this property, or `class`, `parent` or `installation`."""


class _Merging(_Writing):
    thing: str
    """The thing whose name goes."""
    into: str
    """Another thing, or a new name."""


def _taking(parameters: type[_Writing]) -> dict[str, Any]:
    return {
        "responses": responses.COMMITTED,
        "openapi_extra": {"parameters": parameters.described()},
    }


@get(router, "/sources", "List sources")
def get_sources(request: Request) -> Response:
    """Lists each source with its revisions."""
    sources = Service.of(request).local_store.sources()
    if wants_html(request):
        return page(request, "sources.html", sources=sources)
    return data([each.json() for each in sources])


@router.post("/adopt", summary="Adopt a load", **_taking(_Adopting))
async def adopt(request: Request) -> Response:
    """Makes an earlier load a source's revision, so that the next revision supersedes it."""

    def write(store: LocalStore, asked: _Adopting, options: CommitOptions) -> CommitSummary:
        return store.adopt(asked.source, Adoption(asked.commit, tuple(asked.file)), options)

    return await _commit(request, _Adopting, write)


@router.post("/correct", summary="Correct values", **_taking(_Correcting))
async def correct(request: Request) -> Response:
    """Sets a value, or those in a sheet, over every source's. `message` is the reason."""
    if _is_form(request) or "thing" in request.query_params:
        return await _commit(request, _Correcting, _correct_one)
    Service.of(request).access.check_writer(request.headers)
    async with uploads.receive(request) as upload:

        def write(store: LocalStore, asked: _Correcting, options: CommitOptions) -> CommitSummary:
            if asked.thing is not None and not upload.files:
                return _correct_one(store, asked, options)
            sheet, *others = upload.data(asked)
            if others or asked.thing is not None:
                raise InputError("send either thing, property and value, or one sheet")
            return store.correct(sheet, options, asked.options())

        return await _commit(request, _Correcting, write, upload.parameters)


@router.post("/settle", summary="Settle disagreements", **_taking(_Settling))
async def settle(request: Request) -> Response:
    """Settles disagreements for one side. `message` is the reason."""

    def write(store: LocalStore, asked: _Settling, options: CommitOptions) -> CommitSummary:
        return store.settle(Preference(asked.source, asked.thing, asked.property), options)

    return await _commit(request, _Settling, write)


@router.post("/merge", summary="Merge or rename", **_taking(_Merging))
async def merge(request: Request) -> Response:
    """Makes two names one thing, or renames a thing. `message` is the reason."""

    def write(store: LocalStore, asked: _Merging, options: CommitOptions) -> CommitSummary:
        return store.merge(asked.thing, asked.into, options)

    return await _commit(request, _Merging, write)


def _correct_one(store: LocalStore, asked: _Correcting, options: CommitOptions) -> CommitSummary:
    if asked.value is None:
        raise InputError("the parameter value is missing")
    correction = Correction(asked.thing or "", asked.property, asked.value)
    return store.correct([correction], options, asked.options())


def _is_form(request: Request) -> bool:
    return bodies.content_type(request)[0] == bodies.FORM


async def _commit(
    request: Request,
    parameters: type[Asked],
    write: Callable[[LocalStore, Asked, CommitOptions], CommitSummary],
    given: Pairs | None = None,
) -> Response:
    service = Service.of(request)
    author = service.access.check_writer(request.headers)
    asked = parameters.read(given if given is not None else await in_address_and_form(request))

    def respond() -> Response:
        summary = write(service.local_store, asked, asked.commit_options(author))
        return summaries.respond(request, asked.noted(summary))

    return await service.threads.write(respond)
