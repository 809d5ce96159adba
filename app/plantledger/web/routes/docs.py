"""`/docs`: the OpenAPI description as a page, which needs no script and no other host."""

from pathlib import Path

import jinja2
from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; frame-ancestors 'none'"
_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True
)

router = APIRouter()


@router.get("/docs", include_in_schema=False)
def reference(request: Request) -> HTMLResponse:
    page = _templates.get_template("reference.html").render(api=request.app.openapi())
    return HTMLResponse(page, headers={"Content-Security-Policy": _POLICY})
