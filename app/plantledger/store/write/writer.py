"""The one write path: edit, infer, validate, commit."""

import getpass
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Self

from plantledger.changes import Changes
from plantledger.errors import (
    Culprit,
    LimitError,
    MemoryLimitError,
    PlantledgerError,
    StoreChangedError,
)
from plantledger.ledger import Commit, Database, Ledger, Meta, catalog, skipped
from plantledger.ledger.origins import storable
from plantledger.notes import summed
from plantledger.plant.changes import between
from plantledger.reasoner import mismatched_values, unused_axioms
from plantledger.relational import ASSERTED
from plantledger.settings import Settings
from plantledger.sparql.execution import Supervisor
from plantledger.store.head import Head
from plantledger.store.version import Version
from plantledger.store.write import inferences
from plantledger.store.write.derivation import Derivation
from plantledger.store.write.summary import CommitSummary, RefusedError
from plantledger.store.write.transaction import Progress, Transaction
from plantledger.validator.validator import EXAMPLES


@dataclass(frozen=True)
class CommitOptions:
    """What the log says of a commit, and whether it must be valid. The settings fill any gap."""

    message: str = ""
    author: str | None = None
    strict: bool = False
    source: str | None = None
    dry_run: bool = False
    """Run the whole transaction, report it with its changes, and roll it back."""
    itemise: bool = False
    """Report a real commit as fully as a dry run."""
    vocabularies: tuple[str, ...] = ()
    """Switched on within the transaction, so that a dry run does not keep them."""
    expected: str | None = None
    """The store's version, if the write is meant for that one only."""

    @classmethod
    def under(cls, settings: Settings, message: str, strict: bool) -> Self:
        """With the caller's settings filled in, since another process may make the commit."""
        return cls(message, settings.author or _user_name(), strict or settings.strict)

    def with_source(self, source: str) -> Self:
        return replace(self, source=self.source or source)


class Writer:
    """Makes one commit at a time: each holds `lock` from start to end."""

    def __init__(
        self,
        ledger: Ledger,
        head: Head,
        derivation: Derivation,
        supervisor: Supervisor,
        settings: Settings,
    ) -> None:
        self.lock = threading.RLock()
        self._ledger = ledger
        self._head = head
        self._supervisor = supervisor
        self._derivation = derivation
        self._settings = settings

    def open(self) -> None:
        """Bring the inferences and findings up to date with the ledger and the code."""
        with self._ledger.snapshot() as db:
            is_current, has_layout = self._derivation.is_current(db), db.meta(Meta.LAYOUT)
        if not is_current:
            self.rederive()
        elif not has_layout:
            self._lay_out()

    def commit(
        self,
        edit: Callable[[Transaction], None],
        options: CommitOptions,
        progress: Progress | None = None,
    ) -> CommitSummary:
        report = progress or (lambda stage, fraction: None)
        with self.lock:
            started = time.monotonic()
            try:
                return self._attempt(edit, options, report)
            except MemoryLimitError as error:
                if error.setting != "ledger_memory" or not self._supervisor.was_busy_since(started):
                    raise
            # Queries share the ledger's memory, and a write comes first.
            yielding = MemoryLimitError("a write needed the query's memory", "ledger_memory")
            with self._supervisor.without_readers(yielding):
                return self._attempt(edit, options, report)

    def reindex(self) -> None:
        with self.lock:
            with self._ledger.snapshot() as db:
                has_gaps = bool(skipped.read(db))
            (self.rederive if has_gaps else self._lay_out)()
            if self._head.remote:
                self._head.remote.rebuild()

    def rederive(self, prepare: Callable[[Database], None] | None = None) -> None:
        """Compute the inferences and findings from scratch, after `prepare` if given.

        A stored shape or rule that cannot run is skipped, since the store must open to mend it.
        """
        culprits: list[Culprit] = []
        with self.lock:
            while True:
                try:
                    return self._derive_without(culprits, prepare)
                except PlantledgerError as error:
                    is_starved = isinstance(error, LimitError) and error.setting == "ledger_memory"
                    if is_starved or not (new := set(error.culprits).difference(culprits)):
                        raise
                    culprits += sorted(new)

    def _derive_without(
        self, culprits: list[Culprit], prepare: Callable[[Database], None] | None
    ) -> None:
        with self._ledger.snapshot() as db:
            if prepare:
                prepare(db)
            self._derivation.start_over(db)
            skipped.save(db, culprits)
            self._derivation.infer(db, db.head())
            self._derivation.validate(db, db.head())
            self._derivation.tidy(db)
            self._head.advance(db)

    def _lay_out(self) -> None:
        """Make the tables that only speed up queries from nothing."""
        with self._ledger.snapshot() as db:
            db.delete_meta(Meta.LAYOUT, Meta.CANONICAL_FORMS)
            self._head.advance(db)

    def _attempt(
        self, edit: Callable[[Transaction], None], options: CommitOptions, progress: Progress
    ) -> CommitSummary:
        with self._ledger.snapshot() as db:
            if options.expected and options.expected != str(Version.of(db)):
                raise StoreChangedError("the store has changed since the preview")
            tx = Transaction(db, db.head() + 1, self._derivation)
            if options.vocabularies:
                tx.switch_on(options.vocabularies)
            edit(tx)
            tx.reconcile()
            in_full = options.dry_run or options.itemise
            summary = self._infer_and_validate(tx, progress, None if in_full else EXAMPLES)
            if not summary.changed:
                nothing = Changes(summary.commit, summary.commit) if in_full else None
                return replace(summary, changes=nothing, dry_run=options.dry_run)
            strict = options.strict or self._settings.strict
            refused = strict and bool(summary.violations or summary.contradictions)
            if refused and not options.dry_run:
                raise RefusedError(replace(summary, commit=tx.commit - 1, changed=False))
            self._log(db, summary, options)
            if in_full:
                progress("Comparing", None)
                summary = replace(summary, changes=between(db, tx.commit - 1, tx.commit))
            if options.dry_run:
                return replace(summary, commit=tx.commit - 1, dry_run=True, refused=refused)
            progress("Indexing", None)
            self._derivation.tidy(db)
            return replace(summary, notes=(*summary.notes, *self._head.advance(db)))

    def _infer_and_validate(
        self, tx: Transaction, progress: Progress, examples: int | None
    ) -> CommitSummary:
        db, now, before = tx.db, tx.commit, tx.commit - 1
        added = db.count(f"SELECT count(*) FROM {ASSERTED.gained(before, now)}")
        removed = db.count(f"SELECT count(*) FROM {ASSERTED.gained(now, before)}")
        if not (added or removed or tx.declarations or tx.claims.changed):
            return CommitSummary(before, notes=summed(tx.notes), resembles=tx.resembles)
        progress("Inferring", None)
        tx.infer()
        progress("Validating", None)
        change = self._derivation.validate(db, now, examples)
        summary = CommitSummary(
            commit=now,
            changed=True,
            added=added,
            removed=removed,
            violations=change.violations,
            warnings=change.warnings,
            mended=change.mended,
            mended_report=change.mended_report,
            report=change.introduced,
            notes=summed([*tx.notes, *change.notes]),
            resembles=tx.resembles,
        )
        return summary if self._settings.plain else self._with_inferences(db, summary)

    def _with_inferences(self, db: Database, summary: CommitSummary) -> CommitSummary:
        now, before = summary.commit, summary.commit - 1
        contradictions, sample = inferences.new_contradictions(db, self._ledger, self._derivation)
        return replace(
            summary,
            inferred=inferences.count_gained(db, before, now),
            uninferred=inferences.count_gained(db, now, before),
            contradictions=contradictions,
            report=replace(summary.report, contradictions=tuple(sample)),
            notes=(
                *summary.notes,
                *unused_axioms(db, ASSERTED.gained(before, now)),
                *mismatched_values(db, before),
            ),
        )

    def _log(self, db: Database, summary: CommitSummary, options: CommitOptions) -> None:
        author = options.author or self._settings.author or _user_name()
        author, message, source = map(storable, (author, options.message, options.source or ""))
        time, added, removed = datetime.now(UTC), summary.added, summary.removed
        catalog.add_commit(
            db, Commit(summary.commit, time, author, message, source, added, removed)
        )


def _user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # A container's user may have no name.
        return "unknown"
