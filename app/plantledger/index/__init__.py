"""The indexes that answer SPARQL, all derived from the ledger: Oxigraph's, or a remote store.

Query workers import this package, so it does not import `indexes`, which would load DuckDB.
"""

from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.query import GRAPH_TYPES, SOLUTION_TYPES, Answer, Query

__all__ = ["GRAPH_TYPES", "SOLUTION_TYPES", "Answer", "IndexDamagedError", "Query"]
