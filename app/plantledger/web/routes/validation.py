"""`POST /validate`: checks files by themselves, and stores nothing."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse

from plantledger import readers, reports
from plantledger.store.standalone import validate_files
from plantledger.web import uploads
from plantledger.web.parameters import Noting
from plantledger.web.routes import responses
from plantledger.web.service import Service

router = APIRouter(tags=["Validation"])


class _Checking(uploads.Reading, Noting):
    infer: bool = True
    """With `false`, your own shapes see asserted data only."""


@router.post(
    "/validate",
    summary="Validate files",
    responses=responses.offering("The report, whatever it finds", "application/json"),
    openapi_extra={"parameters": _Checking.described(), "requestBody": uploads.described("shapes")},
)
async def validate_upload(request: Request) -> Response:
    """Checks files against the model and any `shapes`, without the store's data."""
    service = Service.of(request)
    settings = service.local_store.settings
    async with uploads.receive(request) as upload:
        asked = _Checking.read(upload.parameters)
        data, options = upload.data(asked, apart="shapes"), asked.options()

        def check() -> Response:
            shapes = readers.triples(
                upload.named("shapes"), readers.ReadOptions(asked.base), settings
            )
            report = validate_files(data, options, settings, shapes=shapes, infer=asked.infer)
            return JSONResponse(reports.as_json(asked.noted(report)))

        return await service.threads.check(check)
