"""Labels a revision's blank nodes by what is said of them, so that unchanged ones stay as they are.

The method is colour refinement. Nodes that it cannot tell apart are numbered in the order of the
file, so no two ever get one label.
"""

from plantledger.ledger import Database, TempTable, sql_text
from plantledger.relational import TERMS
from plantledger.relational.expressions import is_blank

# A change to a node relabels the blank nodes that are fewer than so many steps away.
_ROUNDS = 3


def relabel(db: Database, placed: TempTable, source: str) -> None:
    nodes = db.materialize(
        "blank_nodes",
        f"""
        SELECT id, text, 0::UBIGINT AS colour FROM {TERMS}
        WHERE {is_blank("text")} AND id IN (SELECT unnest([g, s, o]) FROM {placed})
        """,
    )
    if not nodes:
        return
    edges = db.materialize(
        "edges",
        f"""
        SELECT node, other,
               concat(way, g, p.text, if({is_blank("t.text")}, '', t.text)) AS edge
        FROM (
            SELECT s AS node, o AS other, p, '>' AS way, g > 0 AS g FROM {placed}
            UNION SELECT o, s, p, '<', g > 0 FROM {placed}
        ) SEMI JOIN {nodes} ON {nodes}.id = node
        JOIN {TERMS} p ON p.id = p JOIN {TERMS} t ON t.id = other
        """,
    )
    for _ in range(_ROUNDS):
        nodes.fill(f"""
            SELECT n.id, n.text, md5_number_lower(
                sum(md5_number_lower(concat(edge, far.colour)))::VARCHAR
            ) AS colour
            FROM {nodes} n LEFT JOIN {edges} ON node = n.id LEFT JOIN {nodes} far ON far.id = other
            GROUP BY n.id, n.text
        """)
    nodes.fill(f"""
        SELECT id, concat(
            '_:r', md5(concat({sql_text(source)}, ' ', colour))[:20], 'n',
            row_number() OVER (PARTITION BY colour ORDER BY length(text), text)
        ) AS text FROM {nodes}
    """)
    labels = db.intern_all(f"SELECT text FROM {nodes}")
    nodes.fill(f"SELECT n.id AS old, l.id AS new FROM {nodes} n JOIN {labels} l USING (text)")
    for place in "gso":
        db.execute(f"UPDATE {placed} SET {place} = new FROM {nodes} WHERE {place} = old")
