"""`POST /adopt`: gives data that was loaded with no source to one."""

from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import ConfigDict, Field

from plantledger.store import Adoption, CommitOptions, CommitSummary, LocalStore
from plantledger.web.parameters import Committing, in_address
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


def _taking(parameters: type[_Writing]) -> dict[str, Any]:
    return {
        "responses": responses.COMMITTED,
        "openapi_extra": {"parameters": parameters.described()},
    }


@router.get("/sources", summary="List sources")
def get_sources(request: Request) -> Response:
    """Lists each source with its revisions."""
    return JSONResponse([each.json() for each in Service.of(request).local_store.sources()])


@router.post("/adopt", summary="Adopt a load", **_taking(_Adopting))
async def adopt(request: Request) -> Response:
    """Makes an earlier load a source's revision, so that the next revision supersedes it."""
    return await _commit(
        request,
        _Adopting,
        lambda store, asked, options: store.adopt(
            asked.source, Adoption(asked.commit, tuple(asked.file)), options
        ),
    )


async def _commit(
    request: Request,
    parameters: type[Asked],
    write: Callable[[LocalStore, Asked, CommitOptions], CommitSummary],
) -> Response:
    service = Service.of(request)
    author = service.access.check_writer(request.headers)
    asked = parameters.read(in_address(request))

    def respond() -> Response:
        summary = write(service.local_store, asked, asked.commit_options(author))
        return summaries.respond(request, asked.noted(summary))

    return await service.threads.write(respond)
