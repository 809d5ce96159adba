"""`/query`: the workbench, its downloads and its completions."""

import json
import threading
import time
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response

from plantledger import reports
from plantledger.browse.listings.search import completions
from plantledger.browse.text.display_names import display_names
from plantledger.browse.workbench.examples import examples
from plantledger.browse.workbench.results import results
from plantledger.errors import InputError, PlantledgerError
from plantledger.rdf.terms import is_blank, lexical
from plantledger.sparql.results import TERM_TABLE, Answer, Row
from plantledger.sparql.syntax import query_form
from plantledger.web import bodies
from plantledger.web.answers import send_answer
from plantledger.web.pages.json_views import RDF_FORMATS
from plantledger.web.pages.rendering import Format, chosen, data, get, page, reading
from plantledger.web.parameters import Parameters, decode_form, in_address
from plantledger.web.routes import description
from plantledger.web.service import Service

_WORKBOOK = {"xlsx": Format("Excel", reports.MEDIA_TYPES["xlsx"])}
_SOLUTION_FORMATS = {
    "json": Format("JSON", "application/sparql-results+json"),
    "xml": Format("XML", "application/sparql-results+xml"),
    "csv": Format("CSV", "text/csv"),
    "tsv": Format("TSV", "text/tab-separated-values"),
}
_EXTENSIONS = {"turtle": "ttl"}
_ROWS_SHOWN = 1000
_LONGEST_ADDRESS = 8000  # Proxies refuse longer ones.

router = APIRouter()


class _Asking(Parameters):
    query: str = ""
    infer: bool = True
    plan: bool = False
    format: str | None = None


@router.api_route("/query", methods=["GET", "HEAD", "POST"], include_in_schema=False)
async def workbench(request: Request) -> Response:
    service = Service.of(request)
    chunks = bodies.chunks(request, service.store.settings, "max_upload")
    form = decode_form(b"".join([chunk async for chunk in chunks]))
    # The last value of a name counts: a ticked box follows a hidden field with its default.
    asked = _Asking.read([*dict(in_address(request) + form).items()])
    return await service.threads.query(request, partial(_respond, request, asked))


@get(router, "/query/completions")
def get_completions(
    request: Request, start: Annotated[str, Query(max_length=200)] = ""
) -> Response:
    with reading(request) as reader:
        return data([asdict(completion) for completion in completions(reader, start, 30)])


def _respond(request: Request, asked: _Asking, cancel: threading.Event) -> Response:
    text = asked.query.replace("\r\n", "\n")
    is_graph = query_form(text) in ("CONSTRUCT", "DESCRIBE")
    formats = {**(RDF_FORMATS if is_graph else _SOLUTION_FORMATS), **_WORKBOOK}
    store = Service.of(request).store
    base = store.settings.base or description.endpoint(request)
    run = partial(store.query, text, infer=asked.infer, base=base, cancel=cancel)
    name = chosen(request, asked.format, formats) if text.strip() else "html"
    if name != "html":
        answer = (
            _workbook(request, run(media_type=TERM_TABLE))
            if name == "xlsx"
            else run(media_type=formats[name].media_type)
        )
        response = send_answer(answer)
        extension = _EXTENSIONS.get(name, name)
        response.headers["Content-Disposition"] = f'attachment; filename="results.{extension}"'
        return response

    shown: dict[str, Any] = {"query": text, "infer": asked.infer, "downloads": formats}
    status, started = 200, time.perf_counter()
    try:
        if text.strip() and asked.plan:
            shown["plan"] = json.loads(run(plan=True).read())
        elif text.strip():
            shown["results"] = results(run(media_type=TERM_TABLE), _ROWS_SHOWN)
    except PlantledgerError as error:
        place = asdict(error.place) if error.place else {}
        shown["problem"] = {"message": error.message, "hint": error.hint, **place}
        status = 400 if isinstance(error, InputError) else 503
    shown |= {
        "seconds": time.perf_counter() - started,
        "is_graph": is_graph,
        "has_plans": Service.of(request).has_ledger,
        "is_short": len(quote(text)) < _LONGEST_ADDRESS,
    }
    with reading(request) as reader:
        words, shown["examples"] = display_names(reader, shown.get("results")), examples(reader)
    return page(request, "query.html", words, status, **shown)


def _workbook(request: Request, answer: Answer) -> Answer:
    def cells(rows: Iterator[Row]) -> Iterator[list[str]]:
        for row in rows:
            yield [lexical(term) if term and not is_blank(term) else term or "" for term in row]

    folder = Service.of(request).store.folder
    try:
        with answer.open() as source, folder.workspace() as workspace, folder.translating_errors():
            columns, rows = answer.rows(source)
            with (workspace / "results").open("wb") as target:
                reports.write_table(target, "Results", dict.fromkeys(columns, 36), cells(rows))
            kept = (workspace / "results").rename(f"{workspace}.answer")
    finally:
        answer.discard()
    return Answer(_WORKBOOK["xlsx"].media_type, kept)
