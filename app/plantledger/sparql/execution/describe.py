"""DESCRIBE: what things are the subject of, and the same for each blank node that this reaches."""

from plantledger.ledger import TempTable, sql_text
from plantledger.relational.dictionary import ids_where
from plantledger.relational.expressions import is_blank
from plantledger.sparql.algebra import Bgp, Query, Select, TriplePattern
from plantledger.sparql.compiler import Solutions, Source, compile_select

ABOUT = Select(Bgp((TriplePattern("?s", "?p", "?o"),)), (), ("?s", "?p", "?o"))


def description(query: Query, solutions: Solutions, source: Source) -> str:
    """A query for the terms `s`, `p` and `o`, each triple once."""
    columns = {variable: f"c{number}" for number, variable in enumerate(solutions.variables)}
    places = ", ".join(columns.get(place) or sql_text(place) for place in query.described)
    texts = f"SELECT unnest([{places}]::VARCHAR[]) FROM ({solutions.sql})"
    nodes = source.db.materialize("described", f"FROM {ids_where(f'text IN ({texts})')}")
    _add_blank_nodes(nodes, source)
    triples = compile_select(ABOUT, source, table=(nodes, {"?s": "id"}))
    return f"SELECT c0 AS s, c1 AS p, c2 AS o FROM ({triples.sql})"


def _add_blank_nodes(nodes: TempTable, source: Source) -> None:
    triples, blanks = source.default.dataset, ids_where(is_blank("text"))
    objects = f"(SELECT o FROM {triples} WHERE s IN (FROM {nodes}))"
    if source.db.value(f"SELECT EXISTS (FROM {blanks} WHERE id IN {objects})"):
        nodes.fill(f"""
            WITH RECURSIVE links AS MATERIALIZED (SELECT s, o FROM {triples} WHERE o IN {blanks}),
            reached(id) AS (FROM {nodes} UNION SELECT o FROM reached JOIN links ON s = id)
            FROM reached
        """)
