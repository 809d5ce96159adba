"""Reads the expression of a FILTER or BIND. Oxigraph checks its grammar."""

import inspect
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace

from plantledger.errors import RuleError
from plantledger.rdf.terms import Term, abbreviate
from plantledger.reasoner.language.cursor import Cursor
from plantledger.reasoner.language.evaluation import check_sparql
from plantledger.reasoner.language.rules import Expression, Function, is_variable

_DEEPEST = 50
_LONGEST = 1000
_NONDETERMINISTIC = ("NOW", "RAND", "UUID", "STRUUID", "BNODE")
_AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")


def read_filter(cursor: Cursor) -> list[Expression]:
    """One expression for each operand of an outermost `&&`."""
    start = cursor.token
    try:
        return [_expression(part, cursor.functions) for part in _conjuncts(_bracketed(cursor))]
    except SyntaxError as error:
        raise cursor.error(str(error.msg), start) from None


def read_bind(cursor: Cursor) -> Expression:
    start = cursor.token
    match _bracketed(cursor):
        case ["(", *words, "AS", target, ")"] if is_variable(target):
            try:
                return replace(_expression(words, cursor.functions), target=target)
            except SyntaxError as error:
                raise cursor.error(str(error.msg), start) from None
    raise cursor.error("expected BIND (expression AS ?variable)", start)


def simplified(expression: Expression, resources: Container[str]) -> Expression:
    """Turn `=` or `!=` into sameTerm if one side cannot be a literal, as SQL can test that."""
    match expression.sparql.split(" "):
        case [left, "=" | "!=" as operator, right] if not expression.target and (
            all(side[0] in "?<" for side in (left, right))
            and any(side in resources or side[0] == "<" for side in (left, right))
        ):
            return Expression(expression.sparql, (left, right), "SAMETERM", operator == "!=")
    return expression


def _bracketed(cursor: Cursor) -> list[str]:
    """The words up to the bracket that closes the first one, with terms written in full."""
    words: list[str] = []
    depth = 0
    while depth or words[-1:] != [")"]:
        if depth == 0 and len(words) == 1 and cursor.token.key not in ("(", "EXISTS"):
            raise cursor.unexpected("'('")
        words.append(_word(cursor))
        depth += (words[-1] == "(") - (words[-1] == ")")
        if depth > _DEEPEST or len(words) > _LONGEST:
            raise cursor.error("the expression is too long or too deeply nested")
    return words


def _word(cursor: Cursor) -> str:
    token = cursor.token
    if refusal := _refusal(cursor):
        raise refusal
    if token.kind == "variable":
        return f"?{cursor.take().text[1:]}"
    if token.key not in ("+", "-") and cursor.at_term():
        return cursor.term()
    cursor.take()
    if (pair := cursor.text[token.start : token.start + 2]) in ("!=", "<=", ">=", "&&", "||"):
        cursor.take()
        return pair
    return token.key or token.text


def _refusal(cursor: Cursor) -> RuleError | None:
    key = cursor.token.key
    if key == "EXISTS":
        return cursor.error("EXISTS and NOT EXISTS are not supported in a rule")
    if key in _NONDETERMINISTIC:
        return cursor.error(f"{key}() gives another result each time, so a rule cannot use it")
    if key in _AGGREGATES:
        return cursor.error(f"an aggregate such as {key} is not supported in a rule")
    return cursor.unexpected("')'") if key in ("{", "}") or cursor.token.kind == "end" else None


def _outermost(words: Sequence[str]) -> list[int]:
    """The positions that are inside no bracket."""
    depth, positions = 0, []
    for position, word in enumerate(words):
        depth += word == "("
        if not depth:
            positions.append(position)
        depth -= word == ")"
    return positions


def _conjuncts(words: Sequence[str]) -> list[Sequence[str]]:
    outer = _outermost(words)
    if not outer and words.count("(") and not _reopens(words):
        return _conjuncts(words[1:-1])
    cuts = [position for position in outer if words[position] == "&&"]
    if not cuts or any(words[position] == "||" for position in outer):
        return [words]
    spans = zip([-1, *cuts], [*cuts, len(words)], strict=True)
    return [part for start, end in spans for part in _conjuncts(words[start + 1 : end])]


def _reopens(words: Sequence[str]) -> bool:
    return any(words[:end].count("(") == words[:end].count(")") for end in range(1, len(words)))


def _expression(words: Sequence[str], functions: Mapping[Term, Function]) -> Expression:
    # Oxigraph takes no space between some functions and their brackets.
    sparql = "".join(word if word == "(" else f" {word}" for word in words).lstrip()
    negated = words[:1] == ["!"]
    match words[negated:]:
        case [name, "(", *inside, ")"] if set(inside[1::2]) <= {","} and all(
            word[0] in '?<"' for word in inside[::2]
        ):
            if function := functions.get(name):
                _check_call(name, function, inside[::2])
            else:
                check_sparql(sparql)
            return Expression(sparql, tuple(inside[::2]), name, negated, implementation=function)
    check_sparql(sparql)
    return Expression(sparql, tuple(dict.fromkeys(filter(is_variable, words))))


def _check_call(name: str, function: Function, arguments: Sequence[str]) -> None:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        raise SyntaxError(f"{abbreviate(name)} cannot take {len(arguments)} argument(s)") from None
