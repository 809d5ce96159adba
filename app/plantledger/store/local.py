"""A store that is open in this process."""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Self, TypeVar, Unpack

from plantledger.changes import Changes
from plantledger.errors import NeedsLedgerError
from plantledger.findings import Report
from plantledger.ledger import Commit, Database, Ledger, catalog
from plantledger.plant.changes import between
from plantledger.rdf.terms import Term, Triple
from plantledger.readers import Correction, ReadOptions, Source
from plantledger.reasoner import Proof
from plantledger.relational import provenance
from plantledger.relational.synonyms import synonyms_in_use
from plantledger.settings import Engine, Settings
from plantledger.sparql.algebra import DatasetClause
from plantledger.sparql.execution import QueryEngine, QueryOptions, QueryRequest, Supervisor
from plantledger.sparql.operations import Clear, Operation
from plantledger.sparql.results import Answer
from plantledger.sparql.syntax import Context, parse_update
from plantledger.store import backups, exporting, history, names, resolving
from plantledger.store.folder import Folder
from plantledger.store.head import Head
from plantledger.store.interfaces import ReadWriteStore
from plantledger.store.prefixes import context_of
from plantledger.store.sources import deciding, merging
from plantledger.store.sources.adoption import Adoption
from plantledger.store.sources.deciding import Choice
from plantledger.store.sources.preferring import Preference
from plantledger.store.sources.revisions import NamedSource
from plantledger.store.version import ReplicationStatus
from plantledger.store.write import fingerprint
from plantledger.store.write.derivation import Derivation
from plantledger.store.write.loading import Loading
from plantledger.store.write.summary import CommitSummary
from plantledger.store.write.transaction import Progress, Transaction
from plantledger.store.write.updating import Updating
from plantledger.store.write.writer import CommitOptions, Writer
from plantledger.workers import Workers

Result = TypeVar("Result")


class LocalStore(ReadWriteStore):
    """Owns the ledger and the workers. `ReadWriteStore` describes its methods."""

    def __init__(self, folder: Folder, settings: Settings) -> None:
        """The caller holds the folder's lock; see `open_local`."""
        folder.check_ledger()
        self.settings = settings
        self.folder = folder
        self._context: tuple[str, Context] = ("", Context())
        with ExitStack() as stack:
            self.workers = stack.enter_context(Workers(settings))
            self._ledger = stack.enter_context(Ledger(folder.ledger, settings.ledger_memory))
            folder.note_opened()
            self._head = stack.enter_context(closing(Head(self._ledger, settings)))
            supervisor = stack.enter_context(closing(Supervisor(settings, self._ledger)))
            self._queries = QueryEngine(settings, supervisor, self.workers, folder.scratch)
            code = "" if settings.plain else fingerprint.cached(folder.fingerprint)
            self._derivation = Derivation(settings, self.workers, supervisor, code)
            self._writer = Writer(self._ledger, self._head, self._derivation, supervisor, settings)
            self._writer.open()
            self._closing = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._writer.lock:
            self._closing.close()

    # Reading.

    def head(self) -> int:
        return self._head.version.commit

    def version(self) -> str:
        return str(self._head.version)

    def replication_status(self) -> ReplicationStatus | None:
        return self._head.remote.status if self._head.remote else None

    def snapshot(self) -> AbstractContextManager[Database]:
        return self._ledger.snapshot()

    def read(self, reader: Callable[[Database], Result]) -> Result:
        with self.snapshot() as db:
            return reader(db)

    def queries_running(self) -> int:
        return self._queries.supervisor.running or self.workers.running

    def prefixes(self) -> Mapping[str, str]:
        return self._current_context().prefixes

    def term(self, text: str) -> Term:
        return names.term(text, self._current_context())

    def resolve(self, text: str, kind: resolving.Sort = "thing") -> Term:
        return self.read(partial(resolving.resolve, text=text, kind=kind))

    def has_graph(self, graph: Term) -> bool:
        with self.snapshot() as db:
            return exporting.graph_id(db, graph) is not None

    def query(
        self,
        text: str,
        *,
        base: str | None = None,
        cancel: threading.Event | None = None,
        **options: Unpack[QueryOptions],
    ) -> Answer:
        request = QueryRequest(names.sparql(text), self._current_context(base), **options)
        if request.at is not None:
            history.check_exists(request.at, self.head())
        if (remote := self._head.remote) and not request.ledger_option:
            backend = remote.latest(self._head.version)
            with self.snapshot() as db:
                backend = replace(backend, uses_synonyms=bool(synonyms_in_use(db)))
            with suppress(NeedsLedgerError):
                return self.workers.run(backend.answer, request, self.folder.scratch, cancel=cancel)
        return self._queries.answer(request, self._head.snapshots, cancel)

    def explain(self, triple: Triple) -> Proof | None:
        with self.snapshot() as db:
            return self._derivation.explain(db, triple)

    def findings(self, focus: Term | None = None, examples: int | None = None) -> Report:
        with self.snapshot() as db:
            return self._derivation.findings(db, focus, examples)

    def validate(
        self, shapes: Sequence[Triple] = (), *, infer: bool = True, engine: Engine = "sql"
    ) -> Report:
        if infer and not shapes and engine == "sql" and not self.settings.plain:
            return self.findings()
        with self.snapshot() as db:
            return self._derivation.check(db, shapes, infer, engine)

    def export(
        self, syntax: str = "nq", graph: Term | None = None, *, inferred: bool = False
    ) -> Answer:
        with self.snapshot() as db:
            write = partial(exporting.export, db, syntax, graph, inferred, self.prefixes())
            return self._document(exporting.syntax_named(syntax).media_type, write)

    def log(self, limit: int | None = None, before: int | None = None) -> list[Commit]:
        with self.snapshot() as db:
            return catalog.commits(db, limit, before)

    def sources(self) -> list[provenance.SourceHistory]:
        return self.read(provenance.sources)

    def changes(self, start: int, end: int) -> Changes:
        with self.snapshot() as db:
            for commit in (start, end):
                history.check_exists(commit, db.head())
            return between(db, start, end)

    def diff(self, start: int, end: int) -> Answer:
        with self.snapshot() as db:
            return self._document(
                "application/rdf-patch", partial(history.write_patch, db, start, end)
            )

    # Commits.

    def load(
        self, loading: Loading, options: CommitOptions, *, progress: Progress | None = None
    ) -> CommitSummary:
        edit = partial(loading.apply, settings=self.settings, progress=progress)
        return self._writer.commit(edit, options.with_source(loading.names), progress)

    def adopt(self, source: str, adoption: Adoption, options: CommitOptions) -> CommitSummary:
        return self._writer.commit(
            lambda tx: adoption.apply(tx, NamedSource(tx, source)),
            options.with_source(f"adopt {adoption.commit}"),
        )

    def correct(
        self,
        corrections: Source | Sequence[Correction],
        options: CommitOptions,
        reading: ReadOptions | None = None,
    ) -> CommitSummary:
        edit = deciding.Correcting(corrections, options.message, reading or ReadOptions())
        return self._writer.commit(
            partial(edit.apply, settings=self.settings), options.with_source(str(edit))
        )

    def settle(
        self, choices: Preference | Sequence[Choice], options: CommitOptions
    ) -> CommitSummary:
        def edit(tx: Transaction) -> None:
            made = choices.choices(tx) if isinstance(choices, Preference) else choices
            deciding.settle(tx, made, options.message)

        return self._writer.commit(edit, options.with_source("settle"))

    def merge(self, thing: str, into: str, options: CommitOptions) -> CommitSummary:
        edit = partial(merging.merge, name=thing, into=into, reason=options.message)
        return self._writer.commit(edit, options.with_source(f"merge {thing} into {into}"))

    def update(
        self,
        text: str,
        options: CommitOptions,
        *,
        infer: bool = True,
        dataset: DatasetClause | None = None,
        base: str | None = None,
        progress: Progress | None = None,
    ) -> CommitSummary:
        text, context = names.sparql(text), self._current_context(base)
        with self._queries.supervisor.watching():
            context = replace(context, strict=self.settings.plain)
            operations = parse_update(text, context, dataset, self.settings.max_depth)
        edit = partial(self._apply, operations, infer)
        return self._writer.commit(edit, options.with_source("SPARQL update"), progress)

    def drop(self, graph: Term, options: CommitOptions) -> CommitSummary:
        edit = partial(self._apply, [Clear(graph)], True)
        return self._writer.commit(edit, options.with_source(f"drop {graph}"))

    def revert(
        self, commit: int, options: CommitOptions, *, progress: Progress | None = None
    ) -> CommitSummary:
        edit = partial(history.revert, commit=commit)
        return self._writer.commit(edit, options.with_source(f"revert {commit}"), progress)

    def switch_on(self, vocabularies: Iterable[str], options: CommitOptions) -> CommitSummary:
        wanted = sorted(vocabularies)
        source = f"vocabulary {', '.join(wanted)}"
        return self._writer.commit(lambda tx: tx.switch_on(wanted), options.with_source(source))

    # Maintenance.

    def backup(self, target: Path) -> None:
        backups.write(self._ledger, target)

    def restore(self, backup: Path) -> Path | None:
        with self._writer.lock, self.folder.workspace() as workspace:
            copy = backups.checked_copy(backup, workspace)
            former = None
            if self.head():
                former = (
                    self.folder.path / f"before-restore-{datetime.now(UTC):%Y%m%dT%H%M%S%f}.duckdb"
                )
                self.backup(former)
            with self._ledger.restoring(copy) as replace_content:
                self._writer.rederive(replace_content)
            return former

    def reindex(self) -> None:
        self._writer.reindex()

    def _apply(self, operations: Sequence[Operation], infer: bool, tx: Transaction) -> None:
        with self.folder.workspace() as workspace:
            Updating(tx, infer, self._queries, workspace).apply(operations)

    def _current_context(self, base: str | None = None) -> Context:
        version, context = self._context
        if version != (current := self.version()):
            with self.snapshot() as db:
                context = context_of(db, self.settings.base)
            self._context = (current, context)
        return replace(context, base=names.iri(base)[1:-1]) if base else context

    def _document(self, media_type: str, write: Callable[[Path], None]) -> Answer:
        with self.folder.workspace() as workspace:
            write(workspace / "document")
            return Answer(media_type, (workspace / "document").rename(f"{workspace}.answer"))
