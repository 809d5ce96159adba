"""Opens a snapshot of the ledger for each page, and keeps the catalogue and caches up to date."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager

from plantledger.browse.local.catalogue import Catalogue
from plantledger.browse.local.reader import LedgerReader
from plantledger.browse.reader import CACHE_LIMIT, Browser, CommitCache
from plantledger.ledger import Database, Meta
from plantledger.relational import CLOSURE, Dictionary, Graph


class LedgerBrowser(Browser):
    def __init__(
        self,
        snapshot: Callable[[], AbstractContextManager[Database]],
        prefixes: Callable[[], Mapping[str, str]],
    ) -> None:
        self._snapshot = snapshot
        self._prefixes = prefixes
        self._lock = threading.Lock()
        self._catalogue: Catalogue | None = None
        self._cache, self._dictionary = CommitCache(), Dictionary()
        self._version: tuple[str | None, int] = (None, 0)

    @contextmanager
    def read(self) -> Iterator[LedgerReader]:
        with ExitStack() as stack:
            # Under the lock, so that each snapshot is at least as new as the catalogue.
            with self._lock:
                reader = self._open(stack.enter_context(self._snapshot()))
            yield reader

    def _open(self, db: Database) -> LedgerReader:
        epoch, commit = self._version
        version = (db.meta(Meta.EPOCH), db.head())
        if version != self._version or len(self._dictionary.ids) > CACHE_LIMIT:
            self._cache, self._dictionary = CommitCache(), Dictionary()
        graph, catalogue = Graph(db, CLOSURE, self._dictionary), self._catalogue
        if catalogue is None or version[0] != epoch:  # A restore starts a new epoch.
            catalogue = Catalogue()
            catalogue.update(graph, None)
        elif version[1] != commit:
            catalogue.update(graph, commit)
        self._catalogue, self._version = catalogue, version
        return LedgerReader(graph, catalogue, self._cache, self._prefixes())
