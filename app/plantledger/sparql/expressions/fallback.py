"""Lets SQL hand a row to the exact implementation. The expression travels in the call, as JSON."""

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from plantledger.ledger import functions, sql_text
from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import Call, Expression
from plantledger.sparql.expressions.exact.evaluator import Options, evaluator
from plantledger.sparql.expressions.scope import UNBOUND, Scope
from plantledger.sparql.traversal import operand_variables


def exactly(expression: Expression, scope: Scope) -> str:
    """The SQL for an expression's term, computed in Python."""
    variables = operand_variables(expression)
    program = json.dumps(
        [_encoded(expression), variables, scope.options.written, scope.options.longest]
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
    tree, variables, *options = json.loads(program)
    evaluate = evaluator(_decoded(tree), Options(*options))
    return lambda terms: evaluate(dict(zip(variables, terms, strict=True)))


functions.register("expression", lambda program, terms: _compiled(program)(terms))
