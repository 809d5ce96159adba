"""Comparisons that only ask whether two terms are the same, which their ids can often answer."""

from collections.abc import Sequence

from plantledger.ledger import sql_text
from plantledger.rdf.terms import is_literal
from plantledger.relational.sql import id_list
from plantledger.sparql.algebra import Call, Expression, is_variable
from plantledger.sparql.expressions.fallback import exactly
from plantledger.sparql.expressions.native.operands import is_typed, when
from plantledger.sparql.expressions.preparation import is_constant
from plantledger.sparql.expressions.scope import UNBOUND, Kind, Scope, Value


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
    """Whether a variable is one of some IRIs and plain strings, which equal only themselves.

    If it is `lenient`, false will do in place of an error.
    """
    terms = [member for member in members if is_constant(member)]
    literals = [term for term in terms if is_literal(term)]
    if not isinstance(sought, str) or not is_variable(sought) or not 0 < len(terms) == len(members):
        return None
    if not all(term.endswith('"') for term in literals):
        return None
    may_be_error = literals and not lenient
    if not may_be_error and (column := scope.id(sought)):
        return Value(f"({column} IN {id_list(map(scope.id_of, terms))})", Kind.BOOLEAN)
    term = (scope.value(sought) or UNBOUND).term
    sql = f"({term} IN ({', '.join(map(sql_text, terms))}))"
    if may_be_error:
        # A typed literal is unequal to all of the strings, or else gives an error with each.
        exact = exactly(Call("=", (sought, literals[0])), scope)
        sql = when(is_typed(term), Value.of_term(exact, Kind.BOOLEAN).sql, sql)
    return Value(sql, Kind.BOOLEAN)
