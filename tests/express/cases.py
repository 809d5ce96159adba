"""For each rule of a shipped model, data that keeps it and data that breaks it and nothing else.

The cases come from the EXPRESS source, not from the shapes, so they test the shapes. Each has
IRIs of its own under `Case.base`, so any number can be validated in one graph, except those that
are `alone`.
"""

from dataclasses import dataclass
from functools import partial

from plantledger.express import ompek
from plantledger.express import syntax as sx
from plantledger.express.schema import groups
from plantledger.express.shipped import model
from tests.express.population import Population, shape_of
from tests.express.rule_cases import ALSO, RULES


@dataclass(frozen=True)
class Case:
    shape: str
    base: str
    passing: str
    failing: str
    warning: bool
    also: frozenset[str]  # Other shapes that the failing data cannot help breaking.

    @property
    def alone(self):
        """There are too few truth values to give each case one that is UNIQUE."""
        return any(kind in self.failing for kind in (":ExpressBoolean", ":ExpressLogical"))


def cases(prefix="dm"):
    names = model(prefix)
    for number, (shape, build) in enumerate(_builders(names)):
        texts = []
        for broken in (False, True):
            population = Population(names, f"urn:case:{number}:", 1000 * number)
            build(population, broken)
            texts.append(population.turtle())
        stem = names.prefixes["shape"]
        also = frozenset(s if ":" in s else stem + s for s in ALSO[prefix].get(shape, ()))
        yield Case(stem + shape, f"urn:case:{number}:", *texts, shape.endswith("-stated"), also)


def _builders(names):
    for entity in names.schema.entities.values():
        local = names.local(entity.name)
        if entity.abstract:
            yield f"{local}-abstract", partial(_abstract, entity.name)
        for number, operands in enumerate(groups(entity, "oneof"), 1):
            yield f"{local}-oneof{number}", partial(_oneof, operands[0][0], operands[-1][0])
        for attribute in entity.attributes:
            for rule, build in _attribute_builders(names, entity.name, attribute):
                yield f"{local}.{attribute.name}-{rule}", partial(build, entity.name, attribute)
        for rule in entity.unique:
            yield f"{local}-{rule.label}", partial(_unique, entity.name, rule.attributes)
        for rule in entity.where:
            yield f"{local}-{rule.label}", RULES[entity.name, rule.label]
    if names.prefix == "dm":
        yield from _direct_builders(names)


def _attribute_builders(names, entity, attribute):
    schema = names.schema
    if attribute.derivation:
        return
    kind, low, element = shape_of(schema, attribute.type)
    if attribute.inverts:
        yield from [("inverse", _inverse)] if low else []
        return
    if not attribute.redeclares and (kind != "set" or (low and not attribute.optional)):
        yield "count", _count
    yield "type", _type
    alternatives = schema.alternatives(element)
    if not attribute.redeclares and alternatives and alternatives[0] in schema.entities:
        yield "stated", _stated


def _direct_builders(names):
    for name, ends in ompek.ends(names.schema).items():
        for index, side in enumerate(("subject", "object")):
            if index or ends[index].entity != "thing":
                yield f"{name}.{side}-type", partial(_direct, name, ends, index, "type")
                yield f"{name}.{side}-stated", partial(_direct, name, ends, index, "stated")


def _abstract(entity, population, broken):
    population.instance(entity, exactly=broken)


def _oneof(first, last, population, broken):
    population.instance(first, *([last] if broken else []))


def _count(entity, attribute, population, broken):
    values = population.values(attribute)
    if broken:
        too_many = attribute.optional or population.names.property_(attribute.name) == "dm:hasId"
        values = values + population.values(attribute) if too_many else []
    population.instance(entity, **{attribute.name: values})


def _type(entity, attribute, population, broken):
    """A redeclaration is broken by a value that only the supertype would take."""
    schema = population.schema
    inherited = None
    if attribute.redeclares:
        inherited = schema.field(attribute.redeclares[0].name, attribute.redeclares[1]).attribute
    element = shape_of(schema, attribute.type)[2]
    value = population.wrong(element, inherited and inherited.type) if broken else None
    population.instance(entity, **{attribute.name: population.values(attribute, value)})


def _stated(entity, attribute, population, broken):
    value = population.node() if broken else None
    population.instance(entity, **{attribute.name: population.values(attribute, value)})


def _inverse(entity, attribute, population, broken):
    population.instance(entity, referred=not broken)


def _unique(entity, attributes, population, broken):
    fields = [population.schema.field(entity, name).attribute for name in attributes]
    first = {field.name: population.values(field) for field in fields}
    other = {} if broken else {fields[-1].name: population.values(fields[-1])}
    population.instance(entity, **first)
    population.instance(entity, **(first | other))


def _direct(name, ends, index, rule, population, broken):
    nodes = [population.instance(end.entity) for end in ends]
    if broken:
        wanted = sx.Reference(ends[index].entity, None)
        nodes[index] = population.wrong(wanted) if rule == "type" else population.node()
    population.statements.append(f"{nodes[0]} ompek:{name} {nodes[1]} .")
