"""Reads JSON-LD, and says what its rules would drop without a word."""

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
from plantledger.readers.rdf.iris import Mender, base_of
from plantledger.readers.rdf.output import Output, batches

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"')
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
        nquads = list(batches(_mended(parse(lenient=True), document, job)))
    Output(document, job, lambda: _language_tags(whole)).write(nquads)
    job.prefixes |= parser.prefixes


def _mended(quads: ox.QuadParser, document: Document, job: Job) -> Iterator[ox.Quad]:
    mender = Mender()
    unmapped: dict[str, None] = {}

    def checked(term: Any) -> Any:
        if isinstance(term, ox.NamedNode):
            return ox.NamedNode(mender(term.value))
        if isinstance(term, ox.BlankNode):
            return ox.BlankNode(term.value.encode().hex())
        if isinstance(term, ox.Literal) and term.language:
            return term if term.direction else ox.Literal(term.value, language=term.language)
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
    mender.report(job, _locate(document, f"'{next(iter(mender.mended), '')}'"))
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
    """Oxigraph gives no place for a fault of meaning; look for the words that it quotes."""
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
    """The document with each context that it names written in, if the settings allow."""
    from plantledger import outbound

    fetched: dict[str, Any] = {}

    def fetch(url: str, trail: tuple[str, ...]) -> Any:
        if url in trail or len(fetched) >= _MOST_CONTEXTS:
            raise ParseError("the contexts name each other without end", Place(document.name))
        if url not in fetched:
            copy = Document(job.new_file(), url)
            try:
                outbound.fetch(url, job.settings, copy.path)
                _check_depth(copy, job.settings.max_depth)
                fetched[url] = json.loads(copy.text())["@context"]
            except PlantledgerError as error:
                error.place = error.place or _locate(document, f"'{url}' @context")
                raise
            except (ValueError, LookupError, TypeError):
                raise ParseError("this is not a JSON-LD context", Place(url)) from None
        return context(fetched[url], (*trail, url))

    def context(value: Any, trail: tuple[str, ...]) -> Any:
        if isinstance(value, str):
            return fetch(urljoin(trail[-1], value), trail)
        if isinstance(value, list):
            parts = [context(part, trail) for part in value]
            return [each for part in parts for each in (part if isinstance(part, list) else [part])]
        if isinstance(value, dict) and isinstance(value.get("@import"), str):
            imported = context(value["@import"], trail)
            own = {key: inner for key, inner in value.items() if key != "@import"}
            value = imported | own if isinstance(imported, dict) else value
        return walk(value, trail)

    def walk(value: Any, trail: tuple[str, ...]) -> Any:
        if isinstance(value, list):
            return [walk(item, trail) for item in value]
        if not isinstance(value, dict) or "@value" in value:
            return value
        return {k: (context if k == "@context" else walk)(v, trail) for k, v in value.items()}

    try:
        parsed = json.loads(document.text())
    except json.JSONDecodeError as error:
        raise ParseError(error.msg, document.place(error.lineno, error.colno)) from None
    return job.rewritten(document, json.dumps(walk(parsed, (base_of(document, job),))))
