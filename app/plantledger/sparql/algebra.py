"""The SPARQL algebra (SPARQL 1.1 Query, 18.2), which queries, updates, rules and shapes share.

A term is its N-Triples text, and a variable is `?name`. A blank node in a pattern, and any other
variable that the parser makes up, is spelled `?.name`, which no query can write or project.
"""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypeGuard

from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import Term

Variable: TypeAlias = str
Place: TypeAlias = Term | Variable


def is_variable(place: object) -> bool:
    return isinstance(place, str) and place.startswith("?")


def is_constant(expression: object) -> TypeGuard[Term]:
    return isinstance(expression, str) and not is_variable(expression)


@dataclass(frozen=True)
class Node:
    offset: int = field(default=0, compare=False, repr=False, kw_only=True)
    """Where it starts in the text, for error messages."""


# Expressions.


@dataclass(frozen=True)
class Call(Node):
    """An operator, a built-in function in capitals, or a function's IRI as a term.

    The operators are `|| && ! = != < <= > >= + - * /` and `IN`, whose first argument is the value
    sought. `+` and `-` may have one argument. `IRI` has the base as a second, if there is one.
    """

    function: str
    arguments: tuple["Expression", ...] = ()


@dataclass(frozen=True)
class Exists(Node):
    pattern: "Pattern"
    negated: bool = False


Expression: TypeAlias = Place | Call | Exists


@dataclass(frozen=True)
class Aggregate(Node):
    """`function` is in capitals. `COUNT(*)` has no argument."""

    function: str
    argument: Expression | None
    distinct: bool = False
    separator: str = " "


# Graph patterns.


@dataclass(frozen=True)
class TriplePattern(Node):
    s: Place
    p: Place
    o: Place


@dataclass(frozen=True)
class PathPattern(Node):
    """A path that is not a sequence or an inverse at its top: those become triple patterns."""

    s: Place
    path: PropertyPath
    o: Place


@dataclass(frozen=True)
class Bgp(Node):
    """A basic graph pattern. With no triples it has one empty solution."""

    triples: tuple[TriplePattern | PathPattern, ...] = ()


@dataclass(frozen=True)
class Join(Node):
    operands: tuple["Pattern", ...]


@dataclass(frozen=True)
class LeftJoin(Node):
    left: "Pattern"
    right: "Pattern"
    condition: Expression | None = None


@dataclass(frozen=True)
class Lateral(Node):
    """Joins each solution of `left` with those that `right` has under its bindings."""

    left: "Pattern"
    right: "Pattern"


@dataclass(frozen=True)
class Minus(Node):
    left: "Pattern"
    right: "Pattern"


@dataclass(frozen=True)
class Union(Node):
    operands: tuple["Pattern", ...]


@dataclass(frozen=True)
class Filter(Node):
    pattern: "Pattern"
    condition: Expression


@dataclass(frozen=True)
class Extend(Node):
    pattern: "Pattern"
    variable: Variable
    expression: Expression


@dataclass(frozen=True)
class InGraph(Node):
    graph: Place
    pattern: "Pattern"


@dataclass(frozen=True)
class Values(Node):
    """None is UNDEF."""

    variables: tuple[Variable, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True)
class Service(Node):
    endpoint: Place
    pattern: "Pattern"
    silent: bool = False


@dataclass(frozen=True)
class Group(Node):
    """Gives the keys and the aggregates. A key that is an expression is an `Extend` below it."""

    pattern: "Pattern"
    keys: tuple[Variable, ...]
    aggregates: tuple[tuple[Variable, Aggregate], ...]


@dataclass(frozen=True)
class SortKey(Node):
    expression: Expression
    descending: bool = False


@dataclass(frozen=True)
class Select(Node):
    """The solution modifiers, applied in the order of these fields. `*` is spelled out."""

    pattern: "Pattern"
    order: tuple[SortKey, ...]
    variables: tuple[Variable, ...]
    distinct: bool = False
    skip: int = 0
    limit: int | None = None


Pattern: TypeAlias = (
    Bgp | Join | LeftJoin | Minus | Union | Filter | Extend | InGraph | Values | Service | Group
    | Select | Lateral
)  # fmt: skip


# Queries.


@dataclass(frozen=True)
class DatasetClause:
    """The graphs whose merge is the default graph, and the named ones; None is all of those."""

    default: tuple[Term, ...] = ()
    named: tuple[Term, ...] | None = ()


@dataclass(frozen=True)
class Query(Node):
    """`select` projects what the form needs: for CONSTRUCT, the variables of its `template`."""

    form: Literal["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]
    select: Select
    dataset: DatasetClause | None = None
    template: tuple[TriplePattern, ...] = ()
    """Its blank nodes stay blank nodes, and are new for each solution."""
    described: tuple[Place, ...] = ()
