"""The indexes that answer SPARQL, all derived from the ledger: Oxigraph's, or a remote store.

Query workers import this package, so it leaves `indexes`, and with it DuckDB, to those who ask.
"""

from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.query import GRAPH_TYPES, SOLUTION_TYPES, Answer, Query

__all__ = ["GRAPH_TYPES", "SOLUTION_TYPES", "Answer", "IndexDamagedError", "Query"]
