"""Semantic checks on a resolved schema. Later passes rely on these checks."""

from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from plantledger.errors import Place, SchemaError
from plantledger.express import expressions as ex
from plantledger.express import syntax as sx
from plantledger.express.schema import Field, Schema, leaves
from plantledger.express.scopes import suggest


def check(schema: Schema) -> None:
    entities = schema.entities.values()
    constants = (d for d in schema.declarations.values() if isinstance(d, sx.ConstantDeclaration))
    _refuse_circle(
        schema, {c.name: _constants_in(schema, c.value) for c in constants}, "is defined by itself"
    )
    for defined in schema.types.values():
        _check_limits(schema, defined.type, defined)
    for field in schema.all_fields():
        _check_limits(schema, field.attribute.type, field.attribute)
    for entity in entities:
        for supertype in entity.supertypes:
            _require_entity(schema, supertype)
    supertypes = {e.name: [s.name for s in e.supertypes] for e in entities}
    _refuse_circle(schema, supertypes, "is its own supertype")
    bases = {n: [t.type.name] for n, t in schema.types.items() if isinstance(t.type, sx.Reference)}
    _refuse_circle(schema, bases, "is defined as itself")
    for entity in entities:
        _check_subtypes(schema, entity)
        _check_attributes(schema, entity)
        for rule in entity.unique:
            for name in rule.attributes:
                _require_field(schema, entity.name, name, rule.place)


def _refuse_circle(schema: Schema, graph: Mapping[str, Iterable[str]], fault: str) -> None:
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        circle = error.args[1]
        hint = f"break the circle {' > '.join(circle)}"
        place = schema.declarations[circle[0]].place
        raise SchemaError(f"{circle[0]} {fault}", place, hint) from None


def _check_subtypes(schema: Schema, entity: sx.Entity) -> None:
    for expression in (*entity.subtypes, *(r for cover in entity.total_over for r in cover)):
        for name in leaves(expression):
            if name not in schema.descendants[entity.name]:
                hint = f"give it SUBTYPE OF ({entity.name})"
                raise SchemaError(f"{name} is not a subtype of {entity.name}", entity.place, hint)


def _check_attributes(schema: Schema, entity: sx.Entity) -> None:
    seen = set()
    for attribute in entity.attributes:
        if (key := (attribute.name, attribute.redeclares)) in seen:
            message = f"{entity.name} has two attributes called {attribute.name}"
            raise SchemaError(message, attribute.place, "rename one")
        seen.add(key)
        if attribute.redeclares:
            supertype, name = attribute.redeclares
            if supertype.name not in schema.ancestors[entity.name][:-1]:
                message = f"{supertype.name} is not a supertype of {entity.name}"
                raise SchemaError(message, supertype.place, "SELF\\ names an inherited attribute")
            _require_field(schema, supertype.name, name, attribute.place)
        if attribute.inverts:
            type_ = attribute.type
            referrer = type_.element if isinstance(type_, sx.AggregateType) else type_
            if not isinstance(referrer, sx.Reference):
                message = f"{attribute.name} is not the inverse of an entity's attribute"
                raise SchemaError(message, attribute.place, "write SET OF entity FOR attribute")
            _require_entity(schema, referrer)
            _require_field(schema, referrer.name, attribute.inverts, attribute.place)


def _constants_in(schema: Schema, value: ex.Expression) -> list[str]:
    names = (part.name for part in ex.walk(value) if isinstance(part, ex.Name))
    return [
        name for name in names if isinstance(schema.declarations.get(name), sx.ConstantDeclaration)
    ]


def _check_limits(
    schema: Schema, type_: sx.Type, owner: sx.AttributeDeclaration | sx.DefinedType
) -> None:
    while isinstance(type_, sx.AggregateType):
        low, high = schema.integer(type_.low), schema.integer(type_.high)
        least = low if type_.kind == "array" else max(low or 0, 0)
        if least is not None and high is not None and least > high:
            message = f"the bounds of {owner.name} are [{low}:{high}]"
            raise SchemaError(message, owner.place, "the lower bound comes first")
        type_ = type_.element
    if isinstance(type_, sx.SimpleType) and (schema.integer(type_.width) or 0) < 0:
        raise SchemaError(f"{owner.name} has a negative width", owner.place, "leave out the sign")


def _require_entity(schema: Schema, reference: sx.Reference) -> None:
    if reference.name not in schema.entities:
        hint = "it is a defined type"
        raise SchemaError(f"{reference.name} is not an entity", reference.place, hint)


def _require_field(schema: Schema, entity: str, name: str, place: Place) -> Field:
    if field := schema.field(entity, name):
        return field
    names = [field.attribute.name for field in schema.fields(entity)]
    hint = suggest(name, names) or f"it has {', '.join(dict.fromkeys(names)) or 'none'}"
    raise SchemaError(f"{entity} has no attribute {name}", place, hint)
