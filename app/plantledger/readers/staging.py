"""Reads sources into the ledger's staging table."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.ledger import Database, Ledger, stage_nquads
from plantledger.rdf.terms import Triple
from plantledger.readers import dispatch, remarks
from plantledger.readers.job import Job, Progress
from plantledger.readers.source import ReadOptions, Source, Staged
from plantledger.readers.unpacking import documents
from plantledger.settings import Settings


def stage(
    db: Database,
    sources: Sequence[Source],
    options: ReadOptions,
    settings: Settings,
    *,
    scope: str = "",
    progress: Progress | None = None,
) -> Staged:
    """Fill the temporary table `staged(g, s, p, o)`; `g` is 0 where a file names no graph.

    Blank nodes are labelled by their file's content and by `scope`, so that files share none
    and a second load changes nothing. Names in lists and drawings resolve against the ledger.
    """
    with TemporaryDirectory(prefix="plantledger-") as scratch:
        job = Job(options, settings, Path(scratch), scope, progress)
        _check_base(job.base)
        deferred = dispatch.read(documents(sources, job), job)
        stage_nquads(db, job.take_outputs())
        if deferred:
            from plantledger.readers import engineering  # Slow to import, and RDF needs none of it.

            engineering.read(deferred, db, job, lambda: _stage_more(db, job))
    notes = (*job.notes(), *(() if settings.plain else remarks.about_staged(db)))
    return Staged(db.count("SELECT count(*) FROM staged"), job.prefixes, notes)


def triples(sources: Sequence[Source], options: ReadOptions, settings: Settings) -> list[Triple]:
    """The distinct triples of small sources, whatever their graphs."""
    with Ledger() as ledger, ledger.snapshot() as db:
        stage(db, sources, options, settings)
        return db.rows("""
            SELECT DISTINCT s.text, p.text, o.text FROM staged
            JOIN terms s ON s.id = staged.s JOIN terms p ON p.id = staged.p
            JOIN terms o ON o.id = staged.o ORDER BY ALL
        """)


def _stage_more(db: Database, job: Job) -> None:
    stage_nquads(db, job.take_outputs(), "staged_more")
    db.execute("INSERT INTO staged FROM staged_more; DROP TABLE staged_more")


def _check_base(base: str | None) -> None:
    try:
        if base:
            ox.NamedNode(base)
    except ValueError as error:
        raise InputError(f"the base {base!r} is not an absolute IRI: {error}") from None
