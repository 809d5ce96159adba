"""Builds the least data that satisfies a schema, with room to put a fault in it."""

from functools import cache
from itertools import count, cycle

from plantledger.express import syntax as sx
from plantledger.express.schema import Field
from plantledger.rdf.terms import PREFIXES
from tests.express.rule_cases import NEEDS

HEADER = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in PREFIXES.items())


def shape_of(schema, type_):
    """The kind of aggregate, if any, its least size, and the type of its elements."""
    base = schema.underlying(type_)
    if isinstance(base, sx.AggregateType):
        return base.kind, schema.integer(base.low), base.element
    return None, 1, type_


class Population:
    def __init__(self, names, base, start):
        self.names, self.schema, self.base = names, names.schema, base
        self.statements = []
        self._numbers = count(start + 1)
        self._small = count(1)
        self._truths = cycle(["false", "true"])
        self._open = []
        self.shared = cache(self.instance)  # One instance of an entity, however often asked for.

    def turtle(self):
        return HEADER + "\n".join(self.statements) + "\n"

    def node(self):
        return f"<{self.base}{next(self._numbers)}>"

    def instance(self, *entities, exactly=False, referred=True, **given):
        """A new instance. Attributes that are not `given` get a value if they must have one."""
        node = self.node()
        entities = [entity if exactly else self._concrete(entity) for entity in entities]
        self.statements += [f"{node} a {self.names.class_(entity)} ." for entity in entities]
        line = dict.fromkeys(a for entity in entities for a in self.schema.ancestors[entity])
        every = (
            Field(e, attribute) for e in line for attribute in self.schema.entities[e].attributes
        )
        fields = {self.schema.origin(field): field for field in every}
        attributes = {origin.attribute.name: f.attribute for origin, f in fields.items()}
        for ancestor in line:
            if ancestor in NEEDS:
                given = NEEDS[ancestor](self, node, given) | given
        self._open.append((node, entities))
        for name, attribute in attributes.items():
            if attribute.is_explicit:
                self._state(node, name, attribute, given.get(attribute.name, given.get(name)))
            elif attribute.inverts and referred:
                self._refer_to(node, attribute)
        self._open.pop()
        return node

    def _concrete(self, entity):
        while self.schema.entities[entity].abstract:
            entity = min(self.schema.children(entity), key=self._effort)
        return entity

    def _effort(self, entity):
        required = sum(not field.attribute.optional for field in self.schema.fields(entity))
        return required, self.schema.entities[entity].abstract, "boolean" in entity, entity[::-1]

    def _state(self, node, name, attribute, values):
        term = self.names.property_(name)
        if values is None:
            kind, low, _ = shape_of(self.schema, attribute.type)
            needed = not attribute.optional and term != "dm:hasId" and (low or kind != "set")
            values = self.values(attribute) if needed else []
        for value in values if isinstance(values, list) else [values]:
            self.statements.append(f"{node} {term} {value} .")

    def _refer_to(self, node, attribute):
        _, low, referrer = shape_of(self.schema, attribute.type)
        if low:
            self.instance(referrer.name, **{attribute.inverts: node})

    def values(self, attribute, element=None):
        """What to state for an attribute, made of `element` if that is given."""
        kind, _, element_type = shape_of(self.schema, attribute.type)
        element = element or self._value(element_type, attribute.name in ("id", "content"))
        return [f"( {element} )" if kind == "list" else element]

    def _value(self, type_, unique=False):
        match self.schema.underlying(type_):
            case sx.SimpleType("boolean" | "logical"):
                return next(self._truths)
            case sx.SimpleType(kind):
                forms = {"string": '"s{}"', "binary": '"{:08X}"^^xsd:hexBinary', "real": "{}.5"}
                return forms.get(kind, "{}").format(next(self._numbers if unique else self._small))
            case sx.Choice("enumeration", members):
                return self.names.item(members[0].name)
        first = self.schema.alternatives(type_)[0]
        if first in self.schema.types:
            return self._value(self.schema.types[first].type)
        # Some entities need an instance of themselves, so reuse one that is being built.
        for node, entities in self._open[:-1]:
            if any(first in self.schema.ancestors[entity] for entity in entities):
                return node
        return self.instance(first)

    def wrong(self, type_, within=None):
        """A value that is not of this type, though it is of the type `within`."""
        schema = self.schema
        wanted = set(schema.alternatives(type_)) & schema.entities.keys()
        if not wanted:
            whole = schema.underlying(type_) == sx.SimpleType("integer")
            return "1.5" if whole else '"2020-01-01"^^xsd:date'
        allowed = schema.alternatives(shape_of(schema, within)[2]) if within else schema.roots
        others = [
            entity
            for root in allowed
            for entity in schema.descendants[root]
            if not schema.entities[entity].abstract and not wanted & set(schema.ancestors[entity])
        ]
        return self.instance(min(others, key=self._effort)) if others else '"text"'
