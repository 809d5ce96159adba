"""Shapes for the ways that entities may combine: ABSTRACT, TOTAL_OVER, ONEOF and AND."""

from collections.abc import Iterator, Sequence

from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.schema import exclusions, groups, leaves
from plantledger.express.shacl.shape import GeneratedShape, a, all_of, any_of, listing, sentence
from plantledger.express.turtle import Description

KEEP_ONE = "Keep one of these types. If both hold, they belong to two things with two IRIs."


def subtype_shapes(names: Names, entity: sx.Entity) -> Iterator[GeneratedShape]:
    if entity.abstract:
        yield _cover(names, entity, "abstract", names.schema.children(entity.name))
    for number, cover in enumerate(entity.total_over, 1):
        yield _cover(names, entity, f"total{number}", [subtype.name for subtype in cover])
    for number, operands in enumerate(exclusions(entity), 1):
        yield _oneof(names, entity, number, operands)
    for number, operands in enumerate(groups(entity, "and"), 1):
        yield _and(names, entity, number, operands)


def _any(names: Names, entities: Sequence[str]) -> Description:
    return any_of({"sh:class": names.class_(name)} for name in entities)


def _words(names: Names, entities: Sequence[str], conjunction: str = "or") -> str:
    return listing([names.schema.entities[name].spelling for name in entities], conjunction)


def _cover(names: Names, entity: sx.Entity, rule: str, subtypes: Sequence[str]) -> GeneratedShape:
    wanted = a(_words(names, subtypes)) if subtypes else "of a subtype, and the schema has none"
    return GeneratedShape(
        f"{names.local(entity.name)}-{rule}",
        {"sh:targetClass": names.class_(entity.name), **_any(names, subtypes)},
        f"Nothing is only {a(entity.spelling)}: each must also be {wanted}.",
        f"State which subtype of {names.class_(entity.name)} it is.",
        names.clause(entity.name),
    )


def _oneof(
    names: Names, entity: sx.Entity, number: int, operands: list[list[str]]
) -> GeneratedShape:
    members = [name for operand in operands for name in operand]
    return GeneratedShape(
        f"{names.local(entity.name)}-oneof{number}",
        {
            "sh:targetClass": [names.class_(name) for name in members],
            "sh:xone": tuple(_any(names, operand) for operand in operands),
        },
        sentence(f"{a(entity.spelling)} can be only one of {_words(names, members, 'and')}"),
        KEEP_ONE,
        names.clause(entity.name),
    )


def _and(names: Names, entity: sx.Entity, number: int, operands: list[list[str]]) -> GeneratedShape:
    """Shapes for AND. A subtype that the expression also names elsewhere may occur alone."""
    members = [name for operand in operands for name in operand]
    mentions = _mentions(entity.subtypes)
    bound = [name for name in members if mentions.count(name) == 1]
    sides = " and ".join(a(_words(names, operand)) for operand in operands)
    return GeneratedShape(
        f"{names.local(entity.name)}-and{number}",
        {
            "sh:targetClass": [names.class_(name) for name in bound],
            **all_of(_any(names, operand) for operand in operands),
        },
        sentence(f"{a(entity.spelling)} must be both {sides}, or neither"),
        "State the missing type.",
        names.clause(entity.name),
    )


def _mentions(expressions: Sequence[sx.Subtypes | sx.Reference]) -> list[str]:
    return [
        name
        for each in expressions
        for name in (_mentions(each.operands) if isinstance(each, sx.Subtypes) else leaves(each))
    ]
