"""Opens a view of the ledger for each page, and keeps what pages share up to date."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager

from plantledger.browse.local.catalogue import Catalogue
from plantledger.browse.reader import Graph, Memory
from plantledger.ledger import Database

_MOST_REMEMBERED = 200_000


class Browser:
    """One for each open store. Safe to call from any thread."""

    def __init__(
        self,
        snapshot: Callable[[], AbstractContextManager[Database]],
        prefixes: Callable[[], Mapping[str, str]],
    ) -> None:
        self._snapshot = snapshot
        self._prefixes = prefixes
        self._lock = threading.Lock()
        self._catalogue: Catalogue | None = None
        self._memory = Memory()
        self._version: tuple[str | None, int] = (None, 0)

    @contextmanager
    def read(self) -> Iterator[Graph]:
        with ExitStack() as stack:
            # Under the lock, so that each snapshot is at least as new as the catalogue.
            with self._lock:
                db = stack.enter_context(self._snapshot())
                graph = Graph(db, self._catch_up(db), self._memory, self._prefixes())
            yield graph

    def _catch_up(self, db: Database) -> Catalogue:
        epoch, commit = self._version
        version = (db.meta("epoch"), db.head())
        catalogue = self._catalogue
        if catalogue is None or version[0] != epoch:  # A restore starts a new epoch.
            catalogue = Catalogue()
            catalogue.read(db, None)
        elif version[1] != commit:
            catalogue.read(db, commit)
        if version != self._version or len(self._memory.ids) > _MOST_REMEMBERED:
            self._memory = Memory()
        self._catalogue, self._version = catalogue, version
        return catalogue
