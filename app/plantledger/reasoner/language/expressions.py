"""Makes a rule's FILTER or BIND from an expression of the SPARQL algebra."""

import inspect
from collections.abc import Container, Mapping
from dataclasses import replace

from plantledger.errors import InputError
from plantledger.rdf.terms import Term, abbreviate, is_iri
from plantledger.reasoner.language.rules import Expression, Function, is_variable
from plantledger.sparql import algebra
from plantledger.sparql.algebra import Call
from plantledger.sparql.expressions import check
from plantledger.sparql.traversal import operand_variables


def expression_of(tree: algebra.Expression, functions: Mapping[Term, Function]) -> Expression:
    """Raises SyntaxError if it calls a function that is unknown, or calls one wrongly."""
    negated = isinstance(tree, Call) and tree.function == "!"
    call = tree.arguments[0] if isinstance(tree, Call) and negated else tree
    expression = Expression(tree, operand_variables(tree))
    if isinstance(call, Call) and all(isinstance(each, str) for each in call.arguments):
        arguments, function = tuple(map(str, call.arguments)), functions.get(call.function)
        expression = Expression(tree, arguments, call.function, negated, implementation=function)
        if function:
            _check_call(call.function, function, arguments)
            return expression
    try:
        check(tree)
    except InputError as error:
        raise SyntaxError(error.message) from None
    return expression


def simplified(expression: Expression, resources: Container[str]) -> Expression:
    """Turn `=` or `!=` into sameTerm if one side cannot be a literal, as SQL can test that."""
    sides = expression.arguments
    if (
        expression.function in ("=", "!=")
        and not expression.target
        and all(is_variable(side) or is_iri(side) for side in sides)
        and any(side in resources or is_iri(side) for side in sides)
    ):
        negated = expression.negated != (expression.function == "!=")
        return replace(expression, function="SAMETERM", negated=negated)
    return expression


def _check_call(name: str, function: Function, arguments: tuple[str, ...]) -> None:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        raise SyntaxError(f"{abbreviate(name)} cannot take {len(arguments)} argument(s)") from None
