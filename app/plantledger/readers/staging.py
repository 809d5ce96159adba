"""Reads sources into a temporary table of quads."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.ledger import Database, Ledger
from plantledger.notes import summed
from plantledger.rdf.terms import Triple
from plantledger.readers import dispatch, remarks
from plantledger.readers.collector import Collector
from plantledger.readers.job import Job, Progress
from plantledger.readers.source import Known, ReadOptions, Source, Staged
from plantledger.readers.unpacking import documents
from plantledger.relational.dictionary import decoded
from plantledger.settings import Settings


def stage(
    db: Database,
    sources: Sequence[Source],
    options: ReadOptions,
    settings: Settings,
    *,
    scope: str = "",
    known: Callable[[], Known] = Known,
    by_file: bool = False,
    progress: Progress | None = None,
) -> Staged:
    """Read the sources. A quad's `g` is `DEFAULT_GRAPH` where its file names no graph.

    Blank nodes are labelled by their file's content and by `scope`, so that files share none
    and a second load changes nothing. Names in lists and drawings resolve against `known`.
    Their quads have places. With `by_file`, all others have their file for a place.
    """
    with TemporaryDirectory(prefix="plantledger-") as scratch:
        job = Job(options, settings, Path(scratch), scope, progress)
        _check_base(job.base)
        deferred = dispatch.read(documents(sources, job), job)
        staged = Collector(db, job, by_file)
        if deferred:
            from plantledger.readers import engineering  # Slow to import, and RDF needs none of it.

            engineering.read(deferred, staged, known(), job)
    notes = (*job.notes, *(() if settings.plain else remarks.about_staged(db, staged.quads)))
    return Staged(staged.quads, job.prefixes, summed(notes), staged.placed, job.sheets)


def triples(sources: Sequence[Source], options: ReadOptions, settings: Settings) -> list[Triple]:
    """The distinct triples of small sources, whatever their graphs."""
    with Ledger() as ledger, ledger.snapshot() as db:
        quads = decoded(stage(db, sources, options, settings).quads)
        return db.rows(f"SELECT DISTINCT s.text, p.text, o.text FROM {quads} ORDER BY ALL")


def _check_base(base: str | None) -> None:
    try:
        if base:
            ox.NamedNode(base)
    except ValueError as error:
        raise InputError(f"the base {base!r} is not an absolute IRI: {error}") from None
