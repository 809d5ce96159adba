"""`GET /changes` compares two commits, and `POST /revert` undoes one."""

import io
from functools import partial

from fastapi import APIRouter, Request, Response
from pydantic import ConfigDict, Field

from plantledger.reports import changes
from plantledger.web.negotiation import negotiate
from plantledger.web.parameters import Committing, Parameters, in_address
from plantledger.web.routes import responses, summaries
from plantledger.web.service import Service

_PREFERRED: tuple[changes.Format, ...] = ("json", "csv", "text", "xlsx")
_BY_MEDIA_TYPE = {changes.FORMATS[name]: name for name in _PREFERRED}

router = APIRouter(tags=["History"])


class _Comparing(Parameters):
    model_config = ConfigDict(extra="forbid")

    start: int = Field(alias="from", examples=[0])
    """A commit; 0 is the empty store."""
    end: int = Field(alias="to", examples=[1])
    """Another commit."""
    format: changes.Format | None = None
    """Overrules `Accept`."""


class _Reverting(Committing):
    model_config = ConfigDict(extra="forbid")

    commit: int = Field(examples=[1])
    """The commit to undo."""


@router.post(
    "/revert",
    summary="Revert a commit",
    responses=responses.COMMITTED,
    openapi_extra={"parameters": _Reverting.described()},
)
async def revert(request: Request) -> Response:
    """Undoes a commit, as a new commit."""
    service = Service.of(request)
    author = service.access.check_writer(request.headers)
    asked = _Reverting.read(in_address(request))
    undo = partial(service.local_store.revert, asked.commit, asked.commit_options(author))
    return summaries.respond(request, asked.noted(await service.threads.write(undo)))


@router.get(
    "/changes",
    summary="Compare two commits",
    responses=responses.offering("The changes", *_BY_MEDIA_TYPE),
    response_class=Response,
    openapi_extra={"parameters": _Comparing.described()},
)
def get_changes(request: Request) -> Response:
    """Lists the things that were added, dropped and renamed, and each value that changed."""
    asked = _Comparing.read(in_address(request))
    accept = request.headers.get("accept")
    format = asked.format or _BY_MEDIA_TYPE[negotiate(accept, list(_BY_MEDIA_TYPE))]
    stream = io.BytesIO()
    changes.write(Service.of(request).local_store.changes(asked.start, asked.end), format, stream)
    headers = {"Vary": "Accept"}
    if format in ("csv", "xlsx"):
        name = f"changes-{asked.start}-{asked.end}.{format}"
        headers["Content-Disposition"] = f'attachment; filename="{name}"'
    return Response(stream.getvalue(), headers=headers, media_type=changes.FORMATS[format])
