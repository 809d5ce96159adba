"""SPARQL's expressions, aggregates and sort keys, as SQL and in Python.

`exact` defines what they mean. `native` has plain SQL for the common functions on ordinary values,
and `translation` combines the two, so that each row takes the quickest path that is exact.
"""

from plantledger.sparql.expressions.aggregates import aggregate
from plantledger.sparql.expressions.exact.evaluator import Evaluator, Options, evaluator, holds
from plantledger.sparql.expressions.ordering import join_key, sort_keys
from plantledger.sparql.expressions.preparation import check
from plantledger.sparql.expressions.scope import Kind, Scope, Value, ValueScope
from plantledger.sparql.expressions.translation import condition, value
from plantledger.sparql.expressions.volatile import with_marked_solutions

__all__ = [
    "Evaluator",
    "Kind",
    "Options",
    "Scope",
    "Value",
    "ValueScope",
    "aggregate",
    "check",
    "condition",
    "evaluator",
    "holds",
    "join_key",
    "sort_keys",
    "value",
    "with_marked_solutions",
]
