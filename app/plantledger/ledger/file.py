"""Opens the ledger's file and runs transactions on it."""

import re
import secrets
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

import duckdb

from plantledger.errors import DamagedStoreError, DiskFullError, MemoryLimitError, StoreError
from plantledger.ledger import functions
from plantledger.ledger.database import Database, sql_text
from plantledger.ledger.memory import LedgerMemory
from plantledger.ledger.meta import Meta

FORMAT_VERSION = 2
# The tables of the schema files, apart from `meta`.
_TABLES = (
    *("terms", "commits", "prefixes", "vocabularies"),
    *("quads", "past_quads", "model", "past_model", "facts", "past_facts"),
    *("origins", "sheets", "claims", "corrections", "overruled", "merges"),
    *("reverted", "past_reverted", "live", "past_live"),
    *("retracted", "past_retracted", "rewrites", "past_rewrites"),
)

_NOT_DAMAGE = re.compile("lock on file|Permission denied|newer version|used by another process")
# Rows in a row group: few, as a join reads whole groups. Only ATTACH can set it.
_ROW_GROUP = 16_384
_PREAMBLE = "USE ledger; SET enable_progress_bar = false"
_SCHEMA = Path(__file__).with_name("schema.sql")


class Ledger:
    """A ledger in a file, or with no `path`, in memory. One writer at a time, any readers."""

    def __init__(self, path: Path | None = None, memory: int | None = None) -> None:
        self.path = path
        self._config: dict[str, str | bool | int | float | list[str]] = {
            "autoinstall_known_extensions": False,
            "preserve_insertion_order": False,
            # A join with up to this many keys skips the blocks that hold none of them.
            "dynamic_or_filter_threshold": 2000,
            # It takes seconds to plan a union of many similar joins, as rules are.
            "disabled_optimizers": "common_subplan",
        }
        if memory:
            self._config["memory_limit"] = f"{memory}B"
        scratch = Path(tempfile.gettempdir(), f"plantledger-{secrets.token_hex(8)}")
        self._spill = f"{path or scratch}.tmp"
        self._reopening = threading.Lock()
        if path and not path.exists():
            self._create(path)
        self._connection = self._connect(path)
        if path is None:
            _install_schema(self._connection)
        else:
            self._check_format()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self) -> Iterator[Database]:
        """Commits, durably, if the block ends well."""
        with self.snapshot() as db:
            yield db
            db.execute("COMMIT")

    @contextmanager
    def snapshot(self) -> Iterator[Database]:
        """The ledger as it stands now, whatever is committed meanwhile. Writes are dropped."""
        with self._translating_errors(), self._cursor() as cursor:
            # The first read fixes the view.
            cursor.execute("BEGIN; SELECT current_connection_id(), count(*) FROM meta")
            yield Database(cursor, cursor.fetchall()[0][0])

    def memory(self) -> LedgerMemory:
        with self._translating_errors(), self._cursor() as cursor:
            return LedgerMemory.read(Database(cursor))

    def copy_to(self, target: Path) -> None:
        """Write the last commit's ledger, history included, to a new file."""
        with self._translating_errors(), self._cursor() as cursor:
            cursor.execute(f"ATTACH {_attachable(target)} AS duplicate (TYPE duckdb)")
            try:
                cursor.execute("COPY FROM DATABASE ledger TO duplicate")
            finally:
                cursor.execute("DETACH duplicate")

    @contextmanager
    def restoring(self, source: Path) -> Iterator[Callable[[Database], None]]:
        """Gives a function that replaces a transaction's content by that of another ledger file."""

        def replace_content(db: Database) -> None:
            db.execute(f"ATTACH {sql_text(source)} AS backup (READ_ONLY)")
            for table in _TABLES:
                db.execute(f"DELETE FROM {table}")
                db.execute(f"INSERT INTO {table} FROM backup.{table}")

        try:
            yield replace_content
        finally:
            with self.snapshot() as db:
                db.execute("DETACH DATABASE IF EXISTS backup")

    def _create(self, path: Path) -> None:
        # Under another name first, so that a crash leaves no ledger without tables.
        draft = path.with_name(f"new-{path.name}")
        for leftover in path.parent.glob(f"{draft.name}*"):
            leftover.unlink()
        with self._translating_errors(), self._connect(draft) as connection:
            _install_schema(connection)
            connection.execute("CHECKPOINT")
        draft.replace(path)

    def _connect(self, path: Path | None) -> duckdb.DuckDBPyConnection:
        connection = duckdb.connect(config={**self._config, "temp_directory": self._spill})
        try:
            connection.execute(
                f"ATTACH {_attachable(path)} AS ledger (TYPE duckdb, ROW_GROUP_SIZE {_ROW_GROUP})"
                if path
                else "ATTACH ':memory:' AS ledger"
            )
        except duckdb.Error as error:
            damaged = not DiskFullError.describes(error) and not _NOT_DAMAGE.search(str(error))
            kind = DamagedStoreError if damaged else StoreError
            raise kind(f"{path} cannot be opened as a ledger: {error}") from None
        functions.install(connection)
        return connection.execute(_PREAMBLE)

    def _check_format(self) -> None:
        try:
            version = int(Database(self._connection).meta(Meta.FORMAT) or "")
        except (duckdb.Error, ValueError):
            self.close()
            raise DamagedStoreError(f"{self.path} is not a plantledger ledger") from None
        if version > FORMAT_VERSION:
            self.close()
            raise StoreError(
                f"{self.path} has store format {version}, and we read up to {FORMAT_VERSION}",
                hint="upgrade plantledger; nothing was changed",
            )
        if version < FORMAT_VERSION:
            # One transaction, so a kill leaves the old format or the new one.
            with self.transaction() as db:
                _migrate(db, version)

    def _cursor(self) -> duckdb.DuckDBPyConnection:
        with self._reopening:
            try:
                return self._connection.cursor().execute(_PREAMBLE)
            except (duckdb.FatalException, duckdb.ConnectionException):
                # After a failed write to disk, DuckDB answers nothing until it is opened again.
                with suppress(duckdb.Error):
                    self._connection.close()
                self._connection = self._connect(self.path)
                return self._connection.cursor().execute(_PREAMBLE)

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except duckdb.Error as error:
            if DiskFullError.describes(error):
                raise DiskFullError(
                    f"the disk of {self.path or 'the temporary files'} is full"
                ) from None
            if isinstance(error, duckdb.OutOfMemoryException):
                raise MemoryLimitError("the ledger ran out of memory", "ledger_memory") from None
            if isinstance(error, duckdb.IOException | duckdb.FatalException):
                raise StoreError(f"the ledger {self.path} failed: {error}") from None
            raise
        except RuntimeError as error:
            if str(error) == "Query interrupted":  # How DuckDB reports Ctrl+C.
                raise KeyboardInterrupt from None
            raise


def drop_derived(db: Database) -> None:
    """Drop the tables and meta keys that the engines made, leaving those of the schema files."""
    db.execute("DELETE FROM meta WHERE key NOT IN (?, ?)", [Meta.FORMAT, Meta.IDENTITY])
    tables = "SELECT table_name FROM duckdb_tables() WHERE database_name = 'ledger'"
    for table in set(db.column(tables)) - {"meta", *_TABLES}:
        db.execute(f'DROP TABLE "{table}"')


def _attachable(path: Path) -> str:
    # DuckDB reads a question mark as in a URL, and then misplaces its write-ahead log.
    if "?" in str(path).removeprefix("\\\\?\\"):
        message = f"a ledger cannot be kept in {path.parent}, since that path has a question mark"
        raise StoreError(message, hint="choose another folder")
    return sql_text(path)


def _migrate(db: Database, version: int) -> None:
    for later in range(version + 1, FORMAT_VERSION + 1):
        db.execute(_SCHEMA.with_name(f"schema-{later}.sql").read_text("utf-8"))
    db.set_meta(Meta.FORMAT, str(FORMAT_VERSION))


def _install_schema(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_SCHEMA.read_text("utf-8"))
    _migrate(Database(connection), 1)
    Database(connection).set_meta(Meta.IDENTITY, secrets.token_hex(16))
