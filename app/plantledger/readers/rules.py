"""Reads a SPARQL CONSTRUCT query as a user's inference rule."""

from urllib.parse import quote

from plantledger.rdf.terms import PL, RDF, literal
from plantledger.readers.document import Document
from plantledger.readers.job import Job


def read(document: Document, job: Job) -> None:
    rule = f"<urn:plantledger:rule:{quote(document.file_name.stem, errors='replace')}>"
    if document.bundled:
        job.note(document.name, "read as an inference rule")
    job.emit([(rule, RDF.type, PL.Rule), (rule, PL.construct, literal(document.text()))])
