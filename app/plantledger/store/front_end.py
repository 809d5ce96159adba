"""What can be read of a store from its remote index alone, on a machine with no ledger."""

import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Self, Unpack

from plantledger.errors import InputError, NeedsLedgerError
from plantledger.rdf.terms import PREFIXES, Term
from plantledger.settings import Settings
from plantledger.sparql.execution import QueryOptions, QueryRequest
from plantledger.sparql.results import TERM_TABLE, Answer
from plantledger.sparql.syntax import Context
from plantledger.store import names
from plantledger.store.folder import Folder
from plantledger.store.interfaces import ReadOnlyStore
from plantledger.store.version import ReplicationStatus
from plantledger.workers import Workers


class FrontEnd(ReadOnlyStore):
    """A read-only store with no ledger. `folder` is temporary, and holds large answers."""

    def __init__(self, settings: Settings) -> None:
        from plantledger.store.remote.follower import Follower  # HTTP is slow to import.

        if not settings.index:
            raise InputError("a front end needs a remote index", hint="name it with --index")
        if settings.plain:
            raise InputError("plain mode has no front end", hint="unset one of the two settings")
        self.settings = settings
        with ExitStack() as stack:
            temporary = stack.enter_context(tempfile.TemporaryDirectory(prefix="plantledger-"))
            self.folder = Folder(Path(temporary))
            self.workers = stack.enter_context(Workers(settings))
            self.workers.warm()
            self._index = stack.enter_context(closing(Follower(settings)))
            self._closing = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def head(self) -> int:
        holds = self._index.status.holds
        return holds.commit if holds else 0

    def version(self) -> str:
        return str(self._index.status.holds)

    def replication_status(self) -> ReplicationStatus:
        return self._index.status

    def queries_running(self) -> int:
        return self.workers.running

    def prefixes(self) -> Mapping[str, str]:
        return {**self._index.prefixes, **PREFIXES}

    def graphs(self) -> Sequence[str]:
        """The IRIs of the named graphs, with any that have been emptied."""
        return self._index.graphs

    def select(
        self, text: str, infer: bool, given: tuple[str, ...] = ("asserted", "model")
    ) -> list[dict[str, Term]]:
        """For pages. Without inference it reads the graphs `given`; a triple may match twice."""
        request = QueryRequest(text, Context(), TERM_TABLE, infer)
        backend = replace(self._index.latest(given), as_stored=True)
        return self.workers.run(backend.answer, request, self.folder.path).table()[1]

    def query(
        self,
        text: str,
        *,
        base: str | None = None,
        cancel: threading.Event | None = None,
        **options: Unpack[QueryOptions],
    ) -> Answer:
        context = Context(names.iri(base)[1:-1] if base else self.settings.base, self.prefixes())
        request = QueryRequest(names.sparql(text), context, **options)
        if option := request.ledger_option:
            raise NeedsLedgerError(option)
        backend = self._index.latest()
        return self.workers.run(backend.answer, request, self.folder.path, cancel=cancel)
