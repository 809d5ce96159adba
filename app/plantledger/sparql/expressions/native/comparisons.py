"""Comparisons in SQL. Each kind of value has a branch, and the first that applies answers."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from plantledger.ledger import sql_text
from plantledger.rdf.numbers import DOUBLE, FLOAT, Number
from plantledger.rdf.terms import is_iri
from plantledger.rdf.times import WIDEST_ZONE
from plantledger.rdf.values import FALSE, TRUE, String, value_of
from plantledger.relational import expressions as term_sql
from plantledger.relational.literals import FAITHFUL_DIGITS
from plantledger.sparql.expressions.native import numbers, strings, times
from plantledger.sparql.expressions.native.operands import (
    ALWAYS,
    NEVER,
    NO_TAG,
    Guards,
    NotNativeError,
    Numeric,
    Operand,
    Text,
    all_of,
    any_of,
    first_of,
    is_typed,
    matches,
    when,
)
from plantledger.sparql.expressions.native.terms import as_value
from plantledger.sparql.expressions.scope import Kind, Value


def compare(symbol: str, guards: Guards, a: Operand, b: Operand) -> Value:
    if symbol == "!=":
        return Value(f"(NOT {compare('=', guards, a, b).sql})", Kind.BOOLEAN)
    kinds = {_kind(a), _kind(b)}
    if len(kinds) == 1 and Kind.TERM not in kinds and (symbol == "=" or Kind.RESOURCE not in kinds):
        return Value(f"({as_value(a).sql} {symbol} {as_value(b).sql})", Kind.BOOLEAN)
    if symbol == "=" and Kind.RESOURCE in kinds:
        return Value(f"({as_value(a).term} = {as_value(b).term})", Kind.BOOLEAN)
    for term, other in ((a, b), (b, a)):
        if isinstance(term, Value) and term.kind is Kind.TERM:
            guards.require(_may_compare(term.sql, symbol, other))
    branches = list(_branches(symbol, guards.written, a, b))
    if not branches:
        raise NotNativeError
    guards.assume()
    return Value(first_of(*branches), Kind.BOOLEAN)


def _kind(operand: Operand) -> Kind:
    return Kind.TERM if isinstance(operand, Numeric) else as_value(operand).kind


def _may_compare(term: str, symbol: str, other: Operand) -> str:
    """A quick test that spares Python the terms for which the comparison is plainly an error."""
    if symbol == "=":
        return f"{term} IS NOT NULL"
    if isinstance(other, str) and not isinstance(value_of(other), String):
        return is_typed(term)
    return term_sql.is_literal(term)


def _branches(symbol: str, written: bool, a: Operand, b: Operand) -> Iterator[str]:
    branches: list[Callable[[Guards, Operand, str, Operand], str]] = [
        _untyped if symbol == "=" else _strings,
        _numbers,
        _instants,
    ]
    for branch in branches:
        with suppress(NotNativeError):
            guards = Guards(written)
            sql = branch(guards, a, symbol, b)
            yield guards.around(sql)


def _untyped(guards: Guards, a: Operand, _symbol: str, b: Operand) -> str:
    """Equality where one side is no literal, or is a string and the other has a value."""
    if isinstance(a, Numeric) or isinstance(b, Numeric):
        raise NotNativeError
    if _is_string(a) and _is_string(b):
        x, y = strings.text(guards, a), strings.text(guards, b)
        if x.tag == y.tag == NO_TAG:
            return f"({x.sql} = {y.sql})"
        return f"({x.tag} || ' ' || {x.sql} = {y.tag} || ' ' || {y.sql})"
    resource, untyped, valued = zip(_sort_of(a), _sort_of(b), strict=True)
    guards.assume(any_of(*resource, all_of(any_of(*untyped), *valued)))
    terms = [as_value(each).term for each in (a, b)]
    if guards.written:
        # Tags are equal whatever their case.
        guards.assume(any_of(*(f"{term}[-1] IN ('\"', '>')" for term in terms)))
    return f"({terms[0]} = {terms[1]})"


def _is_string(operand: Operand) -> bool:
    if isinstance(operand, str):
        return isinstance(value_of(operand), String)
    return isinstance(operand, Text) or _kind(operand) is Kind.STRING


def _sort_of(operand: Operand) -> tuple[str, str, str]:
    """Whether it is no literal, whether it is no typed literal, and whether its value is known."""
    if _is_string(operand):
        return NEVER, ALWAYS, ALWAYS
    if isinstance(operand, Value) and operand.kind is Kind.TERM:
        untyped = f"NOT {is_typed(operand.sql)}"
        return f"NOT {term_sql.is_literal(operand.sql)}", untyped, untyped
    is_unknown = isinstance(operand, str) and value_of(operand) is None
    return NEVER, NEVER, NEVER if is_unknown else ALWAYS


def _strings(guards: Guards, a: Operand, symbol: str, b: Operand) -> str:
    x, y = strings.text(guards, a), strings.text(guards, b)
    if (x.tag, y.tag) != (NO_TAG, NO_TAG):
        guards.assume(f"{x.tag} = {y.tag}")
    return f"({x.sql} {symbol} {y.sql})"


def _numbers(guards: Guards, a: Operand, symbol: str, b: Operand) -> str:
    if not isinstance(a, Numeric) and not isinstance(b, Numeric):
        return _as_doubles(guards, a, symbol, b)
    x, y = numbers.numeric(guards, a), numbers.numeric(guards, b)
    # SQL takes NaN to be equal to itself, and greater than any number.
    doubles = f"nullif({x.double}, 'NaN') {symbol} nullif({y.double}, 'NaN')"
    return (
        f"TRY({when(any_of(x.is_double, y.is_double), doubles, f'{x.exact} {symbol} {y.exact}')})"
    )


def _as_doubles(guards: Guards, a: Operand, symbol: str, b: Operand) -> str:
    """Doubles decide if the numbers are short, or so far apart that rounding cannot matter."""
    (x, *about_x), (y, *about_y) = _double(a), _double(b)
    faithful, approximate = (all_of(*each) for each in zip(about_x, about_y, strict=True))
    apart = f"abs({x} - {y}) > abs({y}) * 1e-6 + 1e-37"
    guards.assume(when(faithful, ALWAYS, all_of(approximate, apart)))
    return f"({x} {symbol} {y})"


def _double(operand: Operand) -> tuple[str, str, str]:
    """A number's double, whether that is faithful, and whether it is at least near."""
    match operand:
        case str() if isinstance(number := value_of(operand), Number):
            if abs(float(number.value)) < 1e35:
                short = len(str(number).lstrip("-").replace(".", "")) <= FAITHFUL_DIGITS
                faithful = number.type is DOUBLE or (number.type is not FLOAT and short)
                return numbers.double_constant(number.value), ALWAYS if faithful else NEVER, ALWAYS
        case Value(sql, Kind.INTEGER):
            return f"({sql})::DOUBLE", f"abs({sql}) < 1e{FAITHFUL_DIGITS}", ALWAYS
        case Value(sql, Kind.TERM):
            near = matches(sql, numbers.APPROXIMATE, numbers.DOUBLES)
            return numbers.double_of(sql), matches(sql, numbers.FAITHFUL), near
    raise NotNativeError


def _instants(guards: Guards, a: Operand, symbol: str, b: Operand) -> str:
    x, y = times.instant(guards, a), times.instant(guards, b)
    guards.assume(f"{x.datatype} = {y.datatype}")
    apart = f"abs({x.sql} - {y.sql}) > {WIDEST_ZONE * times.MICROSECONDS}"
    return when(f"{x.is_zoned} = {y.is_zoned} OR {apart}", f"{x.sql} {symbol} {y.sql}")


def member(guards: Guards, sought: Operand, *members: Operand) -> Value:
    """IN, for a list of constants that are all short numbers, or all IRIs and plain strings."""
    constants = [each for each in members if isinstance(each, str)]
    if not members or len(constants) < len(members):
        raise NotNativeError
    term = as_value(sought).term
    if all(is_iri(each) or each.endswith('"') for each in constants):
        guards.assume(f"NOT {is_typed(term)}")
        return Value(f"({term} IN ({', '.join(map(sql_text, constants))}))", Kind.BOOLEAN)
    doubles, faithful, _ = zip(*map(_double, constants), strict=True)
    number, is_faithful, _ = _double(as_value(sought))
    if all_of(*faithful) == NEVER:
        raise NotNativeError
    guards.assume()
    found = when(is_faithful, f"{number} IN ({', '.join(doubles)})")
    return Value(when(f"NOT {is_typed(term)}", NEVER, found), Kind.BOOLEAN)


def truth(guards: Guards, operand: Operand) -> Value:
    """The effective boolean value."""
    match value := as_value(operand):
        case Value(_, Kind.BOOLEAN):
            return value
        case Value(sql, Kind.STRING | Kind.INTEGER):
            empty = "''" if value.kind is Kind.STRING else "0"
            return Value(f"({sql} <> {empty})", Kind.BOOLEAN)
    term = value.sql
    guards.assume()
    return Value(
        f"""CASE WHEN {term} IN ({sql_text(TRUE)}, {sql_text(FALSE)}) THEN {term}[2] = 't'
            WHEN ends_with({term}, '"') THEN {term} <> '""'
            WHEN {matches(term, numbers.FAITHFUL)} THEN {numbers.double_of(term)} <> 0 END""",
        Kind.BOOLEAN,
    )
