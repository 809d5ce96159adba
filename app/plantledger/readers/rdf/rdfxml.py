"""Reads RDF/XML.

Oxigraph takes only the plainest XML, and does not say where it fails. Any other document,
and any that fails, goes through expat first and reaches Oxigraph one tag at a time.
"""

import re
from collections.abc import Iterator
from io import RawIOBase
from itertools import accumulate
from typing import IO, cast
from xml.etree import ElementTree

import pyoxigraph as ox

from plantledger.errors import ParseError, Place, UnsupportedFormatError
from plantledger.rdf.terms import RDF
from plantledger.readers import formats, xml
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.rdf import language_tags
from plantledger.readers.rdf.iris import IriRepairer, base_of
from plantledger.readers.rdf.output import Output, batches

# Entities, CDATA, XML literals, comments inside text, and white space that XML normalises.
_NOT_PLAIN = re.compile(
    rb"""<!\[|<!D|<[!?](?<=[^\s>]<.)|="[^"\t\r\n]*+[\t\r\n]|='[^'\t\r\n]*+[\t\r\n]"""
    rb"|\r(?!\s*<[^/])(?<!>\r)|-->(?!\s*<)|parseType\s*=\s*.(?!Resource|Collection)"
)
_TAG = re.compile(rb"<[^!?/]|</|/>")
_LANGUAGE = re.compile(rb"""xml:lang\s*=\s*["']([\w-]+)""")
_IRI_ATTRIBUTES = {"about", "resource", "datatype", "type"}
_ONCE_UNQUALIFIED = {"about", "resource", "ID", "parseType", "type"}
_ESCAPES = str.maketrans({c: f"&#{ord(c)};" for c in '&<>"\t\r\n'})
_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})


def read(document: Document, job: Job) -> None:
    is_declared = job.options.format or formats.declared(document) == "xml"
    if not is_declared and not any(b"22-rdf-syntax-ns" in block for block in document.blocks()):
        _refuse_other_xml(document, job)
    if _is_plain(document, job.settings.max_depth):
        try:
            with document.path.open("rb") as stream:
                return _parse(stream, document, job)
        except SyntaxError:
            pass  # The pass through expat repairs the error, or locates it.
    plain = _PlainXml(document, job)
    try:
        _parse(cast(IO[bytes], plain), document, job)
    except SyntaxError as error:
        message = f"the empty text{error.msg}" if error.msg.startswith(" is ") else error.msg
        raise ParseError(message, document.place(*plain.position)) from None
    return plain.report()


def _refuse_other_xml(document: Document, job: Job) -> None:
    """RDF/XML all but always names RDF's namespace. Other XML would be misread as RDF."""
    root = next(e for e in xml.events(document, job.settings) if isinstance(e, xml.StartTag))
    if not root.name.endswith("RDF"):
        raise UnsupportedFormatError(
            f"XML with the root <{root.name}> is neither RDF/XML nor Proteus XML",
            document.place(root.line, root.column),
        )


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
    """One written form of each tag. Elements inherit tags, so uses cannot be told apart."""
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
        self.repairer = IriRepairer()
        self.first_repaired: Place | None = None
        self.first_unqualified: Place | None = None
        self.scopes: list[dict[str, str]] = [{}]  # The namespaces of each open element.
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
        if self.first_repaired:
            self.repairer.report(self.job, self.first_repaired)
        if self.first_unqualified:
            message = "attributes such as about and resource lack rdf:, and were read as RDF's"
            self.job.note(self.first_unqualified, message)

    def _pieces(self) -> Iterator[str]:
        text = ""
        events = xml.events(self.document, self.job.settings)
        for event in events:
            if isinstance(event, str):
                text += event.translate(_TEXT_ESCAPES)
                continue
            self.position = event.line, event.column
            if isinstance(event, xml.EndTag):
                self.scopes.pop()
                yield f"{text}</{event.name}>"
            else:
                yield text + self._opening(event, events)
            text = ""

    def _opening(self, start: xml.StartTag, events: Iterator[xml.Event]) -> str:
        declared = {k: v for k, v in start.attributes.items() if k.partition(":")[0] == "xmlns"}
        self.scopes.append(self.scopes[-1] | declared if declared else self.scopes[-1])
        attributes = dict(self._repaired(*each) for each in start.attributes.items())
        parse_type = next((k for k in attributes if self._rdf_name(k) == "parseType"), None)
        if parse_type is None or attributes[parse_type] in ("Resource", "Collection"):
            return _tag(start.name, attributes)
        del attributes[parse_type]
        for name in attributes:
            if not name.startswith("xml") and self._rdf_name(name) != "ID":
                raise ParseError(f"an XML literal cannot have the attribute {name}", self._place())
        # Oxigraph would copy every namespace in scope into an XML literal.
        attributes[parse_type.replace(":parseType", ":datatype")] = f"{RDF.iri}XMLLiteral"
        content = self._canonical(events, self.scopes.pop())
        return f"{_tag(start.name, attributes)}{content.translate(_TEXT_ESCAPES)}</{start.name}>"

    def _canonical(self, events: Iterator[xml.Event], scope: dict[str, str]) -> str:
        """The content of the open element, as exclusive canonical XML."""
        markup, depth = "", 1
        for event in events:
            if isinstance(event, str):
                markup += event.translate(_TEXT_ESCAPES)
            elif isinstance(event, xml.StartTag):
                markup, depth = markup + _tag(event.name, event.attributes), depth + 1
            elif depth := depth - 1:
                markup += f"</{event.name}>"
            else:
                break
        wrapped = _tag("_w:w", scope | {"xmlns:_w": "urn:w"}) + markup + "</_w:w>"
        return ElementTree.canonicalize(wrapped).partition(">")[2].removesuffix("</_w:w>")

    def _rdf_name(self, attribute: str) -> str | None:
        prefix, _, local = attribute.partition(":")
        return local if self.scopes[-1].get(f"xmlns:{prefix}") == RDF.iri else None

    def _repaired(self, name: str, value: str) -> tuple[str, str]:
        if name in _ONCE_UNQUALIFIED:
            prefixes = [k[6:] for k, iri in self.scopes[-1].items() if iri == RDF.iri and k[6:]]
            name = f"{prefixes[0]}:{name}" if prefixes else name
            self.first_unqualified = self.first_unqualified or self._place()
        if name == "xml:lang":
            return name, language_tags.stand_in(value)
        is_iri = self._rdf_name(name) in _IRI_ATTRIBUTES or name.startswith(("xmlns", "xml:base"))
        if is_iri and self.job.options.repair:
            value = self.repairer(value)
            if self.repairer.repaired and not self.first_repaired:
                self.first_repaired = self._place()
        return name, value

    def _place(self) -> Place:
        return self.document.place(*self.position)


def _tag(name: str, attributes: dict[str, str]) -> str:
    written = "".join(f' {key}="{value.translate(_ESCAPES)}"' for key, value in attributes.items())
    return f"<{name}{written}>"
