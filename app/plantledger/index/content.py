"""Which quads an index holds at a commit, as SQL over the ledger.

Oxigraph's own union of graphs repeats a triple, so the default graph holds the union, each once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from plantledger.ledger import (
    DEFAULT_GRAPH,
    FACTS,
    QUADS,
    Database,
    TempTable,
)
from plantledger.relational import TERMS
from plantledger.relational.dictionary import ids_where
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

    def difference(self, db: Database, start: int, end: int) -> tuple[TempTable | None, TempTable]:
        """The quads to remove, if any, and the quads to add.

        Removing and then adding leads to commit `end`, from `start` or any state between the two.
        """
        touched = db.materialize("touched", f"SELECT DISTINCT * FROM {self.touched(start, end)}")
        undone = self._quads(FACTS.undone(start, end), QUADS.undone(start, end))
        if not db.value(f"SELECT EXISTS {undone}"):
            return None, touched
        held = db.materialize(
            "held", f"SELECT DISTINCT * FROM {self.at(end)} SEMI JOIN {touched} USING (g, s, p)"
        )
        removed = db.materialize("removed", f"FROM {touched} ANTI JOIN {held} USING (g, s, p, o)")
        # An index keeps "07" and "7" as one number, so removing one would take the other along.
        added = held.fill(f"""
            FROM {held} SEMI JOIN {touched} USING (g, s, p, o)
            UNION FROM {held} SEMI JOIN {removed} USING (g, s, p)
        """)
        touched.drop()
        return removed, added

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


def quad_texts(quads: object, node: Callable[[str], str] = str, *, few: bool = False) -> str:
    """SQL for the quads that RDF allows: the graph's id `g` and `graph`, and `s`, `p` and `o`."""
    used = f"WHERE id IN (SELECT unnest([g, s, p, o]) FROM {quads})"
    named = f"MATERIALIZED (FROM {TERMS} {used})" if few else f"NOT MATERIALIZED (FROM {TERMS})"
    return f"""(
        WITH named AS {named}
        SELECT q.g, g.text AS graph, {node("s.text")} AS s, p.text AS p, {node("o.text")} AS o
        FROM {quads} q JOIN named s ON s.id = q.s JOIN named p ON p.id = q.p
        JOIN named o ON o.id = q.o LEFT JOIN named g ON g.id = q.g
        WHERE {is_iri("p.text")} AND NOT {is_literal("s.text")}
    )"""


def write_nquads(db: Database, quads: object, path: Path, *, few: bool = False) -> int:
    lines = f"SELECT concat_ws(' ', s, p, o, graph, '.') FROM {quad_texts(quads, few=few)}"
    return db.write_lines(lines, path)


def write_in_bulk(db: Database, quads: object, path: Path, *, blank: bool) -> int:
    """Write those quads that have a blank node, or those that have none."""
    blanks = ids_where(is_blank("text"))
    has_blank = " OR ".join(f"{place} IN {blanks}" for place in "gso")
    # As a table, or the planner takes them for few, and builds its hash tables from them.
    bulk = db.materialize("bulk", f"FROM {quads} WHERE ({has_blank}) = {blank}")
    count = write_nquads(db, bulk, path, few=blank)
    bulk.drop()
    return count
