"""Tells a document's format by its content, and by its name where that leaves a choice."""

import re
from dataclasses import dataclass

from plantledger.errors import UnsupportedFormatError
from plantledger.readers.document import Document


@dataclass(frozen=True)
class FileFormat:
    name: str
    title: str
    extensions: tuple[str, ...]
    media_types: tuple[str, ...] = ()


FORMATS = (
    FileFormat(
        "turtle", "Turtle", ("ttl", "n3"), ("text/turtle", "application/x-turtle", "text/n3")
    ),
    FileFormat("trig", "TriG", (), ("application/trig", "application/x-trig")),
    FileFormat("nt", "N-Triples", ("ntriples", "n-triples"), ("application/n-triples",)),
    FileFormat("nq", "N-Quads", ("nquads", "n-quads"), ("application/n-quads", "text/x-nquads")),
    FileFormat("xml", "RDF/XML", ("rdf", "owl", "rdfs", "rdfxml"), ("application/rdf+xml",)),
    FileFormat("jsonld", "JSON-LD", ("json-ld", "json"), ("application/ld+json",)),
    FileFormat("rule", "SPARQL CONSTRUCT", ("rq", "sparql"), ("application/sparql-query",)),
    FileFormat("csv", "CSV", ("tsv",), ("text/csv", "text/tab-separated-values")),
    FileFormat("xlsx", "a workbook", ("xlsm", "xlsb", "xls", "ods")),
    FileFormat("mapping", "a TOML mapping", ("toml",), ("application/toml",)),
    FileFormat("dexpi", "Proteus XML", ("proteus",)),
    FileFormat(
        "step", "STEP", ("stp", "p21", "ifc"), ("model/step", "application/step", "application/p21")
    ),
    FileFormat("express", "EXPRESS", ("exp",)),
)
TITLES = {format.name: format.title for format in FORMATS}

_TURTLE_FAMILY = ("turtle", "trig", "nq", "nt")
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_COMMENTS = r"(?>(?:\s|#[^\r\n]*+)*)"
_XML = re.compile(
    r"""\s*<(?:\?xml|!--|!DOCTYPE|PlantModel>|[\w.:-]+\s+[\w.:-]+\s*=\s*["'])"""
    r"|\s*<([\w-]+)>.*</\1>\s*$",
    re.DOTALL,
)
_PLANT_MODEL = re.compile(
    r"(?>(?:\s|<\?.*?\?>|<!--.*?-->|<![^-][^<]*)*)<(?:\w+:)?PlantModel\b", re.DOTALL
)
_STEP = re.compile(r"(?>(?:\s|/\*.*?\*/)*)ISO-10303-21\s*;", re.DOTALL | re.I)
_JSON = re.compile(r'[\s\[]*+\{\s*(?:"|\}\s*\]?\s*$)|\s*\[\s*\]\s*$')
_PROLOGUE = rf"(?>(?:{_COMMENTS}(?:PREFIX\s+[^\s:]*:|BASE)\s*<[^>]*>)*){_COMMENTS}"
_QUERY = re.compile(rf"{_PROLOGUE}(CONSTRUCT|SELECT|ASK|DESCRIBE|INSERT|DELETE)[\s{{*]", re.I)
_MAPPING = re.compile(rf"{_COMMENTS}(?:\[(?:columns|classes|properties)[\].]|(?:ignore|sheets) *=)")
_TURTLE = re.compile(
    rf"{_COMMENTS}(?:$|@prefix|@base|(?i:PREFIX\s+[^\s:]*:|BASE\s*<|GRAPH\s*<)|[<\[({{]|[\w-]*:\w)"
)


def named(name: str) -> str:
    """The format that a user means by a name, an extension or a media type."""
    if found := _lookup(name.lower().lstrip(".")):
        return found
    raise UnsupportedFormatError(
        f"the format {name!r} is unknown", hint=f"the formats are {', '.join(TITLES)}"
    )


def declared(document: Document) -> str | None:
    """The format that the media type or the extension claims."""
    media_type = (document.media_type or "").partition(";")[0].strip().lower()
    extension = document.file_name.suffix.lower()[1:]
    return _lookup(media_type) or (None if extension == "xml" else _lookup(extension))


def is_workbook(document: Document) -> bool:
    """Archives have been unpacked before this, so a zip file is an office document."""
    is_other = document.file_name.suffix.lower()[1:4] in ("doc", "ppt", "odt", "vsd", "msg")
    return document.head().startswith(_WORKBOOK) and not is_other


def candidates(document: Document) -> list[str]:
    """The formats to try in turn on a text document, likeliest first."""
    head = document.head().decode(errors="ignore")
    claim = declared(document)
    if _XML.match(head):
        return ["dexpi" if _PLANT_MODEL.match(head) else "xml"]
    if _JSON.match(head):
        return ["jsonld"]
    if query := _QUERY.match(head):
        return ["rule"] if query[1].upper() == "CONSTRUCT" else ["csv"]
    if _STEP.match(head) or claim in ("step", "express"):
        return ["express" if claim == "express" and not _STEP.match(head) else "step"]
    if _MAPPING.match(head) or claim == "mapping":
        return ["mapping"]
    if claim in _TURTLE_FAMILY or _TURTLE.match(head):
        first = [claim] if claim in (*_TURTLE_FAMILY, "csv") else []
        return list(dict.fromkeys([*first, "turtle", "trig", "nq", "csv"]))
    return ["csv", claim] if claim in ("xml", "jsonld") else ["csv"]


def _lookup(word: str) -> str | None:
    return next((f.name for f in FORMATS if word in (f.name, *f.extensions, *f.media_types)), None)
