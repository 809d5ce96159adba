"""`/state` and `/timeline`: what held for a thing at a time, and over its life."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from plantledger.browse import LedgerReader
from plantledger.browse.text.display_names import display_names
from plantledger.browse.thing.resource import Resource
from plantledger.plant import lifecycle
from plantledger.plant.lifecycle import State, Timeline, outline
from plantledger.rdf.terms import OMPEK, Term, lexical
from plantledger.web.pages import spacetime
from plantledger.web.pages.parameters import thing_named
from plantledger.web.pages.rendering import data, get, page, reading_ledger, wants_html

_TEMPORAL = {OMPEK.temporal_whole_part, OMPEK.beginning, OMPEK.ending}

Iri = Annotated[str, Query(description="An IRI or a prefixed name.", examples=["dm:Thing"])]
On = Annotated[
    str | None,
    Query(description="A day, or a date and time; the present if unset.", examples=["2021-03-04"]),
]

router = APIRouter(tags=["Life cycle"])


@get(router, "/state", "What held for a thing at a time")
def get_state(request: Request, iri: Iri, on: On = None) -> Response:
    """Gives what was installed, and the thing's classes, properties, parts and connections then."""
    thing = thing_named(request, iri)
    with reading_ledger(request) as reader:
        state = lifecycle.state(reader.graph.db, thing, on)
        if not wants_html(request):
            return data(lifecycle.as_json(state))
        return _page(request, reader, state, reader.cached(_timeline, thing), state.on)


@get(router, "/timeline", "A thing's whole life")
def get_timeline(request: Request, iri: Iri) -> Response:
    """Gives the thing's installations, temporal parts and events, in the order of time."""
    thing = thing_named(request, iri)
    with reading_ledger(request) as reader:
        life = lifecycle.timeline(reader.graph.db, thing)
        if not wants_html(request):
            return data(lifecycle.as_json(life))
        return _page(request, reader, life, life)


def map_of(reader: LedgerReader, thing: Resource) -> spacetime.Map | None:
    """The space-time map on a thing's page. No query is run unless the thing has a history."""
    groups = (g for g in thing.groups if not g.incoming or g.predicate == OMPEK.temporal_whole_part)
    if _TEMPORAL.isdisjoint(group.predicate for group in groups):
        return None
    return spacetime.drawn(reader.cached(_timeline, thing.term))


def _timeline(reader: LedgerReader, thing: Term) -> Timeline[Term]:
    return lifecycle.timeline(reader.graph.db, thing, brief=True)


def _page(
    request: Request,
    reader: LedgerReader,
    answer: State[Term] | Timeline[Term],
    life: Timeline[Term],
    on: Term | None = None,
) -> Response:
    drawing = spacetime.drawn(life, on)
    return page(
        request,
        "lifecycle.html",
        display_names(reader, (answer, drawing)),
        heading=outline.heading(answer),
        sections=outline.sections(answer),
        spacetime=drawing,
        day=lexical(on)[:10] if on else None,
    )
