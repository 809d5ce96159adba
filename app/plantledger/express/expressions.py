"""The syntax of expressions and statements (ISO 10303-11, clauses 12 and 13).

Names and operators are in lower case, since EXPRESS ignores case.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from decimal import Decimal
from typing import TypeAlias


@dataclass(frozen=True)
class Literal:
    """A constant. `None` is the indeterminate value `?`."""

    value: bool | int | Decimal | str | None


@dataclass(frozen=True)
class Name:
    name: str


@dataclass(frozen=True)
class AttributeRef:
    base: "Expression"
    attribute: str


@dataclass(frozen=True)
class GroupRef:
    """`base\\entity`: the part of an instance that one of its entities declares."""

    base: "Expression"
    entity: str


@dataclass(frozen=True)
class Index:
    base: "Expression"
    low: "Expression"
    high: "Expression | None" = None


@dataclass(frozen=True)
class Call:
    function: str
    arguments: tuple["Expression", ...]


@dataclass(frozen=True)
class Unary:
    operator: str
    operand: "Expression"


@dataclass(frozen=True)
class Binary:
    operator: str
    left: "Expression"
    right: "Expression"


@dataclass(frozen=True)
class QueryExpression:
    variable: str
    source: "Expression"
    condition: "Expression"


@dataclass(frozen=True)
class Aggregate:
    elements: tuple["Expression", ...]


Expression: TypeAlias = (
    Literal
    | Name
    | AttributeRef
    | GroupRef
    | Index
    | Call
    | Unary
    | Binary
    | QueryExpression
    | Aggregate
)

_BUILT_IN = ("abs", "exists", "hiindex", "length", "loindex", "nvl", "sizeof", "typeof", "usedin")

SELF = Name("self")
AS_SET = "as set"  # A call to this marks the first value of a local variable that is a SET.


@dataclass(frozen=True)
class Assign:
    target: Expression
    value: Expression


@dataclass(frozen=True)
class Return:
    value: Expression


@dataclass(frozen=True)
class If:
    """An IF statement. A CASE statement is parsed as a chain of these."""

    condition: Expression
    then: "Block"
    otherwise: "Block"


@dataclass(frozen=True)
class Repeat:
    """A loop. `counter` is its variable and two bounds, unless it also has other controls."""

    counter: tuple[str, Expression, Expression] | None
    body: "Block"


@dataclass(frozen=True)
class Effect:
    """ALIAS, ESCAPE, SKIP or the call of a procedure, none of which any pass looks into."""


Statement: TypeAlias = Assign | Return | If | Repeat | Effect
Block: TypeAlias = tuple[Statement, ...]


def walk(node: object) -> Iterator[object]:
    """Every statement and expression within a node."""
    if isinstance(node, tuple):
        for item in node:
            yield from walk(item)
    elif is_dataclass(node):
        yield node
        yield from walk(tuple(getattr(node, field.name) for field in fields(node)))


def show(expression: Expression) -> str:
    """The expression as EXPRESS, on one line."""
    match expression:
        case Literal(value):
            return _show_value(value)
        case Name(name):
            return "SELF" if expression == SELF else name
        case AttributeRef(base, attribute):
            return f"{_operand(base)}.{attribute}"
        case GroupRef(base, entity):
            return f"{_operand(base)}\\{entity}"
        case Index(base, low, high):
            return f"{_operand(base)}[{show(low)}{':' + show(high) if high else ''}]"
        case Call(function, arguments):
            return (
                f"{function.upper() if function in _BUILT_IN else function}({_commas(arguments)})"
            )
        case Unary(operator, operand):
            return f"{'NOT ' if operator == 'not' else operator}{_operand(operand)}"
        case Binary(operator, left, right):
            return f"{_operand(left)} {operator.upper()} {_operand(right)}"
        case QueryExpression(variable, source, condition):
            return f"QUERY({variable} <* {show(source)} | {show(condition)})"
        case Aggregate(elements):
            return f"[{_commas(elements)}]"


def _commas(expressions: tuple[Expression, ...]) -> str:
    return ", ".join(map(show, expressions))


def _operand(expression: Expression) -> str:
    return f"({show(expression)})" if isinstance(expression, Binary) else show(expression)


def _show_value(value: object) -> str:
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return "?" if value is None else str(value).upper()
