"""Shapes for attributes: how many values each has, and of what type."""

from collections.abc import Iterator, Sequence

from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.schema import Field
from plantledger.express.shacl import values
from plantledger.express.shacl.shape import NOTHING, GeneratedShape, a, any_of, listing, sentence
from plantledger.express.turtle import Description, Value

LOAD_OR_TYPE = "Load the library that defines it, state its entity type, or correct its IRI."


def attribute_shapes(names: Names, entity: sx.Entity) -> Iterator[GeneratedShape]:
    for attribute in entity.attributes:
        if attribute.is_explicit:
            yield from _Explicit(names, Field(entity.name, attribute)).shapes()
        elif attribute.inverts:
            yield from _inverse(names, entity, attribute)
    for name, fields in names.schema.namesakes.get(entity.name, {}).items():
        if all(name not in names.schema.namesakes.get(s.name, {}) for s in entity.supertypes):
            yield _namesakes(names, entity, fields)


def _inverse(
    names: Names, entity: sx.Entity, attribute: sx.AttributeDeclaration
) -> Iterator[GeneratedShape]:
    type_ = attribute.type
    low, high = layout.size(names.schema, type_) if isinstance(type_, sx.AggregateType) else (1, 1)
    if low or high is not None:
        path, referrer = layout.referrers(names, attribute)
        amount = values.count(low, high, "instance")
        spelling = names.schema.entities[referrer.name].spelling
        constraints = {
            "sh:targetClass": names.class_(entity.name),
            "sh:path": layout.sequence(path),
            "sh:qualifiedValueShape": {"sh:class": names.class_(referrer.name)},
            "sh:qualifiedMinCount": low or None,
            "sh:qualifiedMaxCount": high,
        }
        yield GeneratedShape(
            f"{names.local(entity.name)}.{attribute.name}-inverse",
            constraints,
            sentence(
                f"{a(entity.spelling)} must be the {attribute.inverts} of {amount} of {spelling} "
                f"(its {attribute.spelling})"
            ),
            f"Have {amount} of {names.class_(referrer.name)} refer to it "
            f"by {names.property_(attribute.inverts or '')}.",
            names.clause(entity.name),
        )


def _namesakes(names: Names, entity: sx.Entity, fields: Sequence[Field]) -> GeneratedShape:
    """The shape for inherited attributes that have one name, and so share one RDF property."""
    each = [layout.occurrences(names.schema, field.attribute.type) for field in fields]
    highs = [high for _, high, _ in each if high is not None]
    high = sum(highs) if len(highs) == len(each) else None
    spelling, amount = fields[0].attribute.spelling, values.count(0, high, "value")
    wanted = listing(list(dict.fromkeys(values.describe(names, type_) for *_, type_ in each)))
    constraints = {
        "sh:targetClass": names.class_(entity.name),
        "sh:path": names.path(fields[0]),
        "sh:maxCount": high,
        **any_of(values.constraints(names, type_) for *_, type_ in each),
    }
    return GeneratedShape(
        f"{names.local(entity.name)}.{spelling.lower()}-shared",
        constraints,
        sentence(f"{a(entity.spelling)} takes {amount} for {spelling}, each {wanted}"),
        f"Give it one value for each of {listing([field.entity for field in fields], 'and')}.",
        names.clause(entity.name),
    )


class _Explicit:
    def __init__(self, names: Names, field: Field) -> None:
        self.names, self.schema, self.field = names, names.schema, field
        self.attribute = field.attribute
        self.origin = self.schema.origin(field)
        self.low, self.high, self.type = layout.occurrences(self.schema, field.attribute.type)
        self.path = names.path(field)
        self.term = names.property_(self.attribute.name)
        self.owner = a(self.schema.entities[field.entity].spelling)
        self.name = f"{names.local(field.entity)}.{self.attribute.name}"
        self.clause = names.clause(field.entity)
        # An instance's IRI identifies it, so Part 2's required `id` is optional here.
        self.optional = self.attribute.optional or self.term == "dm:hasId"
        below, name = self.schema.descendants[field.entity], self.attribute.name
        sharers = [e for e in below if name in self.schema.namesakes.get(e, ())]
        self.shared = values.instance_of(names, sharers)

    def shapes(self) -> Iterator[GeneratedShape]:
        origin = self.origin.attribute
        inherited = (*layout.occurrences(self.schema, origin.type)[:2], origin.optional)
        if self.field == self.origin or inherited != (self.low, self.high, self.optional):
            yield from self._count()
        yield from self._type()
        if self.field == self.origin:
            yield from self._stated()

    def _on_values(
        self, path: Value, constraints: Description, *unless: Description
    ) -> Description:
        target: Description = {"sh:targetClass": self.names.class_(self.field.entity)}
        if self.optional and self.names.class_(self.field.entity) == self.names.root:
            # Everything is an instance of the root, so target only nodes with the attribute.
            target = {"sh:targetSubjectsOf": list(self.names.properties(self.field))}
        return {**target, **any_of([{"sh:path": path, **constraints}, *unless])}

    def _count(self) -> Iterator[GeneratedShape]:
        low = 0 if self.optional and self.low == 1 else self.low
        if not low and self.high is None:
            return
        absent = {"sh:path": self.path, "sh:maxCount": 0} if low and self.optional else NOTHING
        derived = values.instance_of(self.names, self._derivers() if low else [])
        shared = self.shared
        if low and shared != NOTHING:
            shared = {**shared, "sh:property": {"sh:path": self.path, "sh:minCount": low}}
        counts = {"sh:minCount": low or None, "sh:maxCount": self.high}
        amount = values.count(low, self.high, "value")
        verb = "needs" if low and not self.optional else "takes"
        yield GeneratedShape(
            f"{self.name}-count",
            self._on_values(self.path, counts, absent, derived, shared),
            sentence(f"{self.owner} {verb} {amount} for {self.attribute.spelling}"),
            f"Give it {amount} of {self.term}.",
            self.clause,
        )

    def _derivers(self) -> list[str]:
        """The subtypes that compute the attribute, whose instances therefore do not state it."""
        key = self.origin.entity, self.origin.attribute.name
        fields = self.schema.redeclarations.get(key, [])
        return [field.entity for field in fields if field.attribute.derivation]

    def _type(self) -> Iterator[GeneratedShape]:
        if constraints := values.constraints(self.names, self.type):
            wanted = values.describe(self.names, self.type)
            remedy = f"Make the value of {self.term} {wanted}."
            if isinstance(base := self.schema.underlying(self.type), sx.Reference):
                class_ = self.names.class_(base.name)
                remedy = f"Point {self.term} at a {class_}, or state that its value is one."
            yield GeneratedShape(
                f"{self.name}-type",
                self._on_values(self.path, constraints, self.shared),
                f"In {self.owner}, {self.attribute.spelling} must be {wanted}.",
                remedy,
                self.clause,
            )

    def _stated(self) -> Iterator[GeneratedShape]:
        path, type_ = layout.innermost(self.names, self.field)
        alternatives = self.schema.alternatives(type_)
        if not any(name in self.schema.entities for name in alternatives):
            return
        options = [values.stated(self.names)]
        if any(name in self.schema.types for name in alternatives):
            options.append(
                {"sh:path": {"sh:alternativePath": ("rdf:value", "rdf:first")}, "sh:minCount": 1}
            )
        if getattr(self.schema.underlying(self.type), "optional", False):
            options.append({"sh:in": ("pl:unset",)})
        yield GeneratedShape(
            f"{self.name}-stated",
            self._on_values(layout.sequence(path), any_of(options)),
            f"In {self.owner}, {self.attribute.spelling} refers to something with no stated "
            f"entity type. It should be {values.describe(self.names, type_)}.",
            LOAD_OR_TYPE,
            self.clause,
            warning=True,
        )
