"""Which quads an index holds at a commit, as SQL over the ledger.

Oxigraph's own union of graphs repeats a triple, so the default graph holds the union, each once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from plantledger.ledger import DEFAULT_GRAPH, FACTS, QUADS, Database
from plantledger.relational.expressions import is_blank, is_iri, is_literal

ASSERTED_GRAPH = -1


@dataclass(frozen=True)
class Content:
    """`select` makes the index's `(g, s, p, o)` from a set of facts and one of asserted quads."""

    name: str
    select: str

    def at(self, commit: int) -> str:
        return self._quads(FACTS.at(commit), QUADS.at(commit))

    def touched(self, start: int, end: int) -> str:
        return self._quads(FACTS.touched(start, end), QUADS.touched(start, end))

    def difference(self, db: Database, start: int, end: int) -> bool:
        """Fill the tables `index_remove` and `index_add`, and say if there is anything to remove.

        Removing and then adding leads to commit `end`, from `start` or any state between the two.
        """
        touched = f"SELECT DISTINCT * FROM {self.touched(start, end)}"
        undone = self._quads(FACTS.undone(start, end), QUADS.undone(start, end))
        if not db.value(f"SELECT EXISTS {undone}"):
            db.temporary("index_add", touched)
            return False
        db.temporary("index_touched", touched)
        held = f"SELECT DISTINCT * FROM {self.at(end)} SEMI JOIN index_touched USING (g, s, p)"
        db.temporary("index_held", held)
        gone = "FROM index_touched ANTI JOIN index_held USING (g, s, p, o)"
        removed = db.temporary("index_remove", gone)
        # An index keeps "07" and "7" as one number, so removing one would take the other along.
        db.temporary(
            "index_add",
            """
            FROM index_held SEMI JOIN index_touched USING (g, s, p, o)
            UNION FROM index_held SEMI JOIN index_remove USING (g, s, p)
            """,
        )
        return removed > 0

    def _quads(self, facts: str, quads: str) -> str:
        return f"({self.select.format(facts=facts, quads=quads)})"


_NAMED = f"SELECT g, s, p, o FROM {{quads}} WHERE g <> {DEFAULT_GRAPH}"

CLOSURE = Content("closure", f"SELECT {DEFAULT_GRAPH} AS g, * FROM {{facts}} UNION ALL {_NAMED}")
ASSERTED = Content(
    "asserted", f"SELECT {DEFAULT_GRAPH} AS g, s, p, o FROM {{quads}} UNION ALL {_NAMED}"
)
PLAIN = Content("plain", "FROM {quads}")
BOTH = Content(
    "remote", f"{CLOSURE.select} UNION ALL SELECT {ASSERTED_GRAPH}, s, p, o FROM {{quads}}"
)


def spelled(quads: str, node: Callable[[str], str] = str, *, few: bool = False) -> str:
    """SQL for the quads that RDF allows: the graph's id `g` and `graph`, and `s`, `p` and `o`."""
    used = f"WHERE id IN (SELECT unnest([g, s, p, o]) FROM {quads})"
    named = f"MATERIALIZED (FROM terms {used})" if few else "NOT MATERIALIZED (FROM terms)"
    return f"""(
        WITH named AS {named}
        SELECT q.g, g.text AS graph, {node("s.text")} AS s, p.text AS p, {node("o.text")} AS o
        FROM {quads} q JOIN named s ON s.id = q.s JOIN named p ON p.id = q.p
        JOIN named o ON o.id = q.o LEFT JOIN named g ON g.id = q.g
        WHERE {is_iri("p.text")} AND NOT {is_literal("s.text")}
    )"""


def write_nquads(db: Database, quads: str, path: Path, *, few: bool = False) -> int:
    lines = f"SELECT concat_ws(' ', s, p, o, graph, '.') FROM {spelled(quads, few=few)}"
    return db.write_lines(lines, path)


def write_in_bulk(db: Database, quads: str, path: Path, *, blank: bool) -> int:
    """Write those quads that have a blank node, or those that have none."""
    blanks = f"(SELECT id FROM terms WHERE {is_blank('text')})"
    has_blank = " OR ".join(f"{place} IN {blanks}" for place in "gso")
    # As a table, or the planner takes them for few, and builds its hash tables from them.
    db.temporary("index_bulk", f"FROM {quads} WHERE ({has_blank}) = {blank}")
    count = write_nquads(db, "index_bulk", path, few=blank)
    db.execute("DROP TABLE index_bulk")
    return count
