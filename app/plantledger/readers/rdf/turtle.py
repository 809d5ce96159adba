"""Reads Turtle, TriG, N-Triples and N-Quads."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

import pyoxigraph as ox

from plantledger.errors import ParseError, TooDeepError
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.rdf import language_tags, parallel
from plantledger.readers.rdf.iris import IriRepairer, base_of
from plantledger.readers.rdf.output import Output, batches

SYNTAXES = {
    "turtle": ox.RdfFormat.TURTLE,
    "trig": ox.RdfFormat.TRIG,
    "nt": ox.RdfFormat.N_TRIPLES,
    "nq": ox.RdfFormat.N_QUADS,
}

# The tokens inside which punctuation means nothing.
_STRING = "|".join(
    [rf"{q * 3}(?>(?:[^{q}\\]++|\\.|{q}(?!{q}{q}))*){q * 3}" for q in "\"'"]
    + [rf"{q}(?>(?:[^{q}\\\r\n]++|\\.)*){q}" for q in "\"'"]
)
_IRI = r"<[^<>\r\n]*+>"
_OTHER = r"#[^\r\n]*+|\\."
_TAGS = re.compile(rf"(?:{_STRING})(?:\s*@([a-zA-Z0-9-]+))?|{_IRI}|{_OTHER}".encode())
_IRIS = re.compile(rf"{_STRING}|({_IRI})|{_OTHER}")
_BRACKETS = re.compile(rf"{_STRING}|(<<|>>|[\[\]()])|{_IRI}|{_OTHER}")
_CAPITAL_TAG = re.compile(rb"""@(?<=["'\s]@)[a-z0-9-]*+[A-Z]""")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]()"))
_STEPS = {ord("["): 1, ord("("): 1, ord("]"): -1, ord(")"): -1}
_ESCAPE = re.compile(r"\\(?:u[0-9A-Fa-f]{4}|U00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})")
_POSITION = re.compile(r"^Parser error [^:]*: ")


def read(document: Document, job: Job, kind: str) -> None:
    _check_depth(document, job.settings.max_depth)
    try:
        _parse(document, job, kind)
    except SyntaxError as error:
        if not (job.options.repair and re.search("IRI|percent", error.msg)):
            raise _explained(error, document) from None
        repairer = IriRepairer()
        try:
            _parse(job.rewritten(document, _with_repaired_iris(document, repairer)), job, kind)
        except SyntaxError as later:
            raise _explained(later, document) from None
        repairer.report(job, document.place(error.lineno, error.offset))


def _parse(document: Document, job: Job, kind: str) -> None:
    try:
        _parse_strictly(document, job, kind)
    except SyntaxError as error:
        if not language_tags.REFUSAL.search(error.msg):
            raise
        _parse_strictly(job.rewritten(document, _with_stand_in_tags(document)), job, kind)


def _parse_strictly(document: Document, job: Job, kind: str) -> None:
    if parallel.is_worthwhile(document, SYNTAXES[kind]):
        with suppress(parallel.BadCutError):
            parts = parallel.parts(document, job, SYNTAXES[kind], base_of(document, job))
            Output(document, job, lambda: _language_tags(document)).adopt(parts)
            return
    with document.path.open("rb") as stream:
        parser = ox.parse(stream, SYNTAXES[kind], base_iri=base_of(document, job))

        def with_progress() -> Iterator[bytes]:
            for batch in batches(parser):
                job.progress(document, stream.tell() / document.size)
                yield batch

        Output(document, job, lambda: _language_tags(document)).write(with_progress())
    job.prefixes |= parser.prefixes


def _explained(error: SyntaxError, document: Document) -> ParseError:
    return ParseError(_POSITION.sub("", error.msg), document.place(error.lineno, error.offset))


def _language_tags(document: Document) -> list[bytes]:
    if not any(map(_CAPITAL_TAG.search, document.blocks())):
        return []
    return list(filter(None, _TAGS.findall(document.path.read_bytes())))


def _with_stand_in_tags(document: Document) -> str:
    def replaced(match: re.Match[bytes]) -> bytes:
        tag = match[1] or b""
        return match[0].removesuffix(tag) + language_tags.stand_in(tag.decode()).encode()

    return _TAGS.sub(replaced, document.path.read_bytes()).decode()


def _with_repaired_iris(document: Document, repairer: IriRepairer) -> str:
    def mend(match: re.Match[str]) -> str:
        if match[1] is None:
            return match[0]
        iri = _ESCAPE.sub(lambda escape: chr(int(escape[0][2:], 16)), match[1][1:-1])
        return match[0] if re.search("[\ud800-\udfff]", iri) else f"<{repairer(iri)}>"

    return _IRIS.sub(mend, document.text())


def _check_depth(document: Document, limit: int) -> None:
    """Refuse deep nesting. A quick count that includes brackets in strings clears most files."""
    brackets = b"".join(block.translate(None, _NOT_BRACKETS) for block in document.blocks())
    depths = list(accumulate(map(_STEPS.__getitem__, brackets), initial=0))
    # Oxigraph frees nested triple terms by recursion, so they count too.
    quoted = sum(block.count(b"<<") for block in document.blocks())
    if max(depths) - min(depths) + quoted <= limit:
        return
    text, depth = document.text(), 0
    for match in _BRACKETS.finditer(text):
        if match[1]:
            depth += 1 if match[1] in ("[", "(", "<<") else -1
        if depth > limit:
            place = document.place_after(text[: match.start()])
            raise TooDeepError(f"brackets are nested over {limit} deep", "max_depth", place)
