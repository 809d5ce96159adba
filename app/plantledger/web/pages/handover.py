"""`GET /handover`: how complete the tags' properties are, by class."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse

from plantledger.browse.paging import PAGE_SIZE, Page
from plantledger.plant import handover
from plantledger.web.pages.parameters import PageNumber
from plantledger.web.pages.rendering import AS_JSON, Format, chosen, data, get
from plantledger.web.pages.rendering import page as render
from plantledger.web.service import Service

_FORMATS = AS_JSON | {"csv": Format("CSV", "text/csv")}

router = APIRouter(tags=["Validation"])


@get(router, "/handover", "Handover completeness", *(f.media_type for f in _FORMATS.values()))
def get_completeness(
    request: Request,
    only: Annotated[
        str | None, Query(description="The name or the IRI of one class, tag or item.")
    ] = None,
    page: PageNumber = 1,
    format: Annotated[str | None, Query(description="Overrules `Accept`: json or csv.")] = None,
) -> Response:
    """Reports the properties that tags lack, and the values that are off their pick lists."""
    name = chosen(request, format, _FORMATS)
    with Service.of(request).local_store.snapshot() as db:
        report = handover.assess(db, only or None)
    if name == "json":
        return data(handover.as_data(report))
    if name == "csv":
        headers = {"Content-Disposition": 'attachment; filename="handover.csv"', "Vary": "Accept"}
        return StreamingResponse(handover.as_csv(report), 200, headers, "text/csv")
    members = [(group, member) for group in report.groups for member in group.members]
    if not only:
        members = [(group, member) for group, member in members if member.off_list]
    shown = tuple(members[(page - 1) * PAGE_SIZE : page * PAGE_SIZE])
    return render(
        request,
        "handover.html",
        report=report,
        only=only,
        members=Page(shown, page, len(members)),
        percent=handover.percent,
        formats=_FORMATS,
    )
