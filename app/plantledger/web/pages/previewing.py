"""`/previews`: shows what a write would do, and takes Accept or Reject."""

import io
from typing import Literal

from fastapi import APIRouter, Request, Response

from plantledger.errors import NotFoundError
from plantledger.reports import changes
from plantledger.web.pages.forms import Form, Signature, redirect, writer
from plantledger.web.pages.outcomes import written_page
from plantledger.web.pages.rendering import get, page
from plantledger.web.parameters import in_address_and_form
from plantledger.web.service import Service

router = APIRouter()


class _Answer(Form):
    answer: Literal["accept", "reject", "preview"] = "preview"
    showing: int = 0


@get(router, "/previews/{id}")
def get_preview(request: Request, id: str, message: str = "") -> Response:
    preview = Service.of(request).previews.get(id, writer(request))
    if preview.is_accepted and preview.summary:
        return written_page(request, preview.summary)
    response = page(request, preview.proposal.template, preview=preview, message=message)
    response.headers["Cache-Control"] = "no-store"
    return response


@get(router, "/previews/{id}/changes.{format}")
def get_changes(request: Request, id: str, format: changes.Format) -> Response:
    summary = Service.of(request).previews.get(id, writer(request)).summary
    if not (summary and summary.changes):
        raise NotFoundError("this preview has no changes to save")
    changes.write(summary.changes, format, stream := io.BytesIO(), summary.findings)
    headers = {"Content-Disposition": f'attachment; filename="preview.{format}"'}
    return Response(stream.getvalue(), headers=headers, media_type=changes.FORMATS[format])


@router.post("/previews/{id}", include_in_schema=False)
async def answer_preview(request: Request, id: str) -> Response:
    service = Service.of(request)
    preview = service.previews.get(id, writer(request))
    fields = await in_address_and_form(request)
    said, signature = _Answer.filled(fields), Signature.filled(fields)
    if said.answer == "reject" and not preview.is_accepted:
        await service.threads.write(lambda: service.previews.discard(preview))
        return page(request, "rejected.html")
    accepted, options = (
        said.showing if said.answer == "accept" else None,
        signature.options(request),
    )
    await service.threads.write(
        lambda: preview.answer(service.local_store, fields, accepted, options)
    )
    message = None if preview.is_accepted else signature.message or None
    return signature.remember(redirect(request, f"/previews/{id}", message=message))
