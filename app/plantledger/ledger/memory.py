"""What DuckDB knows of its own use of memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from plantledger.ledger.database import Database


@dataclass(frozen=True)
class LedgerMemory:
    """All in bytes."""

    buffered: int
    """In memory, the cached blocks of the ledger's file included."""
    working: int
    """Hash tables, sorts, temporary tables and the like, whether in memory or spilled to disk."""
    allocated: Mapping[int, int]
    """For each connection's id, the sum of what its current statement has allocated."""

    @classmethod
    def read(cls, db: Database) -> Self:
        [(buffered, working)] = db.rows("""
            SELECT sum(memory_usage_bytes),
                   sum(memory_usage_bytes + temporary_storage_bytes) FILTER (tag <> 'BASE_TABLE')
            FROM duckdb_memory()
        """)
        allocated = db.rows("""
            SELECT connection_id, metric_value::BIGINT FROM duckdb_live_query_metrics()
            WHERE metric_name = 'system.total_memory_allocated'
        """)
        return cls(buffered, working, dict(allocated))
