"""Matches the values that SPARQL gives with the literals as they were written.

The index keeps a literal in canonical form, so an update sees `7` where the ledger has `"007"`.
"""

import json

import pyoxigraph as ox

from plantledger.ledger import Database, TempTable
from plantledger.relational import ASSERTED, CLOSURE, TERMS
from plantledger.sparql.operations import ANY


class LexicalForms:
    """Serves all the operations of one update. Arguments are tables of `(g, s, p, o)`."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._stored = TempTable(db, "stored")
        self._deleted = TempTable(db, "deleted_values")
        self._canonical = TempTable(db, "canonical")

    def matching(self, patterns: TempTable, *, default_is_any: bool) -> tuple[str, str]:
        """Two bracketed queries for what a deletion of `patterns` matches.

        The first has the asserted quads with the same value, in any lexical form. The second has
        the triples that are in the closure only, and so cannot be deleted.
        """
        graph = "(d.g = q.g OR d.g = 0)" if default_is_any else "d.g = q.g"
        stored = self._stored.fill(f"FROM {ASSERTED} SEMI JOIN {patterns} USING (s, p)")
        canonical = self._canonicalize(f"SELECT o FROM {stored} UNION SELECT o FROM {patterns}")
        wildcards = f"(FROM {patterns} WHERE o = {self._db.lookup([ANY]).get(ANY, 'NULL')})"

        def valued(table: TempTable) -> str:
            value = "coalesce(value, o::VARCHAR) AS value"
            return f"(SELECT g, s, p, o, {value} FROM {table} LEFT JOIN {canonical} ON id = o)"

        asserted = f"""(
            SELECT g, s, p, o FROM {valued(stored)} q SEMI JOIN {valued(patterns)} d
            ON d.s = q.s AND d.p = q.p AND d.value = q.value AND {graph}
            UNION SELECT g, s, p, o FROM {stored} q SEMI JOIN {wildcards} d
            ON d.s = q.s AND d.p = q.p AND {graph}
        )"""
        derived = f"""(FROM (
            SELECT s, p, o FROM {CLOSURE} SEMI JOIN {patterns} USING (s, p, o) UNION
            SELECT s, p, o FROM {CLOSURE} SEMI JOIN {wildcards} USING (s, p)
        ) ANTI JOIN {stored} USING (s, p, o))"""
        return asserted, derived

    def restore(self, copied: TempTable, deleted: TempTable | None) -> None:
        """Give the literals that an update copies their original lexical form and datatype.

        That is the form in which the same subject has the value, or else the form in which the
        same operation deletes it.
        """
        source = f"SEMI JOIN {deleted} USING (s, p)" if deleted else "LIMIT 0"
        gone = self._deleted.fill(f"SELECT DISTINCT p, o FROM (FROM {ASSERTED} {source})")
        stored = self._stored.fill(
            f"SELECT DISTINCT s, p, o FROM {ASSERTED} SEMI JOIN {copied} USING (s)"
        )
        canonical = self._canonicalize(
            " UNION ".join(f"SELECT o FROM {table}" for table in (stored, gone, copied))
        )

        def likeliest(table: str) -> str:
            return f"arg_min({table}.o, ({table}.p <> c.p, {table}.o <> c.o, {table}.o))"

        copied.fill(f"""
            SELECT c.g, c.s, c.p, coalesce({likeliest("n")}, {likeliest("m")}, c.o) AS o
            FROM {copied} c LEFT JOIN {canonical} v ON v.id = c.o
            LEFT JOIN (FROM {stored} JOIN {canonical} ON id = o) n
                ON n.s = c.s AND n.value = v.value
            LEFT JOIN (FROM {gone} JOIN {canonical} ON id = o) m ON m.value = v.value
            GROUP BY c.g, c.s, c.p, c.o
        """)

    def _canonicalize(self, ids: str) -> TempTable:
        """`(id, value)` for the typed and tagged literals of `ids`: the form that the index has."""
        typed_or_tagged = """starts_with(text, '"') AND NOT ends_with(text, '"')"""
        select = f"SELECT id, text FROM {TERMS} WHERE {typed_or_tagged} AND id IN ({ids})"
        lines = "".join(f"<urn:{id_}> <urn:is> {text} .\n" for id_, text in self._db.rows(select))
        store = ox.Store()
        store.load(lines, ox.RdfFormat.N_TRIPLES)
        rows = [{"id": int(str(quad.subject)[5:-1]), "value": str(quad.object)} for quad in store]
        return self._canonical.fill(
            "SELECT unnest(?::JSON::STRUCT(id INTEGER, value VARCHAR)[], recursive := true)",
            [json.dumps(rows)],
        )
