"""What a rule can ask of an instance: its attributes, its types, and what refers to it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from plantledger.express import layout, turtle
from plantledger.express import syntax as sx
from plantledger.express.layout import Path
from plantledger.express.logic import aggregates
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import Formula, Term, UntranslatableError
from plantledger.express.logic.values import Datum, ElementSource, Members, Scalar, Truth, Value
from plantledger.express.naming import Names
from plantledger.express.schema import Field

_VALUE: Path = ("rdf:value",)
_NUMBERS = ["integer", "real", "number"]  # Each is a kind of the next.


class Instances:
    """Reads instances symbolically. `derive` evaluates a DERIVE attribute for one."""

    def __init__(self, names: Names, derive: Callable[[Field, Scalar], Value]) -> None:
        self.names, self.schema, self._derive = names, names.schema, derive

    def instance(self, term: Term, entity: str) -> Scalar:
        return Scalar(term, sx.Reference(entity, self.schema.entities[entity].place), stated=True)

    def typed(self, term: Term, type_: sx.Type) -> Value:
        """The node of a value of this type, as a scalar or as the head of a list."""
        base = self.schema.underlying(type_)
        if not isinstance(base, sx.AggregateType):
            return v.just(Scalar(term, type_))
        first = self.schema.integer(base.low) if base.kind == "array" else 1
        if first is None:
            raise UntranslatableError("it uses an array whose bounds vary")
        return v.just(
            aggregates.rdf_list(term, base.kind, first, lambda e: self.typed(e, base.element))
        )

    def population(self, entity: str) -> Value:
        path = layout.inverse(("rdf:type", {"sh:zeroOrMorePath": "rdfs:subClassOf"}))
        class_ = f.Constant(self.names.class_(entity))
        source = ElementSource(class_, path, lambda node: v.just(self.instance(node, entity)))
        return v.just(Members((source,), "set"))

    # Attributes

    def attribute(self, datum: Datum, name: str) -> Value:
        if isinstance(datum, v.EntityValue):
            return datum.attributes.get(name, [])
        owner = v.scalar(datum)
        fields = self._candidates(owner, name)
        explicit = [field for field in fields if field.attribute.is_explicit]
        if merged := self._merge(explicit):
            value = self.read(owner, merged)
            fields = [field for field in fields if field not in explicit]
        else:
            value = []
        for field in fields:
            value += v.bind(self.group(owner, field.entity), lambda d, x=field: self.read(d, x))  # type: ignore[misc]
        return value

    def _candidates(self, owner: Scalar, name: str) -> list[Field]:
        """The declarations that may give the attribute, as the instance may be of any subtype."""
        schema = self.schema
        entities = self._entities(owner)
        fields = [schema.field(entity, name) for entity in entities]
        below = {other for entity in entities for other in schema.descendants[entity]}
        named = schema.fields_by_name.get(name, [])
        found = [field for field in fields if field] + [
            field
            for field in named
            if field.entity in below and (field.attribute.derivation or not all(fields))
        ]
        if not (found := list(dict.fromkeys(found or named))):
            raise UntranslatableError(f"no entity has an attribute {name}")
        return found

    def _merge(self, fields: Sequence[Field]) -> Field | None:
        """One field that stands for several of one name and compatible types, or None."""
        types = [field.attribute.type for field in fields]
        if len({self.schema.underlying(type_) for type_ in types}) == 1:
            return fields[0]
        if not types or not all(self.schema.alternatives(type_) for type_ in types):
            return None
        select = sx.Choice("select", tuple(t for t in types if isinstance(t, sx.Reference)))
        return replace(fields[0], attribute=replace(fields[0].attribute, type=select))

    def read(self, datum: Datum, field: Field) -> Value:
        owner, attribute = v.scalar(datum), field.attribute
        if attribute.derivation:
            return self._derive(field, owner)
        if attribute.inverts:
            path, referrer = layout.referrers(self.names, attribute)
            members = self._referrers(owner, path, referrer.name)
            many = isinstance(attribute.type, sx.AggregateType)
            return v.just(members) if many else aggregates.elements(members)
        path = (self.names.path(field),)
        if not (repeated := layout.as_set(self.schema, attribute.type)):
            return v.follow(owner.term, path, lambda node: self.typed(node, attribute.type))
        source = ElementSource(owner.term, path, lambda node: self.typed(node, repeated.element))
        present = f.exists(owner.term, path) if attribute.optional else f.TRUE
        return v.when(present, v.just(Members((source,), "set")))

    def used_in(self, datum: Datum, entity: str, attribute: str) -> Value:
        field = self.schema.field(entity, attribute)
        if not field or not field.attribute.is_explicit:
            raise UntranslatableError(f"{entity} has no explicit attribute {attribute}")
        path = layout.inverse(layout.innermost(self.names, field)[0])
        return v.just(self._referrers(v.scalar(datum), path, entity))

    def used_anywhere(self, datum: Datum) -> Value:
        """USEDIN for every role: back along each attribute that can hold such an instance."""
        schema, owner = self.schema, v.scalar(datum)
        below = (other for entity in self._entities(owner) for other in schema.descendants[entity])
        kinds = {ancestor for other in below for ancestor in schema.ancestors[other]}
        paths: list[turtle.Value] = []
        users = {}
        for field in schema.all_fields():
            if field.attribute.is_explicit and not field.attribute.redeclares:
                path, type_ = layout.innermost(self.names, field)
                if kinds.intersection(schema.alternatives(type_)):
                    users[field.entity] = sx.Reference(field.entity, field.attribute.place)
                    back = layout.sequence(layout.inverse(path))
                    paths += [] if back in paths else [back]
        if not paths:
            raise UntranslatableError("it asks USEDIN for every role of a computed value")
        step = {"sh:alternativePath": tuple(paths)} if paths[1:] else paths[0]
        user = sx.Choice("select", tuple(users.values()))
        source = ElementSource(owner.term, (step,), lambda node: v.just(Scalar(node, user)))
        return v.just(Members((source,)))

    def _referrers(self, owner: Scalar, path: Path, entity: str) -> Members:
        def referrer(node: Term) -> Value:
            return v.when(
                f.IsA(node, self.names.class_(entity)), v.just(self.instance(node, entity))
            )

        return Members((ElementSource(owner.term, path, referrer),))

    # Types

    def _entities(self, value: Scalar) -> list[str]:
        alternatives = self.schema.alternatives(value.type) if value.type else []
        return [name for name in alternatives if name in self.schema.entities]

    def _wrapped(self, value: Scalar) -> list[str]:
        """The defined types of a SELECT, whose values are written `[ a :Type ; rdf:value 1 ]`."""
        alternatives = self.schema.alternatives(value.type) if value.type else []
        return [name for name in alternatives if name in self.schema.types]

    def group(self, datum: Datum, entity: str) -> Value:
        if isinstance(datum, v.EntityValue):
            return v.just(datum)
        value = v.scalar(datum)
        narrowed = replace(self.instance(value.term, entity), stated=value.stated)
        if self._surely(value, entity):
            return v.just(narrowed)
        return v.when(f.IsA(value.term, self.names.class_(entity)), v.just(narrowed))

    def _surely(self, value: Scalar, entity: str) -> bool:
        entities = self._entities(value)
        return bool(entities) and all(entity in self.schema.ancestors[e] for e in entities)

    def unwrap(self, datum: Datum) -> Value:
        """A select's value without the node that gives its type."""
        if not isinstance(datum, Scalar) or not (wrapped := self._wrapped(datum)):
            return v.just(datum)
        type_ = self.schema.types[wrapped[0]].type
        if not all(
            isinstance(self.schema.underlying(self.schema.types[name].type), sx.AggregateType)
            for name in wrapped
        ):
            type_ = sx.SimpleType("generic")
        bare = v.when(f.negation(f.exists(datum.term, _VALUE)), self.typed(datum.term, type_))
        return v.follow(datum.term, _VALUE, lambda node: self.typed(node, type_)) + bare

    def is_stated(self, datum: Datum) -> Formula:
        """True if the data states the value's type. If it does not, TYPEOF is UNKNOWN."""
        value = v.scalar(datum)
        entities, wrapped = self._entities(value), self._wrapped(value)
        if value.stated or not (entities or wrapped):
            return f.TRUE
        stated = [f.IsA(value.term, self.names.root)] if entities else []
        return f.disjunction([*stated, f.exists(value.term, _VALUE) if wrapped else f.FALSE])

    def has_type(self, datum: Datum, name: str) -> Truth:
        """Whether the value is of the type `name`: a declaration, or a keyword such as `real`."""
        test = self._has_type(v.scalar(datum), name)
        return Truth(test, f.conjunction([self.is_stated(datum), f.negation(test)]))

    def _has_type(self, value: Scalar, name: str) -> Formula:
        if value.type is None or value.type == sx.SimpleType("generic"):
            raise UntranslatableError("it asks for the type of a computed value")
        schema = self.schema
        if not schema.alternatives(value.type):
            return f.TRUE if self._is_kind_of(value.type, name) else f.FALSE
        wanted = [name]
        if name in schema.types and schema.is_select(schema.types[name].type):
            wanted = schema.alternatives(schema.types[name].type)
        entities = schema.most_general(n for n in wanted if n in schema.entities)
        if value.stated and any(self._surely(value, entity) for entity in entities):
            return f.TRUE
        place = next(iter(schema.declarations.values())).place
        types = [
            wrapped
            for wrapped in self._wrapped(value)
            if any(self._is_kind_of(sx.Reference(wrapped, place), n) for n in wanted)
        ]
        return f.disjunction(f.IsA(value.term, self.names.class_(n)) for n in entities + types)

    def _is_kind_of(self, type_: sx.Type, name: str) -> bool:
        while isinstance(type_, sx.Reference):
            if type_.name == name or type_.name not in self.schema.types:
                return type_.name == name
            type_ = self.schema.types[type_.name].type
        kind = type_.kind
        return kind == name or (kind in _NUMBERS and name in _NUMBERS[_NUMBERS.index(kind) :])
