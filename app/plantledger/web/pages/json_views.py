"""What a page shows, as data. In JSON an IRI is bare, and any other term is as in N-Triples."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import pyoxigraph as ox

from plantledger.browse.listings.search import Hit
from plantledger.browse.text.display_names import DisplayNames
from plantledger.browse.thing.facts import Fact
from plantledger.browse.thing.resource import Resource
from plantledger.rdf.terms import Term, Triple
from plantledger.sparql.results import Answer, xml_output
from plantledger.web.pages.rendering import Format
from plantledger.web.pages.urls import Urls, bare

RDF_FORMATS = {
    "turtle": Format("Turtle", "text/turtle"),
    "jsonld": Format("JSON-LD", "application/ld+json"),
    "xml": Format("RDF/XML", "application/rdf+xml"),
    "nt": Format("N-Triples", "application/n-triples"),
}


def rdf(triples: Sequence[Triple], format: str, prefixes: Mapping[str, str]) -> Answer:
    media_type = RDF_FORMATS[format].media_type
    lines = "".join(f"{s} {p} {o} .\n" for s, p, o in triples)
    if format == "nt":
        return Answer(media_type, lines.encode())
    used = {name: iri for name, iri in prefixes.items() if f"<{iri}" in lines}
    parsed = ox.parse(lines, ox.RdfFormat.N_TRIPLES, lenient=True)
    if format == "xml":
        xml_output.write_triples(parsed, output := io.BytesIO())
        return Answer(media_type, output.getvalue())
    syntax = ox.RdfFormat.from_media_type(media_type)
    body = ox.serialize(parsed, format=syntax, prefixes=used if format == "turtle" else None) or b""
    return Answer(media_type, body)


def named(term: Term, words: DisplayNames) -> dict[str, Any]:
    return {"iri": bare(term), "label": words.name(term), "summary": words.summaries.get(term)}


def hit(found: Hit, words: DisplayNames, urls: Urls) -> dict[str, Any]:
    return {
        **named(found.term, words),
        "alias": found.alias,
        "type": found.type and bare(found.type),
        "type_label": found.type and words.name(found.type),
        "url": urls.resource(found.term),
    }


def fact(stated: Fact, words: DisplayNames) -> dict[str, Any]:
    other = stated.other
    return {"value": bare(other), "label": words.labels.get(other), "inferred": stated.inferred}


def resource(thing: Resource, words: DisplayNames) -> dict[str, Any]:
    return {
        **named(thing.term, words),
        "aliases": thing.aliases,
        "types": [bare(type_) for type_ in thing.types],
        "properties": [
            {
                "property": bare(group.predicate),
                "incoming": group.incoming,
                "total": group.total,
                "facts": [fact(each, words) for each in group.facts],
            }
            for group in thing.groups
        ],
        "commits": sorted({change.commit for change in thing.changes}),
    }
