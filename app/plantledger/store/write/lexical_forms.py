"""Matches the values that SPARQL shows, such as `7`, with the literals as written, `"007"`."""

import json

import pyoxigraph as ox

from plantledger.ledger import Database
from plantledger.sparql.operations import ANY


def matching(db: Database, patterns: str, *, default_is_any: bool) -> str:
    """The asserted quads that a deletion of `patterns` means, whichever way they spell a value."""
    graph = "(d.g = q.g OR d.g = 0)" if default_is_any else "d.g = q.g"
    db.temporary("near", f"FROM quads SEMI JOIN {patterns} USING (s, p)")
    _tabulate(db, f"SELECT o FROM near UNION SELECT o FROM {patterns}")

    def valued(table: str) -> str:
        value = "coalesce(value, o::VARCHAR) AS value"
        return f"(SELECT g, s, p, o, {value} FROM {table} LEFT JOIN spellings ON id = o)"

    return f"""(
        SELECT g, s, p, o FROM {valued("near")} q SEMI JOIN {valued(patterns)} d
        ON d.s = q.s AND d.p = q.p AND d.value = q.value AND {graph}
        UNION SELECT g, s, p, o FROM near q SEMI JOIN {wildcards(db, patterns)} d
        ON d.s = q.s AND d.p = q.p AND {graph}
    )"""


def wildcards(db: Database, patterns: str) -> str:
    """Those patterns that match any object."""
    return f"(FROM {patterns} WHERE o = {db.lookup([ANY]).get(ANY, 'NULL')})"


def restore(db: Database, copied: str, deleted: str | None) -> None:
    """Give copied values back their spelling, so that a datatype survives.

    That is the spelling which their subject has, or else that which the same operation deletes.
    """
    moved = f"FROM quads SEMI JOIN {deleted} USING (s, p)" if deleted else "FROM quads LIMIT 0"
    db.temporary("moved", f"SELECT DISTINCT p, o FROM ({moved})")
    db.temporary("near", f"SELECT DISTINCT s, p, o FROM quads SEMI JOIN {copied} USING (s)")
    _tabulate(db, " UNION ".join(f"SELECT o FROM {table}" for table in ("near", "moved", copied)))

    def likeliest(table: str) -> str:
        return f"arg_min({table}.o, ({table}.p <> c.p, {table}.o <> c.o, {table}.o))"

    db.temporary(
        copied,
        f"""
        SELECT c.g, c.s, c.p, coalesce({likeliest("n")}, {likeliest("m")}, c.o) AS o
        FROM {copied} c LEFT JOIN spellings v ON v.id = c.o
        LEFT JOIN (FROM near JOIN spellings ON id = o) n ON n.s = c.s AND n.value = v.value
        LEFT JOIN (FROM moved JOIN spellings ON id = o) m ON m.value = v.value
        GROUP BY c.g, c.s, c.p, c.o
        """,
    )


def _tabulate(db: Database, ids: str) -> None:
    """Fill `spellings(id, value)` for those `ids` that the index may spell in another way.

    Terms that it takes as one get the same value.
    """
    marked = """starts_with(text, '"') AND NOT ends_with(text, '"')"""
    written = db.rows(f"SELECT id, text FROM terms WHERE {marked} AND id IN ({ids})")
    store = ox.Store()
    lines = "".join(f"<urn:{id_}> <urn:is> {text} .\n" for id_, text in written)
    store.load(lines, ox.RdfFormat.N_TRIPLES)
    rows = [{"id": int(str(quad.subject)[5:-1]), "value": str(quad.object)} for quad in store]
    db.temporary(
        "spellings",
        """
        SELECT id, value FROM (
            SELECT unnest(?::JSON::STRUCT(id INTEGER, value VARCHAR)[], recursive := true)
        )
        """,
        [json.dumps(rows)],
    )
