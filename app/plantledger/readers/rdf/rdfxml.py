"""Reads RDF/XML.

Oxigraph takes only the plainest XML, and does not say where it fails. Any other document,
and any that fails, goes through expat first and reaches Oxigraph one tag at a time.
"""

import re
from collections.abc import Iterator
from io import RawIOBase
from itertools import accumulate
from typing import IO, cast

import pyoxigraph as ox

from plantledger.errors import ParseError, Place
from plantledger.readers import xml
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.rdf.iris import Mender, base_of
from plantledger.readers.rdf.output import Output, batches
from plantledger.terms import RDF

# Entities, CDATA, comments or instructions inside text, and line ends that XML normalises.
_NOT_PLAIN = re.compile(
    rb"""<!\[|<!D|<[!?](?<=[^\s>]<.)|="[^"\t\r\n]*+[\t\r\n]|='[^'\t\r\n]*+[\t\r\n]"""
    rb"|\r(?!\s*<[^/])(?<!>\r)|-->(?!\s*<)"
)
_TAG = re.compile(rb"<[^!?/]|</|/>")
_LANGUAGE = re.compile(rb"""xml:lang\s*=\s*["']([\w-]+)""")
_IRI_ATTRIBUTES = {"about", "resource", "datatype", "type"}
_ONCE_UNQUALIFIED = {"about", "resource", "ID", "parseType", "type"}
_ESCAPES = str.maketrans({c: f"&#{ord(c)};" for c in '&<>"\t\r\n'})
_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def read(document: Document, job: Job) -> None:
    if _is_plain(document, job.settings.max_depth):
        try:
            with document.path.open("rb") as stream:
                return _parse(stream, document, job)
        except SyntaxError:
            pass  # The careful way mends the fault, or finds its place.
    plain = _PlainXml(document, job)
    try:
        _parse(cast(IO[bytes], plain), document, job)
    except SyntaxError as error:
        raise ParseError(error.msg, document.place(*plain.position)) from None
    return plain.report()


def _parse(stream: IO[bytes], document: Document, job: Job) -> None:
    parser = ox.parse(stream, ox.RdfFormat.RDF_XML, base_iri=base_of(document, job))
    prefixes: dict[str, str] = {}

    def with_progress() -> Iterator[bytes]:
        for first in parser:
            prefixes.update(parser.prefixes)  # They go out of scope with the root element.
            yield from batches([first])
            for batch in batches(parser):
                job.progress(document, min(stream.tell() / document.size, 1))
                yield batch

    Output(document, job, lambda: _language_tags(document)).write(with_progress())
    job.prefixes |= prefixes


def _language_tags(document: Document) -> list[bytes]:
    """One spelling of each: elements inherit a tag, so its uses cannot be told apart."""
    tags = {tag.lower(): tag for block in document.blocks() for tag in _LANGUAGE.findall(block)}
    return [tag for tag in tags.values() if not tag.islower()]


def _is_plain(document: Document, max_depth: int) -> bool:
    depth = 0
    for block in document.blocks():
        steps = [-1 if b"/" in tag else 1 for tag in _TAG.findall(block)]
        depths = list(accumulate(steps, initial=depth))
        if _NOT_PLAIN.search(block) or max(depths) > max_depth:
            return False
        depth = depths[-1]
    return xml.is_well_formed(document)


class _PlainXml(RawIOBase):
    """A stream of the document as plain XML, which knows where its last tag came from."""

    def __init__(self, document: Document, job: Job) -> None:
        self.document = document
        self.job = job
        self.position = (1, 1)
        self.mender = Mender()
        self.first_mended: Place | None = None
        self.first_unqualified: Place | None = None
        self.rdf_prefixes: list[str] = []
        self.pieces = self._pieces()
        self.pending = memoryview(b"")
        self.sent = 0

    def read(self, size: int = -1) -> bytes:
        pending = self.pending or memoryview(next(self.pieces, "").encode())
        piece, self.pending = bytes(pending[:size]), pending[size:]
        self.sent += len(piece)
        return piece

    def tell(self) -> int:
        return self.sent

    def report(self) -> None:
        if self.first_mended:
            self.mender.report(self.job, self.first_mended)
        if self.first_unqualified:
            message = "attributes such as about and resource lack rdf:, and were read as RDF's"
            self.job.note(self.first_unqualified, message)

    def _pieces(self) -> Iterator[str]:
        text = ""
        literal_depth = 0  # Inside rdf:parseType="Literal", markup is content.
        for event in xml.events(self.document, self.job.settings):
            if isinstance(event, str):
                text += event.translate(_TEXT_ESCAPES)
                continue
            self.position = event.line, event.column
            if isinstance(event, xml.End):
                literal_depth = max(literal_depth - 1, 0)
                yield f"{text}</{event.name}>"
            else:
                attributes = event.attributes if literal_depth else self._mended(event.attributes)
                literal_depth += bool(literal_depth or _holds_literal(attributes))
                written = "".join(f' {k}="{v.translate(_ESCAPES)}"' for k, v in attributes.items())
                yield f"{text}<{event.name}{written}>"
            text = ""

    def _mended(self, attributes: dict[str, str]) -> dict[str, str]:
        self.rdf_prefixes += (
            name[6:] for name, iri in attributes.items() if iri == RDF.iri and name[:6] == "xmlns:"
        )
        mended = {}
        for name, value in attributes.items():
            if name in _ONCE_UNQUALIFIED and self.rdf_prefixes:
                name = f"{self.rdf_prefixes[-1]}:{name}"
                self.first_unqualified = self.first_unqualified or self._place()
            prefix, _, local = name.partition(":")
            is_iri = prefix in self.rdf_prefixes and local in _IRI_ATTRIBUTES
            if self.job.options.repair and (is_iri or prefix == "xmlns" or name == "xml:base"):
                value = self.mender(value)
                if self.mender.mended and not self.first_mended:
                    self.first_mended = self._place()
            mended[name] = value
        return mended

    def _place(self) -> Place:
        return self.document.place(*self.position)


def _holds_literal(attributes: dict[str, str]) -> bool:
    return any(
        name.endswith(":parseType") and value not in ("Resource", "Collection")
        for name, value in attributes.items()
    )
