"""Reads SPARQL 1.1 queries and updates into the algebra, and writes the algebra as SPARQL.

The parser is recursive descent. Each of its layers extends the one before: `cursor`, `terms`,
`triples`, `expressions`, `patterns`, `queries`, `updates`.
"""

from plantledger.sparql.syntax.cursor import place_of
from plantledger.sparql.syntax.queries import parse_query
from plantledger.sparql.syntax.terms import Context, parse_term
from plantledger.sparql.syntax.tokens import query_form
from plantledger.sparql.syntax.updates import parse_update
from plantledger.sparql.syntax.writer import write

__all__ = [
    "Context",
    "parse_query",
    "parse_term",
    "parse_update",
    "place_of",
    "query_form",
    "write",
]
