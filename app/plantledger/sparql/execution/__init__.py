"""Runs queries on the ledger, under the limits."""

from plantledger.sparql.execution.engine import QueryEngine
from plantledger.sparql.execution.request import LiteralMode, QueryOptions, QueryRequest
from plantledger.sparql.execution.snapshots import SnapshotPool
from plantledger.sparql.execution.supervisor import Supervisor

__all__ = [
    "LiteralMode",
    "QueryEngine",
    "QueryOptions",
    "QueryRequest",
    "SnapshotPool",
    "Supervisor",
]
