"""What a store offers. Terms are N-Triples text, and every method is safe in any thread.

To add a method, declare it here, write it in `LocalStore`, and list it in `StoreProxy`.
"""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeVar, Unpack

from plantledger.changes import Changes
from plantledger.findings import Report
from plantledger.ledger import Commit, Database
from plantledger.rdf.terms import Term, Triple
from plantledger.readers import Correction, ReadOptions, Source
from plantledger.reasoner import Proof
from plantledger.relational.provenance import SourceHistory
from plantledger.settings import Engine, Settings
from plantledger.sparql.algebra import DatasetClause
from plantledger.sparql.execution import QueryOptions
from plantledger.sparql.results import Answer
from plantledger.store.folder import Folder
from plantledger.store.resolving import Sort
from plantledger.store.sources.adoption import Adoption
from plantledger.store.sources.deciding import Choice
from plantledger.store.sources.preferring import Preference
from plantledger.store.version import ReplicationStatus
from plantledger.store.write.loading import Loading
from plantledger.store.write.summary import CommitSummary
from plantledger.store.write.transaction import Progress
from plantledger.store.write.writer import CommitOptions

Result = TypeVar("Result")


class ReadOnlyStore(Protocol):
    """What needs no ledger, so that a `FrontEnd` can offer it too."""

    settings: Settings
    folder: Folder

    def head(self) -> int:
        """The number of the last commit."""

    def version(self) -> str:
        """Changes whenever the content may have: a key for caches."""

    def replication_status(self) -> ReplicationStatus | None:
        """The state of the remote index, if there is one."""

    def queries_running(self) -> int: ...
    def prefixes(self) -> Mapping[str, str]: ...
    def query(
        self,
        text: str,
        *,
        base: str | None = None,
        cancel: threading.Event | None = None,
        **options: Unpack[QueryOptions],
    ) -> Answer: ...


class ReadWriteStore(ReadOnlyStore, Protocol):
    """A store with its ledger, in this process or in another."""

    def read(self, reader: Callable[[Database], Result]) -> Result:
        """Call a function on a snapshot of the ledger."""

    def term(self, text: str) -> Term:
        """Read a term as a user types it, with the store's prefixes."""

    def resolve(self, text: str, kind: Sort = "thing") -> Term:
        """What a user means by an IRI, a prefixed name, a tag, a code or a label."""

    def findings(self, focus: Term | None = None, examples: int | None = None) -> Report:
        """The stored findings and contradictions, or those about one thing."""

    def export(
        self, syntax: str = "nq", graph: Term | None = None, *, inferred: bool = False
    ) -> Answer:
        """`syntax` is a name or a media type. `graph` may be `DEFAULT`; None is all graphs."""

    def has_graph(self, graph: Term) -> bool: ...
    def explain(self, triple: Triple) -> Proof | None: ...
    def validate(
        self, shapes: Sequence[Triple] = (), *, infer: bool = True, engine: Engine = "sql"
    ) -> Report: ...
    def log(self, limit: int | None = None, before: int | None = None) -> list[Commit]: ...
    def sources(self) -> list[SourceHistory]: ...
    def changes(self, start: int, end: int) -> Changes: ...
    def diff(self, start: int, end: int) -> Answer: ...

    # Each of these makes one commit, or none if it changes nothing.

    def load(
        self, loading: Loading, options: CommitOptions, *, progress: Progress | None = None
    ) -> CommitSummary: ...
    def adopt(self, source: str, adoption: Adoption, options: CommitOptions) -> CommitSummary: ...
    def correct(
        self,
        corrections: Source | Sequence[Correction],
        options: CommitOptions,
        reading: ReadOptions | None = None,
    ) -> CommitSummary:
        """For this and the next two, the commit's message is the reason."""

    def settle(
        self, choices: Preference | Sequence[Choice], options: CommitOptions
    ) -> CommitSummary: ...
    def merge(self, thing: str, into: str, options: CommitOptions) -> CommitSummary: ...
    def update(
        self,
        text: str,
        options: CommitOptions,
        *,
        infer: bool = True,
        dataset: DatasetClause | None = None,
        base: str | None = None,
        progress: Progress | None = None,
    ) -> CommitSummary: ...
    def revert(
        self, commit: int, options: CommitOptions, *, progress: Progress | None = None
    ) -> CommitSummary: ...
    def switch_on(self, vocabularies: Iterable[str], options: CommitOptions) -> CommitSummary: ...
    def drop(self, graph: Term, options: CommitOptions) -> CommitSummary:
        """Empty a named graph, or `DEFAULT`."""

    # Maintenance.

    def reindex(self) -> None: ...
    def backup(self, target: Path) -> None: ...
    def restore(self, backup: Path) -> Path | None:
        """Make the store what the backup holds. Returns where its former content was saved."""
