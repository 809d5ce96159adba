"""Reads JSON-LD, and reports the data that JSON-LD processing drops silently."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any
from urllib.parse import urljoin

import pyoxigraph as ox

from plantledger.errors import ParseError, Place, PlantledgerError, TooDeepError
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.rdf import language_tags
from plantledger.readers.rdf.iris import IriRepairer, base_of
from plantledger.readers.rdf.output import Output, batches

_STRING = re.compile(r'"(?>(?:[^"\\]++|\\.)*)"')
_BRACKET = re.compile(rf"{_STRING.pattern}|([\[\]{{}}])")
_STEPS = {"": 0, "[": 1, "{": 1, "]": -1, "}": -1}
_LANGUAGE = re.compile(r'"([a-zA-Z]{2,3}(?:-[a-zA-Z0-9]{1,8})*)"')
_SCHEME = re.compile(r"\s*[a-zA-Z][a-zA-Z0-9+.-]*:")
_MOST_CONTEXTS = 32


def read(document: Document, job: Job) -> None:
    _check_depth(document, job.settings.max_depth)
    try:
        try:
            _parse(document, document, job)
        except SyntaxError as error:
            if "remote contexts" not in error.msg:
                raise
            _parse(_with_contexts(document, job), document, job)
    except SyntaxError as error:
        message = re.sub(r"^Parser error [^:]*: ", "", error.msg)
        place = document.place(error.lineno, error.offset) if error.lineno else None
        raise ParseError(message, place or _locate(document, message)) from None


def _parse(whole: Document, document: Document, job: Job) -> None:
    def parse(lenient: bool) -> ox.QuadParser:
        base = base_of(document, job)
        return ox.parse(
            path=whole.path, format=ox.RdfFormat.JSON_LD, base_iri=base, lenient=lenient
        )

    job.progress(document, None)
    parser = parse(lenient=False)
    nquads = list(batches(parser))
    kept = sum(batch.count(b"\n") for batch in nquads)
    # Only a lenient parser passes on statements with a bad IRI or an unmapped key.
    if job.options.repair and sum(map(bool, parse(lenient=True))) > kept:
        nquads = list(batches(_repaired(parse(lenient=True), document, job)))
    Output(document, job, lambda: _language_tags(whole)).write(nquads)
    job.prefixes |= parser.prefixes


def _repaired(quads: ox.QuadParser, document: Document, job: Job) -> Iterator[ox.Quad]:
    repairer = IriRepairer()
    unmapped: dict[str, None] = {}

    def checked(term: Any) -> Any:
        if isinstance(term, ox.NamedNode):
            return ox.NamedNode(repairer(term.value))
        if isinstance(term, ox.BlankNode):
            return ox.BlankNode(term.value.encode().hex())
        if isinstance(term, ox.Literal) and term.language:
            tag = language_tags.stand_in(term.language)
            return term if term.direction else ox.Literal(term.value, language=tag)
        if isinstance(term, ox.Literal):
            return ox.Literal(term.value, datatype=checked(term.datatype))
        return term

    for quad in quads:
        if not _SCHEME.match(quad.predicate.value):
            unmapped[quad.predicate.value] = None
            continue
        try:
            yield ox.Quad(*map(checked, quad))
        except ValueError as error:
            place = _locate(document, f"'{quad.predicate.value}'")
            raise ParseError(f"{error}, in {quad}", place) from None
    repairer.report(job, _locate(document, f"'{next(iter(repairer.repaired), '')}'"))
    if unmapped:
        keys = ", ".join(f"'{key}'" for key in list(unmapped)[:10])
        job.note(_locate(document, keys), f"left out keys that the @context does not map: {keys}")


def _language_tags(document: Document) -> list[bytes]:
    text = document.text()
    # A tag is the value of @language, or else a key of a language map.
    keys = re.findall(rf"{_LANGUAGE.pattern}\s*:", text)
    values = re.findall(rf'language"\s*:\s*{_LANGUAGE.pattern}', text)
    tags = {tag.lower(): tag for tag in keys + values}
    return [tag.encode() for tag in tags.values() if not tag.islower()]


def _locate(document: Document, message: str) -> Place:
    """Oxigraph gives no position for an error in valid JSON, so look for the words it quotes."""
    text = document.text()
    words = re.findall(r"'([^']+)'", message) + re.findall(r"@\w+", message)
    # A keyword that "must be a string" is at fault only where it is not one.
    rest = r'\s*:\s*[^"\s]' if "string" in message else ""
    for word in words:
        quoted = re.escape(json.dumps(word, ensure_ascii=False))
        if match := re.search(quoted + rest, text) or re.search(quoted, text):
            return document.place_after(text[: match.start()])
    return document.place(1, 1)


def _check_depth(document: Document, limit: int) -> None:
    text = document.text()
    if max(accumulate(map(_STEPS.__getitem__, _BRACKET.findall(text))), default=0) <= limit:
        return
    depth = 0
    for match in _BRACKET.finditer(text):
        if (depth := depth + _STEPS[match[1] or ""]) > limit:
            place = document.place_after(text[: match.start()])
            raise TooDeepError(f"the JSON is nested over {limit} deep", "max_depth", place)


def _with_contexts(document: Document, job: Job) -> Document:
    """The document with its remote contexts inlined, if the settings allow."""
    try:
        parsed = json.loads(document.text())
    except json.JSONDecodeError as error:
        raise ParseError(error.msg, document.place(error.lineno, error.colno)) from None
    inlined = _Contexts(document, job).within(parsed, (base_of(document, job),))
    return job.rewritten(document, json.dumps(inlined))


class _Contexts:
    """`trail` is the address of the document, then those of the contexts that led here."""

    def __init__(self, document: Document, job: Job) -> None:
        self.document = document
        self.job = job
        self.fetched: dict[str, Any] = {}

    def within(self, value: Any, trail: tuple[str, ...]) -> Any:
        if isinstance(value, list):
            return [self.within(item, trail) for item in value]
        if not isinstance(value, dict) or "@value" in value:
            return value
        return {
            key: self._context(inner, trail) if key == "@context" else self.within(inner, trail)
            for key, inner in value.items()
        }

    def _context(self, value: Any, trail: tuple[str, ...]) -> Any:
        if isinstance(value, str):
            return self._fetch(urljoin(trail[-1], value), trail)
        if isinstance(value, list):
            parts = [self._context(part, trail) for part in value]
            return [each for part in parts for each in (part if isinstance(part, list) else [part])]
        if isinstance(value, dict) and isinstance(value.get("@import"), str):
            imported = self._context(value["@import"], trail)
            own = {key: inner for key, inner in value.items() if key != "@import"}
            value = imported | own if isinstance(imported, dict) else value
        return self.within(value, trail)

    def _fetch(self, url: str, trail: tuple[str, ...]) -> Any:
        from plantledger import outbound

        if url in self.fetched:
            return self.fetched[url]
        if url in trail[1:] or len(self.fetched) + len(trail) > _MOST_CONTEXTS:
            raise ParseError("the contexts name each other without end", Place(self.document.name))
        copy = Document(self.job.new_file(), url)
        try:
            outbound.fetch(url, self.job.settings, copy.path)
            _check_depth(copy, self.job.settings.max_depth)
            context = json.loads(copy.text())["@context"]
        except PlantledgerError as error:
            error.place = error.place or _locate(self.document, f"'{url}' @context")
            raise
        except (ValueError, LookupError, TypeError):
            raise ParseError("this is not a JSON-LD context", Place(url)) from None
        self.fetched[url] = self._context(context, (*trail, url))
        return self.fetched[url]
