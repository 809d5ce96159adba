"""One transaction's view of the ledger: SQL, and the dictionary between terms and ids."""

import json
from collections.abc import Iterable, Iterator, Sequence
from hashlib import md5
from pathlib import Path
from typing import Any

import duckdb

from plantledger.ledger.functions import reraising
from plantledger.ledger.meta import Meta
from plantledger.ledger.temporary import TempTable
from plantledger.rdf.terms import Term

Row = tuple[Any, ...]

_DIGEST = "('0x' || md5(text)[:8])::UINTEGER AS digest"
_LAST_ID = "(SELECT coalesce(max(id), 0) FROM terms)"
_LISTED = "unnest(?::JSON::VARCHAR[]) WITH ORDINALITY listed(text, i)"


def sql_text(text: str | Path) -> str:
    """A string literal, for the places where SQL takes no parameter."""
    quoted = "'" + str(text).replace("'", "''") + "'"
    return "concat(" + quoted.replace("\0", "', chr(0), '") + ")" if "\0" in quoted else quoted


def _digest(term: Term) -> int:
    """What `_DIGEST` computes."""
    return int(md5(term.encode(errors="replace"), usedforsecurity=False).hexdigest()[:8], 16)


def _terms_like(digests: str) -> str:
    return f"(SELECT id, text FROM terms SEMI JOIN {digests} USING (digest))"


class Database:
    """A connection inside a transaction. Temporary tables end with it."""

    def __init__(self, connection: duckdb.DuckDBPyConnection, connection_id: int = 0) -> None:
        self.connection = connection
        self.connection_id = connection_id
        self.has_temporary_tables = False

    def start_over(self) -> None:
        """Roll back, and begin a transaction that sees the ledger as it stands now."""
        self.execute("ROLLBACK; BEGIN; SELECT count(*) FROM meta")
        self.has_temporary_tables = False

    def execute(self, sql: str, parameters: Sequence[object] = ()) -> None:
        with reraising():
            self.connection.execute(sql, parameters)

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[Row]:
        with reraising():
            return self.connection.execute(sql, parameters).fetchall()

    def stream(
        self, sql: str, parameters: Sequence[object] = (), at_once: int = 10_000
    ) -> Iterator[Row]:
        """The rows in bounded memory. Run no other statement until the last is read."""
        with reraising():
            result = self.connection.execute(sql, parameters)
            while batch := result.fetchmany(at_once):
                yield from batch

    def arrays(self, sql: str) -> dict[str, Any]:
        """Each column as a NumPy array."""
        with reraising():
            return self.connection.execute(sql).fetchnumpy()

    def column(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        return [row[0] for row in self.rows(sql, parameters)]

    def value(self, sql: str, parameters: Sequence[object] = ()) -> Any:
        """The first value of the first row, or None."""
        return next(iter(self.column(sql, parameters)), None)

    def count(self, sql: str, parameters: Sequence[object] = ()) -> int:
        """The number that a statement gives: a count, or how many rows it wrote."""
        return int(self.value(sql, parameters))

    def materialize(
        self, purpose: str, select: str, parameters: Sequence[object] = ()
    ) -> TempTable:
        """Keep a query's rows in a new temporary table."""
        return TempTable(self, purpose).fill(select, parameters)

    def write_lines(self, select: str, path: Path) -> int:
        """Write a query's one text column to a file, a line a row, and count them."""
        options = (
            "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\x01', COMPRESSION none"
        )
        return self.count(f"COPY ({select}) TO {sql_text(path)} ({options})")

    def intern_all(self, select: str) -> TempTable:
        """Give an id to each term of a one-column query. The result has `(id, text, key)`.

        `key` is a 64-bit hash of the text, for joins.
        """
        distinct = f"SELECT DISTINCT text FROM ({select}) listed(text) WHERE text IS NOT NULL"
        wanted = self.materialize("wanted_terms", f"SELECT text, {_DIGEST} FROM ({distinct})")
        known = _terms_like(str(wanted))
        # In the order of their digests, so that each block of a large load holds a narrow range.
        self.execute(f"""
            INSERT INTO terms
            SELECT {_LAST_ID} + row_number() OVER (ORDER BY digest, text) AS id, text, digest
            FROM {wanted} ANTI JOIN {known} USING (text) ORDER BY id
        """)
        return wanted.fill(f"SELECT id, text, hash(text) AS key FROM {known}")

    def intern(self, terms: Iterable[Term]) -> dict[Term, int]:
        """Each term's id, new if need be. A new id is void if the transaction rolls back."""
        wanted = set(terms)
        ids = self.lookup(wanted)
        if missing := sorted(wanted - ids.keys()):
            new = f"SELECT {_LAST_ID} + i, text, {_DIGEST} FROM {_LISTED}"
            insert = f"INSERT INTO terms {new} RETURNING text, id"
            ids.update(self.rows(insert, [json.dumps(missing)]))
        return ids

    def lookup(self, terms: Iterable[Term]) -> dict[Term, int]:
        """The ids of those terms that the ledger knows."""
        wanted = set(terms)
        if len(wanted) == 1:  # An equality takes a third of the time of a join.
            rows = self.rows(f"SELECT id, text FROM terms WHERE digest = {_digest(min(wanted))}")
        else:
            alike = _terms_like(f"(SELECT {_DIGEST} FROM {_LISTED})")
            rows = self.rows(f"FROM {alike}", [json.dumps([*wanted])])
        return {text: id_ for id_, text in rows if text in wanted}

    def texts(self, ids: Iterable[int]) -> dict[int, Term]:
        if len(wanted := list(ids)) == 1:
            return dict(self.rows(f"SELECT id, text FROM terms WHERE id = {wanted[0] or 0}"))
        known = "SELECT id, text FROM terms WHERE id IN (SELECT unnest(?::JSON::INTEGER[]))"
        return dict(self.rows(known, [json.dumps(wanted)]))

    def meta(self, key: Meta) -> str | None:
        value: str | None = self.value("SELECT value FROM meta WHERE key = ?", [key])
        return value

    def set_meta(self, key: Meta, value: str) -> None:
        self.execute("DELETE FROM meta WHERE key = ?", [key])
        self.execute("INSERT INTO meta VALUES (?, ?)", [key, value])

    def delete_meta(self, *keys: Meta) -> None:
        self.execute("DELETE FROM meta WHERE key IN (SELECT unnest(?))", [list(keys)])

    def commit_mark(self, number: int) -> str:
        """The epoch and a commit's time, which tell it from its namesake in another ledger."""
        time = f"(SELECT time FROM commits WHERE number = {number})"
        select = f"SELECT concat_ws(' ', value, {time}) FROM meta WHERE key = '{Meta.EPOCH}'"
        return self.value(select) or ""

    def head(self) -> int:
        """The number of the last commit."""
        return self.count("SELECT coalesce(max(number), 0) FROM commits")
