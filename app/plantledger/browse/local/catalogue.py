"""Every thing's names, ready to be shown and searched.

It is derived from the ledger, lives in memory, and catches up when a page asks, so a write pays
nothing for it.
"""

import json
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from plantledger.browse.names import Kind, select_names
from plantledger.ledger import Database, sql_text
from plantledger.ledger.database import Row
from plantledger.rdf.terms import Term

_MOST_WORDS = 12

# A key is text without case, accents or separators. `labels` and `names` hold keys between bars.
_SCHEMA = r"""
    CREATE TABLE things (
        id INTEGER, term VARCHAR, label VARCHAR, summary VARCHAR, aliases VARCHAR[],
        labels VARCHAR, names VARCHAR, everything VARCHAR, weight INTEGER
    );
    CREATE MACRO unaccented(text) AS CASE WHEN strlen(text) = length(text) THEN text ELSE
        strip_accents(text).translate('øłđðı²³', 'olddi23')
            .replace('ß', 'ss').replace('æ', 'ae').replace('œ', 'oe')
    END;
    CREATE MACRO words(text) AS regexp_replace(unaccented(lower(text)), '[^\pL\pN\s]+', '', 'g');
    CREATE MACRO key(text) AS regexp_replace(unaccented(lower(text)), '[^\pL\pN]+', '', 'g');
"""

_INSERT = f"""
    INSERT INTO things
    SELECT id, term, label, summary, aliases, labels, names, concat(names, prose, '|'),
           coalesce(length(label), 1000 + length(term))
    FROM (
        SELECT id, any_value(term) AS term,
            arg_min(text, (kind, rank, text)) FILTER (kind <= {Kind.IDENTIFIER}) AS label,
            arg_min(text, (rank, text)) FILTER (kind = {Kind.PROSE}) AS summary,
            list(text) FILTER (kind < {Kind.LOCAL_NAME}) AS aliases,
            concat('|', string_agg(key, '|') FILTER (kind = {Kind.LABEL}), '|') AS labels,
            concat('|', string_agg(key, '|') FILTER (kind < {Kind.PROSE}), '|') AS names,
            string_agg(key, '|') FILTER (kind = {Kind.PROSE}) AS prose
        FROM (
            SELECT *, CASE WHEN kind = {Kind.PROSE} THEN words(text) ELSE key(text) END AS key
            FROM found WHERE trim(text) <> '' OR kind = {Kind.LOCAL_NAME}
        )
        GROUP BY id
    )
"""

# A whole name beats the start of one, which beats a part of one, which beats a definition.
_RANK = """CASE
    WHEN contains(labels, $exact) THEN 0 WHEN contains(names, $exact) THEN 1
    WHEN label IS NULL THEN 9 - contains(names, $start)::INTEGER
    WHEN contains(labels, $start) THEN 2 WHEN contains(names, $start) THEN 3
    WHEN contains(names, $key) THEN 4 WHEN contains(everything, '|' || $phrase || '|') THEN 5
    WHEN contains(everything, $phrase) THEN 6 ELSE 7 END"""


@dataclass(frozen=True)
class Entry:
    """One thing in the catalogue. Its `aliases` are all its labels, identifiers and synonyms."""

    id: int
    term: Term
    label: str | None
    summary: str | None
    aliases: tuple[str, ...]


class Catalogue:
    def __init__(self) -> None:
        self._connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._connection.execute(_SCHEMA)

    def read(self, db: Database, since: int | None) -> None:
        """Take in what the ledger gained and lost after a commit, or with None, all it holds."""
        # Parquet is the quick way from one DuckDB database to another.
        with tempfile.TemporaryDirectory() as folder, self._connection.cursor() as cursor:
            found, changed = (sql_text(Path(folder, f"{name}.parquet")) for name in "fc")
            db.execute(f"COPY ({select_names(db, since)}) TO {found}")
            cursor.execute(f"BEGIN; CREATE TEMP VIEW found AS FROM read_parquet({found})")
            if since is not None:
                db.execute(f"COPY changed TO {changed}")
                cursor.execute(f"DELETE FROM things WHERE id IN (FROM read_parquet({changed}))")
            cursor.execute(f"{_INSERT}; COMMIT")

    def entries(self, ids: Iterable[int]) -> list[Entry]:
        return self._entries("id IN (SELECT unnest(?::JSON::INTEGER[]))", [json.dumps(list(ids))])

    def search(self, text: str, limit: int, offset: int = 0, within: str = "") -> list[Entry]:
        """The things that have every word of `text`, best first, whose IRIs start with `within`."""
        words = self._rows("SELECT words(?)", [text])[0][0].split()[:_MOST_WORDS]
        if not words and not within:
            return []
        key = "".join(words)
        tests = [f"contains(everything, $word{n})" for n in range(len(words))]
        tests += ["starts_with(term, $within)"] if within else []
        parameters = {f"word{n}": word for n, word in enumerate(words)} | {
            "exact": f"|{key}|",
            "start": f"|{key}",
            "key": key,
            "phrase": " ".join(words),
            **({"within": f"<{within}"} if within else {}),
        }
        order = f"ORDER BY {_RANK}, weight, term LIMIT {limit} OFFSET {offset}"
        return self._entries(f"{' AND '.join(tests)} {order}", parameters)

    def keys(self, texts: Sequence[str]) -> list[str]:
        """Texts as search compares them."""
        keys = "SELECT list_transform(?::JSON::VARCHAR[], lambda text: key(text))"
        return list(self._rows(keys, [json.dumps(texts)])[0][0])

    def _entries(self, condition: str, parameters: object) -> list[Entry]:
        select = f"SELECT id, term, label, summary, aliases FROM things WHERE {condition}"
        return [
            Entry(id, term, label, summary, tuple(sorted(set(aliases or ()))))
            for id, term, label, summary, aliases in self._rows(select, parameters)
        ]

    def _rows(self, sql: str, parameters: object) -> list[Row]:
        with self._connection.cursor() as cursor:
            return cursor.execute(sql, parameters).fetchall()
