"""Which quads the index holds at a commit, as SQL over the ledger.

The default graph holds the closure and one reserved graph the asserted triples, each triple once,
since Oxigraph's own union of graphs repeats a triple. Users' named graphs are as they are.
"""

from dataclasses import dataclass
from pathlib import Path

from plantledger.index.query import ASSERTED_GRAPH
from plantledger.ledger import DEFAULT_GRAPH, FACTS, QUADS, Database
from plantledger.ledger.expressions import is_blank, is_iri, is_literal

_ASSERTED_ID = -1


@dataclass(frozen=True)
class Content:
    """With `plain`, the index holds the asserted quads and nothing else."""

    plain: bool

    def at(self, commit: int) -> str:
        return self._quads(FACTS.at(commit), QUADS.at(commit))

    def touched(self, start: int, end: int) -> str:
        return self._quads(FACTS.touched(start, end), QUADS.touched(start, end))

    def difference(self, db: Database, start: int, end: int) -> bool:
        """Fill the tables `index_remove` and `index_add`, and say if there is anything to remove.

        Removing and then adding leads to commit `end`, from `start` or any state between the two.
        """
        db.temporary("index_touched", f"SELECT DISTINCT * FROM {self.touched(start, end)}")
        held = f"SELECT DISTINCT * FROM {self.at(end)} SEMI JOIN index_touched USING (g, s, p)"
        db.temporary("index_held", held)
        gone = "FROM index_touched ANTI JOIN index_held USING (g, s, p, o)"
        removed = db.temporary("index_remove", gone)
        # Oxigraph keeps "07" and "7" as one number, so removing one would take the other along.
        db.temporary(
            "index_add",
            """
            FROM index_held SEMI JOIN index_touched USING (g, s, p, o)
            UNION FROM index_held SEMI JOIN index_remove USING (g, s, p)
            """,
        )
        return removed > 0

    def _quads(self, facts: str, quads: str) -> str:
        if self.plain:
            return quads
        return f"""(
            SELECT {DEFAULT_GRAPH} AS g, s, p, o FROM {facts}
            UNION ALL SELECT {_ASSERTED_ID}, s, p, o FROM {quads}
            UNION ALL SELECT g, s, p, o FROM {quads} WHERE g <> {DEFAULT_GRAPH}
        )"""


def write_nquads(db: Database, quads: str, path: Path, *, blank: bool | None = None) -> int:
    """Write the quads as text: all of them, or those with or without a blank node."""
    has_blank = " OR ".join(f"coalesce({is_blank(f'{place}.text')}, false)" for place in "sog")
    return db.write_lines(
        f"""
        SELECT concat_ws(' ', s.text, p.text, o.text,
                         if(q.g = {_ASSERTED_ID}, '<{ASSERTED_GRAPH}>', g.text), '.')
        FROM {quads} q JOIN terms s ON s.id = q.s JOIN terms p ON p.id = q.p
        JOIN terms o ON o.id = q.o LEFT JOIN terms g ON g.id = q.g
        WHERE {is_iri("p.text")} AND NOT {is_literal("s.text")}
          AND {"true" if blank is None else f"({has_blank}) = {blank}"}
        """,
        path,
    )
