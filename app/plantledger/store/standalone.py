"""Validates files with no store, by the same steps as a commit, on a ledger in memory."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace

from plantledger import readers
from plantledger.findings import Report
from plantledger.ledger import QUADS, Ledger
from plantledger.ledger.origins import LIVE, NewOrigin
from plantledger.rdf.terms import Triple
from plantledger.readers import ReadOptions, Source
from plantledger.reasoner import mismatched_values, unused_axioms
from plantledger.relational import ASSERTED
from plantledger.settings import Engine, Settings
from plantledger.sparql.execution import Supervisor
from plantledger.store.prefixes import declare
from plantledger.store.write import vocabularies
from plantledger.store.write.claims import Claims
from plantledger.store.write.derivation import Derivation
from plantledger.store.write.transaction import Progress
from plantledger.workers import Workers


def validate_files(
    sources: Sequence[Source],
    options: ReadOptions,
    settings: Settings,
    *,
    shapes: Sequence[Triple] = (),
    infer: bool = True,
    engine: Engine = "sql",
    progress: Progress | None = None,
) -> Report:
    with (
        Workers(settings) as workers,
        Ledger(memory=settings.ledger_memory) as ledger,
        closing(Supervisor(settings, ledger)) as supervisor,
        ledger.snapshot() as db,
    ):
        staged = readers.stage(db, sources, options, settings, progress=progress)
        derivation = Derivation(settings, workers, supervisor)
        vocabularies.request(db, settings.vocabulary, 1)
        declare(db, staged.prefixes, 1)
        QUADS.add(db, staged.quads, 1)
        if staged.placed:  # Disagreements are between rows. No commit is made, so it is 0.
            origin = Claims(db, 1).add(NewOrigin("plain", 0), staged.placed, staged.sheets)
            LIVE.add(db, f"(SELECT {origin} AS origin)", 1)
        if progress:
            progress("Inferring", None)
        derivation.infer(db, 1)
        if progress:
            progress("Validating", None)
        report = derivation.check(db, shapes, infer, engine)
        unused = [] if settings.plain else unused_axioms(db, ASSERTED) + mismatched_values(db)
    return replace(report, notes=(*staged.notes, *unused, *report.notes))
