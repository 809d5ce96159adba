"""Lets SQL hand a row to the exact implementation. The expression travels in the call, as JSON."""

import json
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any
from weakref import WeakValueDictionary

from plantledger.errors import QueryAbortedError
from plantledger.ledger import functions, sql_text
from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import Call, Expression
from plantledger.sparql.expressions.exact.evaluator import Options, evaluator
from plantledger.sparql.expressions.scope import UNBOUND, Scope
from plantledger.sparql.traversal import operand_variables

_STOPS: WeakValueDictionary[int, threading.Event] = WeakValueDictionary()


def exactly(expression: Expression, scope: Scope) -> str:
    """The SQL for an expression's term, computed in Python."""
    variables = operand_variables(expression)
    options = scope.options
    if options.stopped:
        _STOPS[id(options.stopped)] = options.stopped
    program = json.dumps(
        [_encoded(expression), variables, id(options.stopped), options.written, options.longest]
    )
    terms = ", ".join((scope.value(variable) or UNBOUND).term for variable in variables)
    return f"call_python('expression', {sql_text(program)}, [{terms}])"


def _encoded(expression: Expression) -> object:
    if isinstance(expression, Call):
        return [expression.function, *map(_encoded, expression.arguments)]
    return expression


def _decoded(tree: Any) -> Expression:
    return tree if isinstance(tree, str) else Call(tree[0], tuple(map(_decoded, tree[1:])))


@lru_cache(maxsize=512)
def _compiled(program: str) -> Callable[[list[Term | None]], Term | None]:
    tree, variables, stop, written, longest = json.loads(program)
    evaluate = evaluator(_decoded(tree), Options(written, longest))

    def compute(terms: list[Term | None]) -> Term | None:
        if (stopped := _STOPS.get(stop)) and stopped.is_set():
            raise QueryAbortedError("the query was stopped")
        return evaluate(dict(zip(variables, terms, strict=True)))

    return compute


functions.register("expression", lambda program, terms: _compiled(program)(terms))
