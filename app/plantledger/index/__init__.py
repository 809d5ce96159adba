"""The indexes that answer SPARQL, all derived from the ledger: Oxigraph's, or a remote store."""

from plantledger.index.evaluation import IndexDamagedError
from plantledger.index.query import Query

__all__ = ["IndexDamagedError", "Query"]
