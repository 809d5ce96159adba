"""Writes results as XML. Oxigraph writes what XML cannot hold regardless, so we check its text."""

import html
import re
from collections.abc import Iterable, Iterator
from typing import IO, cast

import pyoxigraph as ox

from plantledger.errors import UnsupportedFormatError
from plantledger.rdf import terms
from plantledger.rdf.terms import Term

# All bytes but those of control characters, and the first of U+FFFE and U+FFFF.
_ORDINARY = bytes({*b"\t\n", *range(0x20, 0x100)} - {0xEF})
_UNFIT_TEXT = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")
# How Oxigraph names an element after an IRI that ends in no XML name, or is in XML's own namespace.
_UNFIT_NAME = re.compile(rb'<oxprefix: xmlns:oxprefix="([^"]*)"|<xmlns:([^\s/>]*)')
_XMLNS = b"http://www.w3.org/2000/xmlns/"
# A subject's element is named after its class, which may as well be an attribute.
_UNNAMED_CLASS = {
    b"\n\t<oxprefix: xmlns:oxprefix=": b"\n\t<rdf:Description rdf:type=",
    b"\n\t</oxprefix:>": b"\n\t</rdf:Description>",
}


class UnfitForXmlError(UnsupportedFormatError):
    @classmethod
    def of(cls, role: str, term: Term) -> "UnfitForXmlError":
        return cls(f"XML cannot hold the {role} {term[:200]}", hint="ask for another format")


def write_solutions(results: ox.QuerySolutions | ox.QueryBoolean, output: IO[bytes]) -> None:
    results.serialize(cast(IO[bytes], _Checked(output)), ox.QueryResultsFormat.XML)


def write_triples(triples: Iterable[ox.Triple] | Iterable[ox.Quad], output: IO[bytes]) -> None:
    last: ox.Triple | ox.Quad | None = None

    def noting() -> Iterator[ox.Triple]:
        nonlocal last
        for last in triples:
            yield cast(ox.Triple, last)

    try:
        ox.serialize(noting(), cast(IO[bytes], _Checked(output)), ox.RdfFormat.RDF_XML)
    except OSError as error:
        if last and "reserved syntax term" in str(error):
            raise UnfitForXmlError.of("predicate", str(last.predicate)) from None
        raise


class _Checked:
    """Passes text on up to the end of a tag, so that each literal and tag is seen whole."""

    def __init__(self, output: IO[bytes]) -> None:
        self._output = output
        self._held: list[bytes] = []

    def write(self, data: bytes) -> int:
        if end := data.rfind(b">") + 1:
            self._output.write(_fitted(b"".join([*self._held, data[:end]])))
            self._held.clear()
        self._held.append(data[end:])
        return len(data)

    def flush(self) -> None:
        self._output.flush()


def _fitted(xml: bytes) -> bytes:
    if xml.translate(None, _ORDINARY):
        if unfit := _UNFIT_TEXT.search(xml):
            text = xml[xml.rfind(b">", 0, unfit.start()) + 1 : xml.find(b"<", unfit.start())]
            raise UnfitForXmlError.of("literal", terms.literal(html.unescape(text.decode())))
        xml = xml.replace(b"\r", b"&#13;")  # A parser would read it as a line feed.
    if b"oxprefix:" in xml or b"<xmlns:" in xml:
        for written, mended in _UNNAMED_CLASS.items():
            xml = xml.replace(written, mended)
        if unfit := _UNFIT_NAME.search(xml):
            iri = html.unescape((unfit[1] or _XMLNS + unfit[2]).decode())
            raise UnfitForXmlError.of("predicate", f"<{iri}>")
    return xml
