"""Hands each document to the reader of its format."""

from collections.abc import Callable, Sequence
from functools import partial

from plantledger.errors import ParseError, Place, UnsupportedFormatError
from plantledger.readers import formats, rules
from plantledger.readers.document import Document
from plantledger.readers.encoding import in_utf8, is_binary
from plantledger.readers.job import Job
from plantledger.readers.rdf import jsonld, rdfxml, turtle

_READERS: dict[str, Callable[[Document, Job], None]] = {
    **{kind: partial(turtle.read, kind=kind) for kind in turtle.SYNTAXES},
    "xml": rdfxml.read,
    "jsonld": jsonld.read,
    "rule": rules.read,
}


def read(document: Document, job: Job) -> None:
    kinds: Sequence[str] = []
    if job.options.format or not is_binary(document):
        document = in_utf8(document, job)
        kinds = _kinds(document, job)
    if kinds:
        _read_as_first_that_fits(document, job, kinds)
    elif document.bundled:
        job.note(document.name, "skipped, since it is in no format that we read")
    else:
        raise UnsupportedFormatError(
            "the content is in no format that we read",
            Place(document.name),
            f"they are {', '.join(formats.TITLES.values())}",
        )


def _kinds(document: Document, job: Job) -> list[str]:
    if job.options.format:
        return [formats.named(job.options.format)]
    claim = formats.declared(document)
    return [claim] if claim and not job.options.repair else formats.candidates(document)


def _read_as_first_that_fits(document: Document, job: Job, kinds: Sequence[str]) -> None:
    claim = None if job.options.format else formats.declared(document)
    errors = []
    for kind in kinds:
        try:
            _READERS[kind](document, job)
        except ParseError as error:
            errors.append(error)
            continue
        if claim not in (None, kind) and document.file_name.suffix.lower() != ".owl":
            titles = formats.TITLES
            job.note(document.name, f"read as {titles[kind]}, though sent as {titles[claim]}")
        return
    # The reader that got furthest knows best what is wrong.
    raise max(errors, key=lambda error: (error.place and error.place.line) or 0)
