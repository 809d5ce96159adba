"""The one write path: edit, infer, validate, index, commit."""

import getpass
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from typing import Self

from plantledger.index import IndexDamagedError
from plantledger.index.embedded import Index
from plantledger.index.view import View
from plantledger.ledger import FACTS, QUADS, Database, Ledger
from plantledger.settings import Settings
from plantledger.store.derivation import Derivation
from plantledger.store.prefixes import context_of
from plantledger.store.summary import CommitSummary, RefusedError
from plantledger.store.transaction import Progress, Transaction

_SAMPLE = 20


@dataclass(frozen=True)
class Intent:
    """Who writes, why, and how carefully. What is left out comes from the settings."""

    message: str = ""
    author: str | None = None
    strict: bool = False
    source: str | None = None

    @classmethod
    def under(cls, settings: Settings, message: str, strict: bool) -> Self:
        """Spelled out, since the process that commits may be another, with other settings."""
        return cls(message, settings.author or _user_name(), strict or settings.strict)

    def with_source(self, source: str) -> Self:
        return replace(self, source=self.source or source)


class Writer:
    """Writers queue on `lock`."""

    def __init__(
        self, ledger: Ledger, index: Index, derivation: Derivation, settings: Settings
    ) -> None:
        self.lock = threading.RLock()
        self._ledger = ledger
        self._index = index
        self._derivation = derivation
        self._settings = settings

    def open(self) -> None:
        """Bring all that is derived up to the ledger's last commit."""
        with self._ledger.snapshot() as db:
            if self._derivation.is_current(db):
                self._index.open(db)
                return
        self._index.sweep()
        self.rederive()

    def commit(
        self, edit: Callable[[Transaction], None], intent: Intent, progress: Progress | None = None
    ) -> CommitSummary:
        report = progress or (lambda stage, fraction: None)
        with self.lock:
            try:
                return self._attempt(edit, intent, report)
            except IndexDamagedError:
                self.reindex()
                return self._attempt(edit, intent, report)

    def reindex(self) -> None:
        with self.lock, self._ledger.snapshot() as db:
            self._index.rebuild(db)

    def rederive(self, prepare: Callable[[Database], None] | None = None) -> None:
        """Work out the last commit's inferences, findings and index from nothing."""
        with self.lock, self._ledger.snapshot() as db:
            if prepare:
                prepare(db)
            self._derivation.start_over(db)
            self._derivation.infer(db, db.head())
            view = self._index.stage_afresh(db)
            try:
                self._derivation.validate(db, db.head(), partial(view.select, context_of(db)))
                self._finish(db, view)
            finally:
                self._index.abandon()

    def _attempt(
        self, edit: Callable[[Transaction], None], intent: Intent, progress: Progress
    ) -> CommitSummary:
        with self._ledger.snapshot() as db:
            tx = Transaction(db, db.head() + 1, self._derivation, self._index)
            try:
                edit(tx)
                summary = self._assess(tx, progress)
                if not summary.changed:
                    tx.abandon()
                    return summary
                strict = intent.strict or self._settings.strict
                if strict and (summary.violations or summary.contradictions):
                    raise RefusedError(replace(summary, commit=tx.commit - 1, changed=False))
                self._record(db, summary, intent)
                progress("Indexing", None)
                self._finish(db, tx.view())
            except BaseException:
                tx.abandon()
                raise
        return summary

    def _finish(self, db: Database, view: View) -> None:
        # The index is written first, so that nothing can fail once the commit is durable.
        self._index.seal(db, view)
        db.execute("COMMIT")
        self._index.publish(view)

    def _assess(self, tx: Transaction, progress: Progress) -> CommitSummary:
        db, now, before = tx.db, tx.commit, tx.commit - 1
        added = db.count(f"SELECT count(*) FROM {QUADS.gained(before, now)}")
        removed = db.count(f"SELECT count(*) FROM {QUADS.gained(now, before)}")
        if not (added or removed or tx.declarations):
            return CommitSummary(before, notes=tuple(tx.notes))
        progress("Inferring", None)
        tx.infer()
        progress("Validating", None)
        change = self._derivation.validate(db, now, tx.select)
        summary = CommitSummary(
            commit=now,
            changed=True,
            added=added,
            removed=removed,
            violations=change.violations,
            warnings=change.warnings,
            mended=change.mended,
            report=change.introduced,
            notes=tuple(tx.notes),
        )
        return summary if self._settings.plain else self._with_inferences(db, summary)

    def _with_inferences(self, db: Database, summary: CommitSummary) -> CommitSummary:
        now, before = summary.commit, summary.commit - 1
        reasoner = self._derivation.engines(db).reasoner
        contradictions = reasoner.count_contradictions(db, since=before)
        sample = reasoner.contradictions(db, since=before, limit=_SAMPLE) if contradictions else []

        def inferred(start: int, end: int) -> int:
            asserted = f"{QUADS.gained(start, end)} USING (s, p, o)"
            return db.count(f"SELECT count(*) FROM {FACTS.gained(start, end)} ANTI JOIN {asserted}")

        return replace(
            summary,
            inferred=inferred(before, now),
            uninferred=inferred(now, before),
            contradictions=contradictions,
            report=replace(summary.report, contradictions=tuple(sample)),
        )

    def _record(self, db: Database, summary: CommitSummary, intent: Intent) -> None:
        time = datetime.now(UTC).replace(tzinfo=None)
        author = intent.author or self._settings.author or _user_name()
        texts = [_storable(text) for text in (author, intent.message, intent.source or "")]
        row = [summary.commit, time, *texts, summary.added, summary.removed]
        db.execute("INSERT INTO commits VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def _user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # A container's user may have no name.
        return "unknown"


def _storable(text: str) -> str:
    """A file name or argument in another encoding reaches Python with lone surrogates."""
    return text.encode("utf-8", "replace").decode()
