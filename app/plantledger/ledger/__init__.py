"""The ledger: one DuckDB file with a store's data and history, in the tables of `schema.sql`."""

from plantledger.ledger import catalog
from plantledger.ledger.catalog import Commit
from plantledger.ledger.database import Database, sql_text
from plantledger.ledger.file import FORMAT_VERSION, Ledger
from plantledger.ledger.meta import Meta
from plantledger.ledger.staging import (
    DEFAULT_GRAPH,
    stage_nquads,
    stage_placed,
    stage_texts,
    stage_triples,
)
from plantledger.ledger.temporary import TempTable
from plantledger.ledger.versioned import FACTS, MODEL, QUADS, Versioned

__all__ = [
    "DEFAULT_GRAPH",
    "FACTS",
    "FORMAT_VERSION",
    "MODEL",
    "QUADS",
    "Commit",
    "Database",
    "Ledger",
    "Meta",
    "TempTable",
    "Versioned",
    "catalog",
    "sql_text",
    "stage_nquads",
    "stage_placed",
    "stage_texts",
    "stage_triples",
]
