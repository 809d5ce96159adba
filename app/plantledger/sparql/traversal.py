"""Walks and rewrites the algebra, and says which variables a pattern has in scope."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar, cast

from plantledger.sparql.algebra import (
    Aggregate,
    Bgp,
    Call,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    InGraph,
    Join,
    Lateral,
    LeftJoin,
    Minus,
    Node,
    PathPattern,
    Pattern,
    Place,
    Query,
    Select,
    Service,
    SortKey,
    TriplePattern,
    Union,
    Values,
    Variable,
    is_variable,
)

Tree = TypeVar("Tree", bound=Node | Place)

# The fields that hold nodes, terms or variables, alone or in tuples.
_PARTS: Mapping[type, tuple[str, ...]] = {
    Call: ("arguments",),
    Exists: ("pattern",),
    Aggregate: ("argument",),
    TriplePattern: ("s", "p", "o"),
    PathPattern: ("s", "o"),
    Bgp: ("triples",),
    Join: ("operands",),
    LeftJoin: ("left", "right", "condition"),
    Lateral: ("left", "right"),
    Minus: ("left", "right"),
    Union: ("operands",),
    Filter: ("pattern", "condition"),
    Extend: ("pattern", "variable", "expression"),
    InGraph: ("graph", "pattern"),
    Values: ("variables", "rows"),
    Service: ("endpoint", "pattern"),
    Group: ("pattern", "keys", "aggregates"),
    SortKey: ("expression",),
    Select: ("pattern", "order", "variables"),
    Query: ("select", "template", "described"),
}


def children(tree: Node | Place) -> list[Node | Place]:
    """The nodes, terms and variables directly inside. A path's predicates are not among them."""
    found: list[Node | Place] = []
    pending = [getattr(tree, name) for name in reversed(_PARTS.get(type(tree), ()))]
    while pending:
        if isinstance(part := pending.pop(), tuple):
            pending += reversed(part)
        elif part is not None:
            found.append(part)
    return found


def walk(tree: Node | Place) -> Iterator[Node | Place]:
    """The tree and all that is inside it, parents first."""
    pending: list[Any] = [tree]
    while pending:
        if isinstance(part := pending.pop(), tuple):
            pending += part[::-1]
        elif part is not None:
            yield part
            if names := _PARTS.get(type(part)):
                pending += [getattr(part, name) for name in names[::-1]]


def with_children(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """A copy in which each of the `children` is replaced by what `change` makes of it."""

    def changed(part: object) -> object:
        if isinstance(part, tuple):
            return tuple([changed(each) for each in part])
        return None if part is None else change(part)

    if not isinstance(tree, Node):
        return tree
    parts: dict[str, Any] = {name: changed(getattr(tree, name)) for name in _PARTS[type(tree)]}
    return replace(tree, **parts)


def rewrite(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """Apply `change` to every node, term and variable, from the leaves up."""
    return cast(Tree, change(with_children(tree, lambda child: rewrite(child, change))))


def substitute(tree: Tree, places: Mapping[Place, Place]) -> Tree:
    """Replace variables or terms wherever they occur, in subqueries too."""
    return rewrite(tree, lambda part: places.get(part, part) if isinstance(part, str) else part)


def mentioned(tree: Node | Place) -> tuple[Variable, ...]:
    """Every variable that occurs anywhere in the tree, in order of appearance."""
    return tuple(dict.fromkeys(p for p in walk(tree) if isinstance(p, str) and is_variable(p)))


def operand_variables(expression: Expression) -> tuple[Variable, ...]:
    """The variables of an expression, without those inside an EXISTS."""
    found, pending = [], [expression]
    while pending:
        if isinstance(part := pending.pop(), Call):
            pending += reversed(part.arguments)
        elif isinstance(part, str) and is_variable(part):
            found.append(part)
    return tuple(dict.fromkeys(found))


def operands_of(operator: str, expression: Expression) -> list[Expression]:
    """What a tree of `&&`, or of `||`, joins. Any other expression is its own only operand."""
    if isinstance(expression, Call) and expression.function == operator:
        return [each for part in expression.arguments for each in operands_of(operator, part)]
    return [expression]


def is_hidden(variable: Variable) -> bool:
    """Whether the parser made the variable up, so that `*` does not stand for it."""
    return variable.startswith("?.")


def in_scope(pattern: Pattern) -> tuple[Variable, ...]:
    """The variables that a solution may bind (18.2.1), hidden ones included."""
    places: list[Place] = []
    pending: list[Pattern | Place] = [pattern]
    while pending:
        match pending.pop():
            case str(place):
                places.append(place)
            case Bgp(triples):
                for t in triples:
                    places += (t.s, t.p, t.o) if isinstance(t, TriplePattern) else (t.s, t.o)
            case Join(operands) | Union(operands):
                pending += reversed(operands)
            case LeftJoin(first, second) | Extend(first, second) | InGraph(first, second):
                pending += (second, first)
            case Lateral(left, right):
                pending += (right, left)
            case Minus(inner) | Filter(inner) | Service(_, inner):
                pending.append(inner)
            case Values(variables) | Select(_, _, variables):
                places += variables
            case Group(_, keys, aggregates):
                places += (*keys, *(variable for variable, _ in aggregates))
    return tuple(place for place in dict.fromkeys(places) if place[0] == "?")
