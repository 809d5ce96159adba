"""Words a step of the plan in SPARQL's terms."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

from plantledger.sparql.algebra import (
    Aggregate,
    Call,
    Exists,
    Extend,
    Group,
    InGraph,
    Node,
    PathPattern,
    Select,
    SortKey,
    TriplePattern,
    Union,
    Values,
)
from plantledger.sparql.syntax import write

Described: TypeAlias = Node | str | Sequence[Node | str] | None
"""A part of the query, several of them, or words of our own."""

_LONGEST = 200


def describe(subject: Described, prefixes: Mapping[str, str]) -> str:
    """One line. A pattern that has steps of its own is only named."""
    text = _described(subject, prefixes)
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"


def _described(subject: Described, prefixes: Mapping[str, str]) -> str:
    match subject:
        case None:
            return ""
        case str():
            return subject
        case TriplePattern() | PathPattern() | Call() | Exists() | Aggregate() | SortKey():
            return write(subject, prefixes)
        case Extend(_, variable, expression):
            return f"{write(expression, prefixes)} AS {write(variable)}"
        case Values(variables, rows):
            return f"VALUES ({' '.join(variables)}) with {len(rows):,} rows"
        case InGraph(graph):
            return f"GRAPH {write(graph, prefixes)}"
        case Union():
            return "UNION"
        case Select():
            return "a subquery"
        case Group():
            return "the groups"
        case Node():
            return "a group"
    return ", ".join(_described(each, prefixes) for each in subject)
