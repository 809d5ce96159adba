"""Simplifies an expression before it is translated."""

from typing import TypeGuard

from plantledger.errors import InputError
from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_variable
from plantledger.sparql.expressions import volatile
from plantledger.sparql.expressions.exact.evaluator import evaluator
from plantledger.sparql.expressions.exact.functions import check_call
from plantledger.sparql.expressions.fallback import exactly
from plantledger.sparql.expressions.scope import Scope, Value, ValueScope
from plantledger.sparql.traversal import rewrite, walk

_ERROR = Call("COALESCE")


def check(expression: Expression) -> None:
    """Raises InputError for an unknown function, or a wrong number of arguments."""
    for node in walk(expression):
        if isinstance(node, Call):
            check_call(node)


def is_constant(expression: object) -> TypeGuard[Term]:
    return isinstance(expression, str) and not is_variable(expression)


def prepare(expression: Expression, outer: Scope) -> tuple[Expression, ValueScope]:
    """Computes the calls on constants, and puts a variable for each call of RAND or the like.

    The new scope has those variables as its `values`.
    """
    fresh: dict[Variable, Value] = {}
    scope = ValueScope(outer.options, fresh, outer)

    def prepared(node: Expression) -> Expression:
        if isinstance(node, Exists):
            raise InputError("EXISTS cannot be used here")
        if not isinstance(node, Call):
            return scope.options.shown(node) if is_constant(node) else node
        check_call(node)
        if node.function in volatile.FRESH:
            terms = [Value(exactly(argument, scope)) for argument in node.arguments]
            variable = f"?.fresh{len(fresh)}"
            fresh[variable] = (
                volatile.named_blank_node(*terms) if terms else volatile.FRESH[node.function]
            )
            return variable
        if all(is_constant(each) or each == _ERROR for each in node.arguments):
            return evaluator(node, scope.options)({}) or _ERROR
        return node

    return rewrite(expression, prepared), scope
