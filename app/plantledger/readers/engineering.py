"""Reads the documents that are not RDF, class libraries before the files that refer to them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from plantledger.errors import InputError, Place, UnsupportedFormatError
from plantledger.ledger import Database
from plantledger.rdf.terms import PL
from plantledger.readers.collector import Collector
from plantledger.readers.dexpi import reader as dexpi
from plantledger.readers.dispatch import Deferred, refuse
from plantledger.readers.job import Job
from plantledger.readers.plant.library import ReferenceLibrary
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.plant.statements import Statements, base_of
from plantledger.readers.plant.stored_plants import stored_plants
from plantledger.readers.plant.tags import Tags
from plantledger.readers.source import Known
from plantledger.readers.tables import (
    bad_cells,
    cfihos,
    class_list,
    delimited,
    mapping,
    plants,
    table,
    tag_list,
)
from plantledger.readers.tables.headings import heading_key
from plantledger.readers.tables.mapping import Mapping
from plantledger.readers.tables.sheet import Sheet
from plantledger.readers.tables.table import Table
from plantledger.relational import Dataset, Graph
from plantledger.relational.dictionary import ids_where

_HEADINGS = (
    "a list needs a heading such as Tag or Serial number, or Name and Superclass; "
    "a mapping file can name others"
)


def read(deferred: Sequence[Deferred], staged: Collector, known: Known, job: Job) -> None:
    """Add the documents' quads to `staged`, where each step looks up names from earlier ones."""
    tags: Tags | None = None
    stored = _stored(known, staged.db)

    @contextmanager
    def step(*, has_tags: bool = False) -> Iterator[NameResolver]:
        nonlocal tags
        graph = Graph(staged.db, stored.plus(staged.quads))
        library = ReferenceLibrary(graph)
        if has_tags and not tags:  # Drawings and lists must agree on them.
            tags = _tags(lists, graph, library, stored, known.replaced, job)
        statements = Statements(job, tags)
        yield NameResolver(library, statements)
        staged.add_placed(statements.rows)

    if any(each.kind in ("step", "express") for each in deferred):
        _read_step(deferred, job)
        staged.add_outputs()
    meanings = _mapping(deferred)
    tables = [found for each in deferred for found in _tables(each, meanings, job)]
    _check_mapping(meanings, tables, deferred)
    lists = [each for each in tables if each.kind == "tags"]
    for kind, read_library in (("cfihos", cfihos.read), ("classes", class_list.read)):
        if chosen := [each for each in tables if each.kind == kind]:
            with step() as resolver:
                read_library(chosen, resolver, job)
    if drawings := [each.document for each in deferred if each.kind == "dexpi"]:
        with step(has_tags=True) as resolver:
            dexpi.read(drawings, Graph(staged.db, stored.plus(staged.quads)), resolver, job)
    if lists:
        with step(has_tags=True) as resolver:
            for each in lists:
                tag_list.read(each, meanings, resolver, job)
    bad_cells.refuse_any(tables)


def _stored(known: Known, db: Database) -> Dataset:
    """Later files keep the names that they took, but a revision reads as if it came before them.

    So it does not see the classes that they cite, nor the tags that they had to keep apart.
    """
    if known.later is None:
        return known.quads
    cited = Graph(db, known.later).pattern("s", p=[PL.cited])
    apart = ids_where("regexp_matches(text, '[:/#]plant/')")
    unseen = db.materialize("unseen", f"{cited} UNION {apart}")
    later = f"SELECT g, s, p, o FROM {known.later} ANTI JOIN {unseen} USING (s)"
    return Dataset(f"(SELECT g, s, p, o FROM {known.quads} UNION ALL {later})")


def _tags(
    lists: list[Table],
    graph: Graph,
    library: ReferenceLibrary,
    quads: Dataset,
    replaced: int | None,
    job: Job,
) -> Tags:
    base = base_of(job)
    stored = lasting = stored_plants(graph, library, base)
    if stored and replaced is not None:
        rest = graph.over(Dataset(quads.where(f"g <> {replaced}")))
        lasting = stored_plants(rest, library, base)
    return Tags(base, job, stored, plants.listed(lists), stored.keys() - lasting.keys())


def _read_step(deferred: Sequence[Deferred], job: Job) -> None:
    from plantledger.readers import step  # It brings in the EXPRESS compiler.

    files, schemas = ([d.document for d in deferred if d.kind == k] for k in ("step", "express"))
    step.read(files, schemas, job)


def _mapping(deferred: Sequence[Deferred]) -> Mapping:
    documents = [each.document for each in deferred if each.kind == "mapping"]
    if len(documents) > 1:
        raise InputError(
            f"a load takes one mapping, and {documents[0].name} is one", Place(documents[1].name)
        )
    return mapping.read(documents[0]) if documents else Mapping()


def _check_mapping(meanings: Mapping, tables: list[Table], deferred: Sequence[Deferred]) -> None:
    """Refuse a mapping that names an absent heading, since a typo would leave a column misread."""
    known = {heading_key(t.heading(index)) for t in tables for index in range(len(t.head.cells))}
    for heading in (*meanings.columns.values(), *meanings.properties):
        if heading_key(heading) not in known:
            name = next(each.document.name for each in deferred if each.kind == "mapping")
            raise InputError(f"no list in this load has the heading “{heading}”", Place(name))


def _tables(deferred: Deferred, meanings: Mapping, job: Job) -> list[Table]:
    if deferred.kind not in ("csv", "xlsx"):
        return []
    job.progress(deferred.document, None)
    sheets = _sheets(deferred, meanings, job)
    found = [table.find(sheet, meanings) for sheet in sheets]
    if not any(found):
        refuse(deferred.document, job, deferred.refusal or _no_table(deferred))
        return []
    for sheet, each in zip(sheets, found, strict=True):
        if each is None and sheet.rows:
            job.note(str(sheet), "skipped: it has no heading that we know", topic="sheet")
    return [each for each in found if each]


def _sheets(deferred: Deferred, meanings: Mapping, job: Job) -> list[Sheet]:
    if deferred.kind == "csv":
        return [delimited.read(deferred.document, partial(table.likeness, mapping=meanings))]
    from plantledger.readers.workbooks import reader as workbook

    wanted = {name.casefold() for name in meanings.sheets}
    sheets = workbook.read(deferred.document, job)
    return [sheet for sheet in sheets if not wanted or (sheet.name or "").casefold() in wanted]


def _no_table(deferred: Deferred) -> InputError | None:
    if deferred.kind == "xlsx" or deferred.document.file_name.suffix.lower() in (".csv", ".tsv"):
        place = Place(deferred.document.name)
        return UnsupportedFormatError("no row has a heading that we know", place, _HEADINGS)
    return None
