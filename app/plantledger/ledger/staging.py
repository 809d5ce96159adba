"""Dictionary-encodes quads in bulk, into temporary tables of ids `(g, s, p, o)`."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path

from plantledger.ledger.database import Database, sql_text
from plantledger.ledger.temporary import TempTable
from plantledger.rdf.terms import Term

DEFAULT_GRAPH = 0

_LONGEST_LINE = 2 << 20
_MANY_TERMS = 10_000


def stage_nquads(db: Database, files: Sequence[Path]) -> TempTable:
    """A row for each line of files that Oxigraph's serializer wrote. Repeated lines are kept."""
    return _encode(db, db.materialize("quad_texts", _split(_read(files, {"line": "VARCHAR"}))))


def stage_placed(db: Database, files: Sequence[Path]) -> TempTable:
    """Also has `sheet` and `row`. A line has those two numbers and a triple, parted by U+0001."""
    columns = {"sheet": "INTEGER", "row": "INTEGER", "s": "VARCHAR", "p": "VARCHAR", "o": "VARCHAR"}
    select = f"SELECT NULL::VARCHAR AS g, * FROM {_read(files, columns)}"
    return _encode(db, db.materialize("quad_texts", select), ", q.sheet, q.row")


def stage_triples(db: Database, triples: Iterable[Sequence[Term | None]]) -> TempTable:
    """A row for each triple, in the default graph unless a fourth term names another."""
    select = """SELECT t[4] AS g, t[1] AS s, t[2] AS p, t[3] AS o
        FROM unnest(?::JSON::VARCHAR[][]) listed(t)"""
    return stage_texts(db, select, [json.dumps(list(triples))])


def stage_texts(db: Database, select: str, parameters: Sequence[object] = ()) -> TempTable:
    """A row for each of a query for the terms `g`, `s`, `p` and `o`."""
    return _encode(db, db.materialize("quad_texts", select, parameters))


def _encode(db: Database, texts: TempTable, more_columns: str = "") -> TempTable:
    """Replace terms by ids, and drop `texts`. A NULL graph is the default graph."""
    known = db.intern_all(" UNION ALL ".join(f"SELECT {place} FROM {texts}" for place in "pgso"))
    # Hashes join twice as fast as texts, and are as exact if no two of these terms share one.
    distinct_keys = f"SELECT count(DISTINCT key) FROM {known}"
    by_key = known.size > _MANY_TERMS and known.size == db.count(distinct_keys)
    s, p, o, g = (
        f"{known} {x} ON {x}.key = hash(q.{x})" if by_key else f"{known} {x} ON {x}.text = q.{x}"
        for x in "spog"
    )
    staged = db.materialize(
        "staged",
        f"""
        SELECT if(q.g IS NULL, {DEFAULT_GRAPH}, g.id) AS g, s.id AS s, p.id AS p, o.id AS o
               {more_columns}
        FROM {texts} q JOIN {s} JOIN {p} JOIN {o} LEFT JOIN {g}
        """,
    )
    texts.drop()
    known.drop()
    return staged


def _read(files: Sequence[Path], columns: dict[str, str]) -> str:
    if not files:
        empty = ", ".join(f"NULL::{kind} AS {name}" for name, kind in columns.items())
        return f"(SELECT {empty} WHERE false)"
    longest = max(_longest_line(file) for file in files)
    # DuckDB reads a path as a glob; in brackets, a wildcard is itself.
    names = ("".join(f"[{c}]" if c in "*?[" else c for c in str(file)) for file in files)
    return f"""read_csv([{", ".join(map(sql_text, names))}], columns = {columns},
        delim = '\x01', quote = '', escape = '', new_line = '\\n', header = false,
        auto_detect = false, hive_partitioning = false, compression = none,
        max_line_size = {longest}, buffer_size = {4 * longest})"""


def _longest_line(file: Path) -> int:
    """An upper bound, found without splitting: a longer line spans a block with no line end."""
    block_size = _LONGEST_LINE // 2
    run = longest = 0
    with file.open("rb") as stream:
        while block := stream.read(block_size):
            run = 0 if b"\n" in block else run + 1
            longest = max(longest, run)
    return _LONGEST_LINE + longest * block_size


def _split(lines: str) -> str:
    # Only a literal holds spaces, and after its last quote only a graph name can follow one.
    return """
        SELECT g, s, p, CASE WHEN g IS NULL THEN rest ELSE rest[:-length(g) - 2] END AS o
        FROM (
            SELECT s, p, rest,
                   if(plain, NULL, nullif(split_part(split_part(rest, '"', -1), ' ', 2), '')) AS g
            FROM (
                SELECT part[1] AS s, part[2] AS p, len(part) = 4 AS plain,
                       if(plain, part[3], line[length(s) + length(p) + 3:-3]) AS rest
                FROM (SELECT line, string_split(line, ' ') AS part FROM {lines})
            )
        )
    """.replace("{lines}", lines)
