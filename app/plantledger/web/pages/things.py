"""`/resource` and `/search`: one thing as a page or as linked data, and the way to find it."""

from typing import Annotated
from urllib.parse import unquote, urlsplit

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, ConfigDict, Field

from plantledger.browse import LedgerReader, Reader
from plantledger.browse.listings.search import search, similar
from plantledger.browse.listings.settling import choices
from plantledger.browse.taxonomy import without_aliases
from plantledger.browse.text.display_names import display_names
from plantledger.browse.text.iris import local_name
from plantledger.browse.thing.facts import page_of_facts
from plantledger.browse.thing.resource import description, resource
from plantledger.browse.thing.statements import current_name, statements
from plantledger.browse.thing.vocabulary import definitions, terms_at
from plantledger.errors import NotFoundError
from plantledger.findings import Report
from plantledger.rdf.terms import Term
from plantledger.relational.synonyms import dm_term
from plantledger.web.answers import send_answer
from plantledger.web.pages import diagrams, json_views, lifecycle
from plantledger.web.pages.parameters import PageNumber, thing_named
from plantledger.web.pages.rendering import AS_JSON, chosen, data, get, page, reading, wants_html
from plantledger.web.pages.urls import Urls, bare
from plantledger.web.service import Service

_FORMATS = {**json_views.RDF_FORMATS, **AS_JSON}
_FINDINGS_A_RULE = 10

router = APIRouter(tags=["Browsing"])


class _Viewing(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    infer: bool = True
    """With `false`, leave inferred facts out."""
    format: str | None = None
    """Overrules `Accept`: turtle, jsonld, xml, nt, json or html."""
    property: str | None = None
    """For HTML and JSON: list only the facts with this predicate, a page at a time."""
    incoming: bool = False
    """With `property`: the facts that point to the thing."""
    page: PageNumber = 1


class _Naming(_Viewing):
    iri: str = Field(examples=["dm:Thing"])
    """An IRI, a prefixed name, or the label of a stored blank node."""


@get(router, "/resource", "Describe a thing", *(format.media_type for format in _FORMATS.values()))
def get_resource(request: Request, asked: Annotated[_Naming, Query()]) -> Response:
    """Gives what holds of a thing, and what is asserted to point at it."""
    return _show(request, thing_named(request, asked.iri), asked)


def under_base(request: Request, asked: Annotated[_Viewing, Query()]) -> Response:
    """A thing at its own address, which a client may have had to percent-encode."""
    base = urlsplit(Service.of(request).store.settings.base or "")
    iri = f"{base.scheme}://{base.netloc}{request.scope['raw_path'].decode('latin-1')}"
    with reading(request) as reader:
        thing = f"<{iri}>"
        if not (reader.is_known(thing) or terms_at(reader, thing)):
            thing = f"<{unquote(iri)}>"
    return _show(request, thing, asked)


@get(router, "/search", "Find things by name")
def get_search(
    request: Request,
    q: Annotated[str, Query(max_length=2000, description="The words to look for.")] = "",
    limit: Annotated[int, Query(ge=1, le=200, description="How many results a page has.")] = 20,
    number: Annotated[PageNumber, Query(alias="page")] = 1,
) -> Response:
    """Looks through labels, identifiers, synonyms and definitions. The best match comes first."""
    with reading(request) as reader:
        found = search(reader, q, limit + 1, (number - 1) * limit)
        hits, more = found[:limit], len(found) > limit
        distinct = without_aliases(reader, [hit.term for hit in hits])
        hits = [hit for hit in hits if hit.term in distinct]
        words = display_names(reader, hits)
    if wants_html(request):
        return page(request, "search.html", words, q=q, hits=hits, page=number, more=more)
    return data(
        {"results": [json_views.hit(hit, words, Urls(request)) for hit in hits], "more": more}
    )


def _show(request: Request, thing: Term, asked: _Viewing) -> Response:
    format = chosen(request, asked.format, _FORMATS)
    with reading(request) as reader:
        if isinstance(reader, LedgerReader) and (new := current_name(reader, thing)) != thing:
            address = Urls(request).to("/resource", **{**request.query_params, "iri": bare(new)})
            return RedirectResponse(address)  # Not for good, since a merge can be reverted.
        terms = terms_at(reader, thing)
        if not (terms or reader.is_known(thing)):
            return _unknown(request, reader, thing, format)
        if format in json_views.RDF_FORMATS:
            triples = description(reader, thing, asked.infer)
            if terms:
                triples += sorted(definitions(reader, thing, terms, asked.infer) - {*triples})
            response = send_answer(json_views.rdf(triples, format, reader.prefixes))
        elif asked.property:
            predicate = thing_named(request, asked.property)
            response = _facts(request, reader, dm_term(thing), predicate, asked, format)
        else:
            response = _whole(request, reader, dm_term(thing), terms, asked.infer, format)
    urls = Urls(request)
    response.headers["Link"] = ", ".join(
        f'<{urls.resource(thing, format=name)}>; rel="alternate"; type="{media_type}"'
        for name, media_type in (
            ("html", "text/html"),
            *((n, f.media_type) for n, f in _FORMATS.items()),
        )
        if name != format
    )
    return response


def _whole(
    request: Request, reader: Reader, term: Term, terms: list[Term], infer: bool, format: str
) -> Response:
    """`terms` are those of the hash vocabulary that has this address."""
    thing, terms = resource(reader, term, infer), reader.sorted(terms)
    if format == "json":
        words = display_names(reader, (thing, terms))
        listed = {"terms": [json_views.named(each, words) for each in terms]} if terms else {}
        return data(json_views.resource(thing, words) | listed)
    report, life, said, sides = Report(), None, {}, {}
    if isinstance(reader, LedgerReader):
        report = Service.of(request).local_store.findings(term, _FINDINGS_A_RULE)
        life = lifecycle.map_of(reader, thing)
        said, sides = statements(reader, term), choices(reader, report.findings)
    values = [finding.value for finding in report.findings]
    words = display_names(reader, (thing, terms, values, report.contradictions, life, said))
    return page(
        request,
        "resource.html",
        words,
        thing=thing,
        terms=terms,
        infer=infer,
        report=report,
        formats=_FORMATS,
        statements=said,
        choices=sides,
        spacetime=life,
        neighbourhood=diagrams.neighbourhood(thing, words),
        hierarchy=diagrams.hierarchy(thing, words),
    )


def _facts(
    request: Request, reader: Reader, thing: Term, predicate: Term, asked: _Viewing, format: str
) -> Response:
    options = {"incoming": asked.incoming, "infer": asked.infer}
    facts = page_of_facts(reader, thing, predicate, number=asked.page, **options)
    words = display_names(reader, (thing, predicate, facts))
    if format == "json":
        return data(
            {"total": facts.total, "facts": [json_views.fact(f, words) for f in facts.items]}
        )
    return page(
        request, "facts.html", words, thing=thing, predicate=predicate, page=facts, **options
    )


def _unknown(request: Request, reader: Reader, thing: Term, format: str) -> Response:
    hits = similar(reader, local_name(thing), 8)
    if format == "html":
        words = display_names(reader, hits)
        return page(request, "search.html", words, 404, missing=bare(thing), hits=hits, page=1)
    hint = f"did you mean {hits[0].term}?" if hits else None
    raise NotFoundError(f"nothing is known about {thing}", hint=hint)
