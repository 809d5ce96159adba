"""The search index: every thing's names, in an in-memory database of their own.

It is derived from the ledger and catches up when a page is read, so it costs a write nothing.
"""

import json
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import duckdb

from plantledger.browse.reader import Entry
from plantledger.browse.text.iris import is_role
from plantledger.ledger import TempTable, sql_text
from plantledger.ledger.database import Row
from plantledger.model import aligned_namespaces
from plantledger.rdf.terms import DM
from plantledger.relational import ASSERTED, CLOSURE, TERMS, Graph, expressions
from plantledger.relational.labels import BEST_FIRST, Kind, names

_MOST_WORDS = 12

# A key is text without case, accents or separators. `labels` and `names` hold keys between bars,
# as in "|p101|feedpump|". `everything` adds the words of definitions. Low `weight` wins a tie.
_SCHEMA = r"""
    CREATE TABLE things (
        id INTEGER, term VARCHAR, label VARCHAR, summary VARCHAR, all_names VARCHAR[],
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
    SELECT id, term, label, summary, all_names, labels, names, concat(names, prose, '|'),
           coalesce(length(label), 1000 + length(term))
    FROM (
        SELECT id, any_value(term) AS term,
            arg_min(text, ({BEST_FIRST})) FILTER (kind <= {Kind.IDENTIFIER}) AS label,
            arg_min(text, ({BEST_FIRST})) FILTER (kind = {Kind.PROSE}) AS summary,
            list(text) FILTER (kind < {Kind.LOCAL_NAME}) AS all_names,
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
# A synonym has no label, and would only repeat its dm: term.
_NO_SYNONYM = " AND ".join(
    f"(label IS NOT NULL OR NOT starts_with(term, '<{each}'))" for each in aligned_namespaces()
)


class Catalogue:
    def __init__(self) -> None:
        self._connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._connection.execute(_SCHEMA)

    def update(self, graph: Graph, since: int | None) -> None:
        """Take in what changed after the commit `since`, or with None, the whole ledger."""
        changed = None if since is None else _changed(graph, since)
        # Parquet is the quick way from one DuckDB database to another.
        with tempfile.TemporaryDirectory() as folder, self._connection.cursor() as cursor:
            found, stale = (sql_text(Path(folder, f"{name}.parquet")) for name in ("new", "stale"))
            graph.db.execute(f"COPY ({_searchable(graph, changed)}) TO {found}")
            cursor.execute(f"BEGIN; CREATE TEMP VIEW found AS FROM read_parquet({found})")
            if changed is not None:
                graph.db.execute(f"COPY {changed} TO {stale}")
                cursor.execute(f"DELETE FROM things WHERE id IN (FROM read_parquet({stale}))")
            cursor.execute(f"{_INSERT}; COMMIT")

    def entries(self, ids: Iterable[int]) -> dict[int, Entry]:
        return self._entries("id IN (SELECT unnest(?::JSON::INTEGER[]))", [json.dumps(list(ids))])

    def search(self, text: str, limit: int, offset: int, within: str) -> dict[int, Entry]:
        """The matches of `Reader.search` by id, best first."""
        words = self._rows("SELECT words(?)", [text])[0][0].split()[:_MOST_WORDS]
        if not words and not within:
            return {}
        key = "".join(words)
        tests = [f"contains(everything, $word{n})" for n in range(len(words))]
        tests += ["starts_with(term, $within)" if within else _NO_SYNONYM]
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
        keys = "SELECT list_transform(?::JSON::VARCHAR[], lambda text: key(text))"
        return list(self._rows(keys, [json.dumps(texts)])[0][0])

    def _entries(self, condition: str, parameters: object) -> dict[int, Entry]:
        select = f"SELECT id, term, label, summary, all_names FROM things WHERE {condition}"
        return {
            id: Entry(term, label, summary, tuple(sorted(set(all_names or ()))))
            for id, term, label, summary, all_names in self._rows(select, parameters)
        }

    def _rows(self, sql: str, parameters: object) -> list[Row]:
        with self._connection.cursor() as cursor:
            return cursor.execute(sql, parameters).fetchall()


def _searchable(graph: Graph, things: TempTable | None) -> str:
    """A query for `(id, term, kind, rank, text)`: the names of some things, or of all.

    The local name of an IRI counts as a name, and the text in a template's role as prose.
    """
    predicates = graph.db.texts(graph.db.column(f"SELECT DISTINCT p FROM {ASSERTED}"))
    roles = [id for id, predicate in predicates.items() if is_role(predicate)]
    wanted = "true" if things is None else f"id IN (FROM {things})"
    used = (f"FROM (SELECT {place} AS id FROM {CLOSURE}) WHERE {wanted}" for place in "spo")
    return f"""
        SELECT id, thing.text AS term, kind, rank, name.text
        FROM ({names(graph, things, prose=roles)}) name JOIN {TERMS} thing USING (id)
        UNION ALL
        SELECT id, text, {Kind.LOCAL_NAME}, 0, {_local_name("text")}
        FROM ({" UNION ".join(used)}) JOIN {TERMS} USING (id) WHERE {expressions.is_iri("text")}
    """


def _changed(graph: Graph, since: int) -> TempTable:
    """The ids of the things whose names may have changed after a commit."""
    touched = CLOSURE.touched(since, graph.db.head())
    things = graph.db.materialize(
        "changed", f"SELECT DISTINCT unnest([s, p, o]) AS id FROM {touched}"
    )
    # A name given by a reified relationship can change in triples that do not mention its thing.
    things.append(f"""
        SELECT o FROM {graph.pairs(DM.hasRepresented)} WHERE s IN (
            FROM {things} UNION ALL
            SELECT s FROM {graph.pairs(DM.hasPattern)} WHERE o IN (FROM {things})
        )
    """)
    return things


def _local_name(text: str) -> str:
    name = f"""CASE WHEN contains({text}, '/') OR contains({text}, '#')
        THEN regexp_extract({text}, '([^<#/]*)[#/]*>$', 1)
        ELSE regexp_extract({text}, '([^<:]*):*>$', 1) END"""
    return f"coalesce(try(url_decode({name})), {name})"
