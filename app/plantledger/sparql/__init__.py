"""What we must know of a SPARQL text before Oxigraph may run it.

Oxigraph's parser can be made to run long, so call `refuse_service` and `parse_update` in a worker.
"""

from plantledger.sparql.dataset import QueryDataset, stated_dataset
from plantledger.sparql.diagnosis import syntax_error
from plantledger.sparql.guards import check_depth, refuse_service, vetted
from plantledger.sparql.prologue import Context, query_form
from plantledger.sparql.update import parse_update

__all__ = [
    "Context",
    "QueryDataset",
    "check_depth",
    "parse_update",
    "query_form",
    "refuse_service",
    "stated_dataset",
    "syntax_error",
    "vetted",
]
