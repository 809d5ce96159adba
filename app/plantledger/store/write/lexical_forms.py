"""Matches the values that SPARQL gives with the literals as they were written.

A query sees a literal in canonical form, so an update sees `7` where the ledger has `"007"`.
In plain mode it sees every term as it is.
"""

from plantledger.ledger import Database, TempTable
from plantledger.relational import ASSERTED, CLOSURE, canonical
from plantledger.sparql.operations import ANY


class LexicalForms:
    """Serves all the operations of one update. Arguments are tables of `(g, s, p, o)`."""

    def __init__(self, db: Database, plain: bool) -> None:
        self._db = db
        self._plain = plain
        self._stored = TempTable(db, "stored")
        self._deleted = TempTable(db, "deleted_values")

    def matching(self, patterns: TempTable) -> tuple[str, str]:
        """Two bracketed queries for what a deletion of `patterns` matches.

        The first has the asserted quads with the same value, in any lexical form. The second has
        the triples that are in the closure only, and so cannot be deleted.
        """
        graph = "d.g = q.g" if self._plain else "(d.g = q.g OR d.g = 0)"
        stored = self._stored.fill(f"FROM {ASSERTED} SEMI JOIN {patterns} USING (s, p)")
        canonical.refresh(self._db)
        wildcards = f"(FROM {patterns} WHERE o = {self._db.lookup([ANY]).get(ANY, 'NULL')})"

        asserted = f"""(
            SELECT g, s, p, o FROM {self._valued(stored)} q SEMI JOIN {self._valued(patterns)} d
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
        if self._plain:
            return
        source = f"SEMI JOIN {deleted} USING (s, p)" if deleted else "LIMIT 0"
        gone = self._deleted.fill(f"SELECT DISTINCT p, o FROM (FROM {ASSERTED} {source})")
        stored = self._stored.fill(
            f"SELECT DISTINCT s, p, o FROM {ASSERTED} SEMI JOIN {copied} USING (s)"
        )
        canonical.refresh(self._db)

        def likeliest(table: str) -> str:
            return f"arg_min({table}.o, ({table}.p <> c.p, {table}.o <> c.o, {table}.o))"

        copied.fill(f"""
            SELECT c.g, c.s, c.p, coalesce({likeliest("n")}, {likeliest("m")}, c.o) AS o
            FROM {self._valued(copied)} c
            LEFT JOIN {self._valued(stored)} n ON n.s = c.s AND n.value = c.value
            LEFT JOIN {self._valued(gone)} m ON m.value = c.value
            GROUP BY c.g, c.s, c.p, c.o
        """)

    def _valued(self, table: TempTable) -> str:
        """The table, with a column `value` that is the same for all forms of one object."""
        if self._plain:
            return f"(SELECT *, o AS value FROM {table})"
        value = "coalesce(representative, o) AS value"
        return f"(SELECT t.*, {value} FROM {table} t LEFT JOIN {canonical.TWINS} ON id = o)"
