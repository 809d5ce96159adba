"""Reads each STEP file under IRIs of its own, with what its header says."""

import hashlib
import re
from collections.abc import Iterator, Sequence

from plantledger.errors import Place, UnsupportedFormatError
from plantledger.rdf.terms import PREFIXES, Namespace, Triple, literal
from plantledger.readers.dispatch import refuse
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.step.population import Population, text_of
from plantledger.readers.step.schemas import Schemas
from plantledger.readers.step.syntax import Exchange, StepToken

_DCTERMS = Namespace(PREFIXES["dcterms"])
_HEADER = {
    ("FILE_DESCRIPTION", 0): _DCTERMS.description,
    ("FILE_NAME", 0): _DCTERMS["title"],
    ("FILE_NAME", 1): _DCTERMS.created,
    ("FILE_NAME", 2): _DCTERMS.creator,
    ("FILE_NAME", 3): _DCTERMS.publisher,
    ("FILE_NAME", 5): _DCTERMS.source,
    ("FILE_SCHEMA", 0): _DCTERMS.conformsTo,
}


def read(files: Sequence[Document], schemas: Sequence[Document], job: Job) -> None:
    if not files:
        for schema in schemas:
            message = "an EXPRESS schema is read only along with a STEP file"
            hint = "`plantledger schema compile` turns it into files that load"
            refuse(schema, job, UnsupportedFormatError(message, Place(schema.name), hint))
        return
    known = Schemas(schemas, job)
    for document in files:
        job.progress(document, None)
        _read(Exchange(document), known, job)
        job.credit(document)


def _read(exchange: Exchange, schemas: Schemas, job: Job) -> None:
    # A schema's name may be followed by its object identifier, in braces.
    wanted = [re.split(r"[\s{]", s.strip().lower())[0] for s in _said(exchange, "FILE_SCHEMA", 0)]
    record = exchange.header.get("FILE_SCHEMA")
    place = exchange.place(record.keyword) if record else Place(exchange.document.name)
    names = schemas.find([name for name in wanted if name], place)
    # Instance numbers mean nothing outside their file, so its content tells files apart.
    digest = _digest(exchange.text.strip())
    namespace = f"{_stem(job.base)}{digest}/"
    population = Population(exchange, names, namespace, f"s{_digest(namespace + job.scope)}")
    job.emit(population.triples())
    job.emit(_header(exchange, namespace))
    job.prefixes.setdefault(names.prefix, names.namespace)
    job.prefixes.setdefault(_prefix(exchange.document), namespace)
    for section in exchange.skipped:
        job.note(exchange.place(section), f"skipped the {section.text} section")
    for entity, records in population.shortened.items():
        message = (
            f"dropped unset values at the end of {len(records):,} {entity} instance(s), since this "
            "edition of the schema has no attributes for them"
        )
        job.note(exchange.place(records[0]), message, topic="unset values")
    if dangling := population.dangling():
        more = f", nor {len(dangling) - 1:,} more that it refers to" * (len(dangling) > 1)
        job.note(exchange.place(dangling[0]), f"the file has no instance {dangling[0].text}{more}")


def _header(exchange: Exchange, namespace: str) -> Iterator[Triple]:
    for (keyword, position), predicate in _HEADER.items():
        for text in filter(str.strip, _said(exchange, keyword, position)):
            yield f"<{namespace}header>", predicate, literal(text)


def _said(exchange: Exchange, keyword: str, position: int) -> list[str]:
    """The string, or the list of strings, at one place in the header."""
    record = exchange.header.get(keyword)
    given = record.parameters[position : position + 1] if record else []
    values = given[0] if given and isinstance(given[0], list) else given
    return [text_of(exchange, v) for v in values if isinstance(v, StepToken) and v.kind == "string"]


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _stem(base: str | None) -> str:
    if not base:
        return "urn:plantledger:step:"
    return base if base.endswith(("/", "#", ":")) else f"{base}/"


def _prefix(document: Document) -> str:
    """The file's name, so that `pump:12` is #12 of pump.stp."""
    name = re.sub(r"[^a-z0-9]+", "-", document.file_name.stem.lower()).strip("-")
    return name if name[:1].isalpha() and name not in PREFIXES else f"step-{name}".rstrip("-")
