"""Reads RDF at once, and sets aside the documents that need the library or a mapping."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from plantledger.errors import InputError, ParseError, Place, UnsupportedFormatError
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


@dataclass(frozen=True)
class Deferred:
    """A document to read later. If it is no table either, `refusal` says why it is not RDF."""

    document: Document
    kind: str
    refusal: InputError | None = None


def read(documents: Iterable[Document], job: Job) -> list[Deferred]:
    deferred = []
    for document in documents:
        if later := _read(document, job):
            deferred.append(later)
        job.credit(document)
    return deferred


def refuse(document: Document, job: Job, error: InputError | None = None) -> None:
    """Raise for an unreadable file that the user named. Skip one found in a folder, with a note."""
    if document.bundled and not isinstance(error, ParseError):
        reason = error.message if error else "it is in no format that we read"
        job.note(document.name, f"skipped: {reason}", topic="skipped")
        return
    hint = "we read RDF, lists in CSV or a workbook, CFIHOS, Proteus XML and STEP files"
    message = "the content is in no format that we read"
    raise error or UnsupportedFormatError(message, Place(document.name), hint)


def _read(document: Document, job: Job) -> Deferred | None:
    forced = formats.named(job.options.format) if job.options.format else None
    if forced == "xlsx" or (not forced and formats.is_workbook(document)):
        return Deferred(document, "xlsx")
    claim = formats.declared(document)
    if not (forced or claim) and is_binary(document):
        refuse(document, job)
        return None
    try:
        document = in_utf8(document, job)
    except ParseError:
        if is_binary(document) or (document.bundled and not claim and not _is_xml(document)):
            refuse(document, job)
            return None
        raise
    if not document.head().strip():
        job.note(document.name, "the file is empty")
    only = forced or (None if job.options.repair else claim)
    kinds = [only] if only and claim != "mapping" else formats.candidates(document)
    return _read_as_first_that_fits(document, job, kinds, None if forced else claim)


def _is_xml(document: Document) -> bool:
    return document.head().lstrip().startswith(b"<")


def _read_as_first_that_fits(
    document: Document, job: Job, kinds: list[str], claim: str | None
) -> Deferred | None:
    errors = []
    for kind in kinds:
        if kind not in _READERS:
            continue
        try:
            _READERS[kind](document, job)
        except UnsupportedFormatError as error:
            refuse(document, job, error)
            return None
        except ParseError as error:
            errors.append(error)
            continue
        if claim not in (None, kind) and document.file_name.suffix.lower() != ".owl":
            titles = formats.TITLES
            job.note(document.name, f"read as {titles[kind]}, though sent as {titles[claim]}")
        return None
    # The parser that got furthest most likely had the right syntax, so its error is reported.
    refusal = max(errors, key=lambda error: (error.place and error.place.line) or 0, default=None)
    later = next((kind for kind in kinds if kind not in _READERS), None)
    if refusal and not (later and _may_be_a_table(refusal)):
        raise refusal
    # Notes and lists in a folder often begin as Turtle does, with a # or a bracket.
    is_guess = claim == "csv" or (document.bundled and not claim)
    return Deferred(document, later or "csv", None if is_guess else refusal)


def _may_be_a_table(refusal: ParseError) -> bool:
    return not refusal.place or (refusal.place.line or 0) <= 10
