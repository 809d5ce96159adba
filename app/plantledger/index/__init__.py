"""The index: Oxigraph checkpoints that answer SPARQL, all derived from the ledger.

Query workers import this package, so it leaves `embedded`, and with it DuckDB, to those who ask.
"""

from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.query import GRAPH_TYPES, RESERVED_GRAPHS, SOLUTION_TYPES, Answer, Query

__all__ = [
    "GRAPH_TYPES",
    "RESERVED_GRAPHS",
    "SOLUTION_TYPES",
    "Answer",
    "IndexDamagedError",
    "Query",
]
