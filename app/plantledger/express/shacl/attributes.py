"""Shapes for attributes: how many values each has, and of what type."""

from collections.abc import Iterator, Sequence

from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.schema import Field
from plantledger.express.shacl import values
from plantledger.express.shacl.shape import Shape, a, any_of, sentence
from plantledger.express.turtle import Description, Value

LOAD_OR_TYPE = "Load the library that defines it, state its entity type, or correct its IRI."


def attribute_shapes(names: Names, entity: sx.Entity) -> Iterator[Shape]:
    for attribute in entity.attributes:
        if attribute.is_explicit:
            yield from _Explicit(names, Field(entity.name, attribute)).shapes()


def occurrences(names: Names, attribute: sx.Attribute) -> tuple[int, int | None, sx.Type]:
    """How often an attribute's property is stated when it has a value, and each value's type."""
    base = names.schema.underlying(attribute.type)
    if isinstance(base, sx.AggregateType) and base.kind == "set":
        return *values.size(names, base), base.element
    return 1, 1, attribute.type


class _Explicit:
    def __init__(self, names: Names, field: Field) -> None:
        self.names, self.schema, self.field = names, names.schema, field
        self.attribute = field.attribute
        self.origin = self.schema.origin(field)
        self.low, self.high, self.type = occurrences(names, field.attribute)
        self.path = names.path(field)
        self.term = names.properties(field)[0]
        self.owner = a(self.schema.entities[field.entity].spelling)
        self.name = f"{names.local(field.entity)}.{self.attribute.name}"
        self.clause = names.clause(field.entity)
        # An instance's IRI identifies it, so Part 2's required `id` is optional here.
        self.optional = self.attribute.optional or self.term == "dm:hasId"

    def shapes(self) -> Iterator[Shape]:
        origin = self.origin.attribute
        inherited = (*occurrences(self.names, origin)[:2], origin.optional)
        if self.field == self.origin or inherited != (self.low, self.high, self.optional):
            yield from self._count()
        yield from self._type()
        if self.field == self.origin:
            yield from self._stated()

    def _target(self) -> Description:
        if self.optional and self.names.class_(self.field.entity) == self.names.root:
            # All is an instance of the root, and few have the attribute: look at those alone.
            return {"sh:targetSubjectsOf": list(self.names.properties(self.field))}
        return {"sh:targetClass": self.names.class_(self.field.entity)}

    def _on_values(
        self, path: Value, constraints: Description, unless: Sequence[Description] = ()
    ) -> Description:
        shape = {"sh:path": path, **constraints}
        return {**self._target(), **(any_of([shape, *unless]) if unless else shape)}

    def _count(self) -> Iterator[Shape]:
        low = 0 if self.optional and self.low == 1 else self.low
        if not low and self.high is None:
            return
        unless: list[Description] = []
        if low and self.optional:
            unless.append({"sh:path": self.path, "sh:maxCount": 0})
        if low and (derivers := self._derivers()):
            unless.append(values.instance_of(self.names, derivers))
        counts = {"sh:minCount": low or None, "sh:maxCount": self.high}
        amount = values.count(low, self.high, "value")
        verb = "needs" if low and not self.optional else "takes"
        yield Shape(
            f"{self.name}-count",
            self._on_values(self.path, counts, unless),
            sentence(f"{self.owner} {verb} {amount} for {self.attribute.spelling}"),
            f"Give it {amount} of {self.term}.",
            self.clause,
        )

    def _derivers(self) -> list[str]:
        """The subtypes that compute the attribute, whose instances therefore do not state it."""
        key = self.origin.entity, self.origin.attribute.name
        fields = self.schema.redeclarations.get(key, [])
        return [field.entity for field in fields if field.attribute.derivation]

    def _type(self) -> Iterator[Shape]:
        if constraints := values.constraints(self.names, self.type):
            wanted = values.describe(self.names, self.type)
            remedy = f"Make the value of {self.term} {wanted}."
            if isinstance(base := self.schema.underlying(self.type), sx.Reference):
                class_ = self.names.class_(base.name)
                remedy = f"Point {self.term} at a {class_}, or state that its value is one."
            yield Shape(
                f"{self.name}-type",
                self._on_values(self.path, constraints),
                f"In {self.owner}, {self.attribute.spelling} must be {wanted}.",
                remedy,
                self.clause,
            )

    def _stated(self) -> Iterator[Shape]:
        steps: tuple[Value, ...] = (self.path,)
        type_, seen = self.type, []
        while isinstance(base := self.schema.underlying(type_), sx.AggregateType):
            if base in seen or base.optional:
                return
            seen.append(base)
            steps, type_ = steps + values.ELEMENTS, base.element
        alternatives = self.schema.alternatives(type_)
        if alternatives and all(name in self.schema.entities for name in alternatives):
            yield Shape(
                f"{self.name}-stated",
                self._on_values(steps if steps[1:] else self.path, values.stated(self.names)),
                f"In {self.owner}, {self.attribute.spelling} refers to something with no stated "
                f"entity type. It should be {values.describe(self.names, type_)}.",
                LOAD_OR_TYPE,
                self.clause,
                warning=True,
            )
