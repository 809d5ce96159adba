"""Estimates the memory that one query holds, in a process that it shares with others."""

from dataclasses import dataclass
from typing import Self

from plantledger.ledger import Database, Ledger
from plantledger.ledger.memory import LedgerMemory


@dataclass(frozen=True)
class MemoryReading:
    """The whole process at one moment, in bytes."""

    ledger: LedgerMemory
    resident: int

    @classmethod
    def of(cls, ledger: Ledger) -> Self:
        import psutil  # Only long queries are measured.

        return cls(ledger.memory(), psutil.Process().memory_info().rss)

    @property
    def untracked(self) -> int:
        """What DuckDB does not count: Python's objects, and strings on their way through."""
        return self.resident - self.ledger.buffered


class MemoryAccount:
    def __init__(self) -> None:
        self._first: MemoryReading | None = None
        self._earlier_statements = 0
        self._this_statement = 0

    def charge(self, now: MemoryReading, db: Database | None) -> int:
        """The most that the query can be holding."""
        first = self._first = self._first or now
        allocated = now.ledger.allocated.get(db.connection_id, 0) if db else 0
        if allocated < self._this_statement:
            self._earlier_statements += self._this_statement
        self._this_statement = allocated
        # DuckDB counts what each connection allocates, and not what it frees.
        tracked = min(self._earlier_statements + allocated, now.ledger.working)
        untracked = min(now.untracked - first.untracked, now.resident - first.resident)
        return tracked + max(untracked, 0)
