"""The set functions (SPARQL 1.1 Query, 18.5.1) as SQL aggregates.

COUNT and SAMPLE skip errors and unbound values. For the others, one makes the result an error.
"""

from functools import reduce

from plantledger.errors import InputError
from plantledger.ledger import functions, sql_text
from plantledger.rdf import numbers
from plantledger.rdf.numbers import Number
from plantledger.rdf.terms import XSD, Term, literal
from plantledger.rdf.values import term_of, value_of
from plantledger.relational import expressions as term_sql
from plantledger.sparql.algebra import Aggregate, Call, Expression
from plantledger.sparql.expressions import ordering, translation
from plantledger.sparql.expressions.exact.budget import string_too_long
from plantledger.sparql.expressions.identity import id_column
from plantledger.sparql.expressions.native import numbers as native
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    Numeric,
    is_typed,
    matches,
    when,
)
from plantledger.sparql.expressions.native.terms import string_of
from plantledger.sparql.expressions.scope import FEW_ROWS, Kind, Scope, Value, ValueScope
from plantledger.sparql.traversal import is_hidden

_ZERO = literal("0", XSD.integer)


def aggregate(call: Aggregate, scope: Scope, order: str | None = None) -> Value:
    """For the SELECT list of a query that groups the rows of `scope`.

    GROUP_CONCAT lists its values by the column `order`, if there is one.
    """
    if call.argument is None:
        return _count_solutions(call.distinct, scope)
    if call.function == "COUNT":
        counted = _identity(call.argument, scope)
        return Value(f"count({'DISTINCT ' * call.distinct}{counted})", Kind.INTEGER)
    value = translation.value(call.argument, scope)
    match call.function:
        case "SAMPLE":
            return value.at(f"any_value({value.sql})")
        case "MIN" | "MAX":
            return _unless_error(value, _extreme(call.function.lower(), value, scope))
        case "SUM":
            return _unless_error(value, _sum(value, call.distinct, scope))
        case "AVG":
            return _unless_error(value, _average(value, call.distinct, scope))
        case "GROUP_CONCAT":
            return _group_concat(value, call, scope, order)
    raise InputError(f"the aggregate {call.function} is not supported")


def _identity(expression: Expression, scope: Scope) -> str:
    """SQL that is equal for the same terms."""
    return id_column(expression, scope) or translation.value(expression, scope).sql


def _count_solutions(distinct: bool, scope: Scope) -> Value:
    columns = (_identity(each, scope) for each in scope.variables if not is_hidden(each))
    counted = f"DISTINCT row({', '.join(columns) or 1})" if distinct else "*"
    return Value(f"count({counted})", Kind.INTEGER)


def _unless_error(argument: Value, result: Value) -> Value:
    return result.at(when(f"count({argument.sql}) = count(*)", result.sql))


def _let(body: str, **values: str) -> str:
    """SQL in which `_.name` is each of the values. An aggregate cannot stand inside TRY itself."""
    fields = ", ".join(f"'{name}': {sql}" for name, sql in values.items())
    return f"list_transform([{{{fields}}}], lambda _: {body})[1]"


def _extreme(function: str, value: Value, scope: Scope) -> Value:
    key, *others = ordering.sort_keys(value, scope)
    if not others:
        return value.at(f"{function}({key})")
    return value.at(f"arg_{function}({value.sql}, row({', '.join([key, *others])}))")


def _sum(value: Value, distinct: bool, scope: Scope) -> Value:
    """SQL adds up the doubles and the ordinary decimals. Python adds the rest, and those sums."""
    if value.kind is Kind.INTEGER:
        total = f"coalesce(sum({'DISTINCT ' * distinct}{value.sql}), 0)"
        return Value(term_sql.typed(total, sql_text(XSD.integer)))
    term = value.term
    if distinct or scope.rows <= FEW_ROWS:
        terms = f"coalesce(list({'DISTINCT ' * distinct}{term}), [])"
        return Value(f"call_python('sum', '', {terms})")
    is_exact, is_double = matches(term, native.FIXED_POINT), matches(term, native.DOUBLES)
    exact = native.term_of(Numeric("_.exact", native.PLACES, "NULL", NEVER, "_.decimals = 0"))
    double = native.term_of(Numeric("NULL", 0, "(_.double + 0)", ALWAYS))
    quick = f"CASE WHEN _.double IS NULL THEN {exact} WHEN _.exact = 0 THEN {double} END"
    any_double = term_sql.typed(
        "replace(upper(_.double::VARCHAR), 'NAN', 'NaN')", sql_text(XSD.double)
    )
    parts = f"list_concat([{exact}], if(_.double IS NULL, [], [{any_double}]), _.rest)"
    body = f"coalesce({when('_.rest IS NULL', quick)}, call_python('sum', '', {parts}))"
    return Value(
        _let(
            when("_.untyped = 0", body),
            exact=f"coalesce(sum({when(is_exact, native.fixed_point_of(term))}), 0)",
            double=f"sum({when(is_double, native.double_of(term))})",
            rest=f"list({term}) FILTER ({is_typed(term)} AND NOT ({is_exact} OR {is_double}))",
            decimals=f"count(*) FILTER ({native.has_datatype(term, XSD.decimal)})",
            untyped=f"count(*) FILTER (NOT {is_typed(term)})",
        )
    )


def _average(value: Value, distinct: bool, scope: Scope) -> Value:
    parts = {"?sum": Value("_.sum"), "?count": Value("_.count", Kind.INTEGER)}
    mean = translation.value(Call("/", tuple(parts)), ValueScope(scope.options, parts, scope))
    count = f"count({'DISTINCT ' * distinct}{value.sql})"
    body = when("_.count = 0", sql_text(_ZERO), mean.sql)
    return Value(_let(body, sum=_sum(value, distinct, scope).sql, count=count))


def _group_concat(value: Value, call: Aggregate, scope: Scope, order: str | None) -> Value:
    text, separator = string_of(value).sql, sql_text(call.separator)
    # Joined only once the size is known, since a long separator multiplies it.
    ordered = f" ORDER BY {order}" if order else ""
    if call.distinct:
        values = f"list(DISTINCT {value.sql})"
        if order:  # Keeping the first of each takes quadratic time, so a long list loses its order.
            firsts = "list_filter(_.terms, lambda v, i: list_position(_.terms, v) = i)"
            body = when("len(_.terms) <= 2000", firsts, "list_distinct(_.terms)")
            values = _let(body, terms=f"list({value.sql}{ordered})")
        texts = f"list_transform({values}, lambda v: {string_of(value.at('v')).sql})"
    else:
        texts = f"list({text}{ordered})"
    size = f"list_sum(list_transform(_.texts, lambda t: strlen(t) + {len(call.separator)}))"
    too_long = f"call_python('too long', '{scope.options.longest}', [_.texts[1]])"
    joined = when(
        f"{size} > {scope.options.longest}",
        too_long,
        f"list_aggr(_.texts, 'string_agg', {separator})",
    )
    result = Value(f"coalesce({_let(joined, texts=texts)}, '')", Kind.STRING)
    return _unless_error(Value(text), result)


def _exact_sum(_: str, terms: list[Term | None]) -> Term | None:
    values = [term and value_of(term) for term in (_ZERO, *terms)]
    addends = [each for each in values if isinstance(each, Number)]
    if len(addends) < len(values):
        return None
    try:
        return term_of(reduce(lambda a, b: numbers.calculate(a, "+", b), addends))
    except ArithmeticError:
        return None


def _too_long(longest: str, _: object) -> None:
    raise string_too_long(int(longest))


functions.register("sum", _exact_sum)
functions.register("too long", _too_long)
