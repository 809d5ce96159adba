"""The results of queries, and the formats in which they are written."""

from plantledger.sparql.results.answer import (
    GRAPH_TYPES,
    N_TRIPLES,
    PLAN_TYPES,
    SOLUTION_TYPES,
    TERM_TABLE,
    Answer,
    Row,
)
from plantledger.sparql.results.writer import ResultWriter

__all__ = [
    "GRAPH_TYPES",
    "N_TRIPLES",
    "PLAN_TYPES",
    "SOLUTION_TYPES",
    "TERM_TABLE",
    "Answer",
    "ResultWriter",
    "Row",
]
