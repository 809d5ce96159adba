"""`GET /validate`: the store's findings, by rule."""

import io
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from plantledger import reports
from plantledger.browse.listings.settling import choices
from plantledger.browse.text.display_names import display_names
from plantledger.sparql.results import Answer
from plantledger.web.answers import send_answer
from plantledger.web.pages.rendering import Format, chosen, get, page, reading_ledger
from plantledger.web.service import Service

_TITLES: dict[reports.Format, str] = {
    "json": "JSON",
    "turtle": "Turtle",
    "xlsx": "Excel",
    "text": "Text",
}
_FORMATS = {str(name): Format(title, reports.MEDIA_TYPES[name]) for name, title in _TITLES.items()}
_SHOWN = 50

router = APIRouter(tags=["Validation"])


@get(router, "/validate", "Validate the store", *reports.MEDIA_TYPES.values())
def get_report(
    request: Request,
    infer: Annotated[
        bool, Query(description="With `false`, your own shapes see asserted data only.")
    ] = True,
    format: Annotated[
        str | None, Query(description="Overrules `Accept`: json, turtle, xlsx or text.")
    ] = None,
) -> Response:
    """Reports what is wrong with the stored data."""
    store = Service.of(request).local_store
    name = chosen(request, format, _FORMATS)
    if name != "html":
        reports.write(store.validate(infer=infer), name, stream := io.BytesIO())
        response = send_answer(Answer(_FORMATS[name].media_type, stream.getvalue()))
        if name == "xlsx":
            response.headers["Content-Disposition"] = 'attachment; filename="findings.xlsx"'
        return response

    report = store.findings(examples=_SHOWN) if infer else store.validate(infer=False)
    worst_first = sorted(
        report.totals, key=lambda rule: (not rule.is_violation, -report.totals[rule])
    )
    by_rule = {
        rule: [f for f in report.findings if f.rule == rule][:_SHOWN] for rule in worst_first
    }
    contradictions = report.contradictions[:_SHOWN]
    with reading_ledger(request) as reader:
        sides = choices(reader, [f for findings in by_rule.values() for f in findings])
        ends = [(f.focus, f.value) for findings in by_rule.values() for f in findings]
        words = display_names(reader, (ends, contradictions))
    origins = (origin for each in sides.values() for side in each.sides for origin in side.origins)
    parties = {origin.source or origin.file for origin in origins if origin.source or origin.row}
    parties |= {each.name for each in store.sources()}
    return page(
        request,
        "quality.html",
        words,
        report=report,
        by_rule=by_rule,
        contradictions=contradictions,
        choices=sides,
        parties=sorted(filter(None, parties)),
        formats=_FORMATS,
    )
