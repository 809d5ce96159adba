"""Simplifies an expression before it is translated."""

from plantledger.errors import InputError
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_constant, is_variable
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
        return _as_list(node) if node.function == "||" else node

    return rewrite(expression, prepared), scope


def _as_list(either: Call) -> Call:
    """`?x = 1 || ?x = 2` as `?x IN (1, 2)`, whose cost hardly grows with its length."""
    sought, members = set[Expression](), list[Expression]()
    for test in either.arguments:
        if not isinstance(test, Call) or test.function not in ("=", "IN"):
            return either
        sought.add(test.arguments[0])
        members += test.arguments[1:]
    if len(sought) == 1 and all(map(is_variable, sought)) and all(map(is_constant, members)):
        return Call("IN", (*sought, *members))
    return either
