"""Answers the SPARQL algebra with SQL over the ledger.

DuckDB cannot tell how many triples match a pattern, and cannot be told in which order to join. So
each join is a statement of its own, whose rows go to a temporary table. The next join is chosen by
the size of that table and by our own statistics.
"""

from plantledger.sparql.compiler.cache import SourceCache
from plantledger.sparql.compiler.computed import computed_in
from plantledger.sparql.compiler.plan import Plan
from plantledger.sparql.compiler.solutions import Solutions, compile_select
from plantledger.sparql.compiler.source import Source

__all__ = ["Plan", "Solutions", "Source", "SourceCache", "compile_select", "computed_in"]
