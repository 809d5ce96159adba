"""Comparisons that only ask whether two terms are the same, answered from their ids."""

from collections.abc import Sequence

from plantledger.rdf.terms import is_literal
from plantledger.relational.sql import id_list
from plantledger.sparql.algebra import Call, Expression, is_constant, is_variable
from plantledger.sparql.expressions.scope import Kind, Scope, Value


def id_column(expression: Expression, scope: Scope) -> str | None:
    """For a variable that is held as an id."""
    return scope.id(expression) if isinstance(expression, str) and is_variable(expression) else None


def by_ids(call: Call, scope: Scope) -> Value | None:
    """`sameTerm`, or `=` or `!=` where one side is not a literal."""
    if call.function not in ("=", "!=", "SAMETERM"):
        return None
    a, b = sorted(call.arguments, key=is_constant)
    if not isinstance(a, str) or not isinstance(b, str) or not (left := id_column(a, scope)):
        return None
    is_resource = scope.is_resource(b) if is_variable(b) else not is_literal(b)
    if not (is_resource or scope.is_resource(a) or call.function == "SAMETERM"):
        return None
    right = scope.id(b) if is_variable(b) else f"({scope.id_of(b)})"
    operator = "<>" if call.function == "!=" else "="
    return Value(f"({left} {operator} {right})", Kind.BOOLEAN) if right else None


def among(
    sought: Expression, members: Sequence[Expression], scope: Scope, *, lenient: bool
) -> Value | None:
    """Whether a stored term is one of some IRIs.

    If it is `lenient`, so that false will do in place of an error, plain strings may be among them.
    """
    terms = [member for member in members if is_constant(member)]
    if not 0 < len(terms) == len(members):
        return None
    if not all(not is_literal(term) or (lenient and term.endswith('"')) for term in terms):
        return None
    if not (column := id_column(sought, scope)):
        return None
    return Value(f"({column} IN {id_list(map(scope.id_of, terms))})", Kind.BOOLEAN)
