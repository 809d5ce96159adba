"""Writes nested descriptions as Turtle that reads well and is the same on every run."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from plantledger.rdf.terms import PREFIXES, literal

# Text is a term as Turtle spells it, a mapping a blank node, a tuple an RDF list, and a list the
# values of one predicate. A predicate with `None` or no values is left out.
Value: TypeAlias = "str | int | Description | tuple[Value, ...] | list[Value] | None"
Description: TypeAlias = Mapping[str, Value]
Statement: TypeAlias = tuple[str, Description]

_WIDTH = 100
_INDENT = "  "


def text(value: str | None) -> str | None:
    if value and "\n" in value:
        return '"""' + "\n".join(literal(line)[1:-1] for line in value.split("\n")) + '"""'
    return literal(value) if value else None


def document(heading: str, prefixes: Mapping[str, str], statements: Iterable[Statement]) -> str:
    """`prefixes` adds to the well-known ones. Only those in use are declared."""
    body = "\n\n".join(_statement(*statement) for statement in statements)
    used = set(re.findall(r"(?<![\w:])(\w+):", body))
    known = {**PREFIXES, **prefixes}
    lines = [f"@prefix {prefix}: <{known[prefix]}> ." for prefix in sorted(used & known.keys())]
    return "\n".join([f"# {heading}", "", *lines, "", body, ""])


def inline(value: Value) -> str:
    if isinstance(value, Mapping):
        return f"[ {' ; '.join(f'{p} {inline(v)}' for p, v in present(value))} ]"
    if isinstance(value, tuple):
        return f"( {' '.join(map(inline, value))} )"
    return ", ".join(map(inline, value)) if isinstance(value, list) else str(value)


def present(description: Description) -> list[tuple[str, Value]]:
    """The predicates that have a value."""
    return [(predicate, v) for predicate, v in description.items() if v is not None and v != []]


def _statement(subject: str, description: Description) -> str:
    return f"{subject}\n{_predicates(description, _INDENT)} ."


def _predicates(description: Description, indent: str) -> str:
    lines = (f"{indent}{p} {_value(v, indent, len(p) + 3)}" for p, v in present(description))
    return " ;\n".join(lines)


def _value(value: Value, indent: str, used: int = 0) -> str:
    short = inline(value)
    if len(indent) + used + len(short) <= _WIDTH or not isinstance(value, Mapping | tuple | list):
        return short
    inner = indent + _INDENT
    if isinstance(value, Mapping):
        return f"[\n{_predicates(value, inner)}\n{indent}]"
    if isinstance(value, tuple):
        return f"(\n{_fill([_value(item, inner) for item in value], inner)}\n{indent})"
    if all(isinstance(item, Mapping) for item in value):
        return ", ".join(_value(item, indent, used) for item in value)
    return f",\n{inner}".join(_value(item, inner) for item in value)


def _fill(items: Sequence[str], indent: str) -> str:
    lines = [indent + items[0]]
    for item in items[1:]:
        if len(lines[-1]) + len(item) < _WIDTH and "\n" not in item:
            lines[-1] += f" {item}"
        else:
            lines.append(indent + item)
    return "\n".join(lines)
