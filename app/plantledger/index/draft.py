"""A writable Oxigraph store that the ledger feeds. Nobody queries it; it yields checkpoints."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from plantledger.index import checkpoints
from plantledger.index.content import Content, write_in_bulk, write_nquads
from plantledger.ledger import Database

# Below this many quads, a transaction is quicker than the bulk loader.
_BULK = 20_000


class Draft:
    def __init__(self, folder: Path, content: Content) -> None:
        self._folder = folder
        self._content = content
        self._file = folder.with_suffix(".nq")
        self._store: ox.Store | None = None

    def fill(self, db: Database, commit: int) -> None:
        """Start again from nothing."""
        self.close()
        self._store = ox.Store(self._folder)
        self._add(db, self._content.at(commit), self._store)

    def follow(self, db: Database, checkpoint: Path, start: int, end: int) -> None:
        """Go from commit `start`, which `checkpoint` holds, to commit `end`."""
        touched = db.count(f"SELECT count(*) FROM {self._content.touched(start, end)}")
        if touched > _BULK and 2 * touched > db.count(
            f"SELECT count(*) FROM {self._content.at(end)}"
        ):
            self.fill(db, end)
            return
        if self._store is None:
            self._store = checkpoints.open_copy(checkpoint, self._folder)
        removed, added = self._content.difference(db, start, end)
        if removed:
            write_nquads(db, removed, self._file, few=True)
            for quad in self._parse():
                self._store.remove(quad)
            removed.drop()
        self._add(db, added, self._store)
        added.drop()

    def checkpoint(self, folder: Path) -> None:
        assert self._store is not None
        self._store.backup(folder)
        if (self._folder / checkpoints.UNCOMPACTED).exists():
            (folder / checkpoints.UNCOMPACTED).touch()

    def close(self) -> None:
        self._store = None  # Dropping it is the only way to close it.
        self._file.unlink(missing_ok=True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _add(self, db: Database, quads: object, store: ox.Store) -> None:
        if db.count(f"SELECT count(*) FROM {quads}") < _BULK:
            write_nquads(db, quads, self._file, few=True)
            store.extend(self._parse())
        else:
            # The fastest loader renames blank nodes, and the ledger knows them by their labels.
            write_in_bulk(db, quads, self._file, blank=False)
            store.bulk_load(path=self._file, format=ox.RdfFormat.N_QUADS, lenient=True)
            if write_in_bulk(db, quads, self._file, blank=True):
                store.bulk_extend(self._parse())
            (self._folder / checkpoints.UNCOMPACTED).touch()
        self._file.unlink()

    def _parse(self) -> Iterator[ox.Quad]:
        return ox.parse(path=self._file, format=ox.RdfFormat.N_QUADS, lenient=True)
