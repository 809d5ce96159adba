"""How attributes map to RDF. A SET repeats its property; any other aggregate is an RDF list."""

from collections.abc import Mapping
from typing import TypeAlias

from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.schema import Field, Schema
from plantledger.express.turtle import Value

Path: TypeAlias = tuple[Value, ...]  # The steps of a SHACL sequence path.

CELLS: Value = {"sh:zeroOrMorePath": "rdf:rest"}
TAILS: Value = {"sh:oneOrMorePath": "rdf:rest"}
ELEMENTS: Path = (CELLS, "rdf:first")


def sequence(path: Path) -> Value:
    return path if len(path) > 1 else path[0]


def inverse(path: Path) -> Path:
    return tuple(_inverse(step) for step in reversed(path))


def _inverse(step: Value) -> Value:
    if isinstance(step, str):
        return {"sh:inversePath": step}
    if isinstance(step, tuple):
        return inverse(step)
    assert isinstance(step, Mapping)
    ((kind, inner),) = step.items()
    return inner if kind == "sh:inversePath" else {kind: _inverse(inner)}


def size(schema: Schema, type_: sx.AggregateType) -> tuple[int, int | None]:
    """The least and the most elements. A bound that varies between instances counts as none."""
    low, high = schema.integer(type_.low), schema.integer(type_.high)
    if type_.kind != "array":
        return max(low or 0, 0), high
    return (0, None) if low is None or high is None else (high - low + 1, high - low + 1)


def as_set(schema: Schema, type_: sx.Type) -> sx.AggregateType | None:
    base = schema.underlying(type_)
    return base if isinstance(base, sx.AggregateType) and base.kind == "set" else None


def occurrences(schema: Schema, type_: sx.Type) -> tuple[int, int | None, sx.Type]:
    """How often the property of an attribute with a value is stated, and the type of each value."""
    repeated = as_set(schema, type_)
    return (*size(schema, repeated), repeated.element) if repeated else (1, 1, type_)


def innermost(names: Names, field: Field) -> tuple[Path, sx.Type]:
    """The path from an instance through an attribute's aggregates, and the type at its end."""
    schema = names.schema
    path: Path = (names.path(field),)
    type_, seen = occurrences(schema, field.attribute.type)[2], []
    while isinstance(base := schema.underlying(type_), sx.AggregateType) and base not in seen:
        seen.append(base)
        path, type_ = path + ELEMENTS, base.element
    return path, type_


def referrers(names: Names, attribute: sx.AttributeDeclaration) -> tuple[Path, sx.Reference]:
    """The path back along an INVERSE attribute, and the entity that it counts."""
    type_ = attribute.type
    entity = type_.element if isinstance(type_, sx.AggregateType) else type_
    assert isinstance(entity, sx.Reference)
    forward = names.schema.field(entity.name, attribute.inverts or "")
    assert forward, "resolving has checked it"
    return inverse(innermost(names, forward)[0]), entity
