"""The SPARQL 1.1 Service Description of `/sparql`."""

import pyoxigraph as ox
from fastapi import Request

from plantledger.sparql.results import GRAPH_TYPES, Answer
from plantledger.web.negotiation import negotiate
from plantledger.web.service import Service

_PREFIXES = {
    "sd": "http://www.w3.org/ns/sparql-service-description#",
    "formats": "http://www.w3.org/ns/formats/",
}
_ALWAYS = """
    a sd:Service ; sd:endpoint <> ; sd:supportedLanguage sd:SPARQL10Query, sd:SPARQL11Query ;
    sd:resultFormat formats:SPARQL_Results_JSON, formats:SPARQL_Results_XML,
        formats:SPARQL_Results_CSV, formats:SPARQL_Results_TSV, formats:Turtle, formats:N-Triples,
        formats:RDF_XML, formats:JSON-LD, formats:N-Quads, formats:TriG ;
"""
_WRITING = """
    sd:supportedLanguage sd:SPARQL11Update ;
    sd:inputFormat formats:Turtle, formats:N-Triples, formats:RDF_XML, formats:JSON-LD,
        formats:N-Quads, formats:TriG ;
"""
_INFERRING = """
    sd:feature sd:UnionDefaultGraph ;
    sd:defaultEntailmentRegime <http://www.w3.org/ns/entailment/OWL-RDF-Based> ;
    sd:defaultSupportedEntailmentProfile <http://www.w3.org/ns/owl-profile/RL> ;
"""
_FEDERATING = "sd:feature sd:BasicFederatedQuery ;"


def origin(request: Request) -> str:
    """The service's address as the client knows it. `AccessControl` has checked the host."""
    return f"{request.scope['scheme']}://{request.headers.get('host', 'localhost')}"


def endpoint(request: Request) -> str:
    return f"{origin(request)}/sparql"


def describe(request: Request, *format_names: str) -> Answer:
    service = Service.of(request)
    settings = service.store.settings
    parts = {
        _ALWAYS: True,
        _WRITING: not service.access.read_only,
        _INFERRING: not settings.plain,
        _FEDERATING: bool(settings.outbound_hosts),
    }
    prologue = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in _PREFIXES.items())
    turtle = f"{prologue} <> {''.join(part for part, holds in parts.items() if holds)} ."
    media_type = negotiate(request.headers.get("accept"), GRAPH_TYPES, *format_names)
    triples = ox.parse(turtle, ox.RdfFormat.TURTLE, base_iri=endpoint(request), lenient=True)
    syntax = ox.RdfFormat.from_media_type(media_type)
    return Answer(media_type, ox.serialize(triples, format=syntax, prefixes=_PREFIXES) or b"")
