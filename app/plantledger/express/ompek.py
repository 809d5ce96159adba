"""Generates `ompek:`: Part 2 under its EXPRESS names, with each relationship as a property."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from plantledger.express import owl
from plantledger.express import syntax as sx
from plantledger.express.alignments import equivalences
from plantledger.express.naming import Names
from plantledger.express.schema import Field, Schema
from plantledger.express.shacl import values
from plantledger.express.shacl.attributes import LOAD_OR_TYPE
from plantledger.express.shacl.shape import GeneratedShape, a
from plantledger.express.turtle import Description, Statement, Value, text

_TRANSITIVE = ("specialization", "composition_of_individual", "temporal_whole_part")
_CAPITALS = {
    "express": ["EXPRESS"],
    "boolean": ["Boolean", "boolean"],
    "gregorian": ["Gregorian"],
    "utc": ["UTC"],
}
_ONE = '"1"^^xsd:nonNegativeInteger'


@dataclass(frozen=True)
class RelationshipEnd:
    attribute: str
    entity: str


def ends(schema: Schema) -> dict[str, tuple[RelationshipEnd, RelationshipEnd]]:
    """The subject and the object of each relationship that is not also a class."""
    found = {}
    for name in schema.descendants["relationship"]:
        line = schema.ancestors[name]
        if name == "relationship" or "class" in line:
            continue
        latest = {f.attribute.name: f.attribute.type for f in schema.fields(name)}
        first, second = (
            RelationshipEnd(n, schema.alternatives(latest[n])[0]) for n in list(latest)[-2:]
        )
        # Composition declares its part first, and yet reads from whole to part.
        found[name] = (second, first) if "composition_of_individual" in line else (first, second)
    return found


def _term(name: str) -> str:
    return f"ompek:{name}"


def _properties(names: Names, class_: Callable[[str], str]) -> Iterator[Statement]:
    schema = names.schema
    relationships = ends(schema)
    for name, (subject, object_) in relationships.items():
        kinds: list[Value] = ["owl:ObjectProperty"]
        if name in _TRANSITIVE:
            kinds.append("owl:TransitiveProperty")
        if "connection_of_individual" in schema.ancestors[name]:
            kinds.append("owl:SymmetricProperty")
        above = (supertype.name for supertype in schema.entities[name].supertypes)
        description: Description = {
            "a": kinds,
            "rdfs:subPropertyOf": [_term(other) for other in above if other in relationships],
            "rdfs:domain": class_(subject.entity),
            "rdfs:range": class_(object_.entity),
            "rdfs:comment": text(f"From {subject.attribute} to {object_.attribute}."),
        }
        yield _term(name), {**description, **owl.annotations(names, name)}


def relationships(names: Names) -> Iterator[Statement]:
    """The direct properties over `dm:` classes, and the attributes of the record behind each."""
    yield from _properties(names, names.class_)
    for name, (subject, object_) in ends(names.schema).items():
        record = {
            "pl:directProperty": _term(name),
            "pl:subjectAttribute": names.property_(subject.attribute),
            "pl:objectAttribute": names.property_(object_.attribute),
        }
        yield names.class_(name), record


def ontology(names: Names) -> Iterator[Statement]:
    """All of Part 2, needing no other ontology.

    Some names are both a class and a property, which OWL 2 DL allows: those of the relationships,
    and those that EXPRESS gives to both an entity and an attribute.
    """
    schema = names.schema
    direct = ends(schema)
    for name, entity in schema.entities.items():
        above: list[Value] = [_term(supertype.name) for supertype in entity.supertypes]
        above += (
            each for field in schema.fields(name) for each in _restrictions(names, name, field)
        )
        description: Description = {
            "a": "owl:Class",
            "rdfs:subClassOf": above,
            **({} if name in direct else owl.annotations(names, name)),
            **owl.members(names, name, _term),
        }
        yield _term(name), description
        yield from owl.disjointness(entity, _term)
    for other, name in _capitalised(schema).items():
        same = _term(name)
        yield other, {"a": "owl:Class", "owl:equivalentClass": same, "rdfs:subClassOf": same}
    yield from _properties(names, _term)
    for name, fields in sorted(owl.attributes(schema).items()):
        yield _term(name), owl.attribute(names, fields, _term)


def _restrictions(names: Names, entity: str, field: Field) -> Iterator[Description]:
    """An entity's own constraints on an attribute.

    A reference has no maximum, since OWL would conclude that two values are the same thing.
    """
    if field.entity != entity:
        return
    schema, attribute = names.schema, field.attribute
    on = {"a": "owl:Restriction", "owl:onProperty": _term(attribute.name)}
    # An instance's IRI identifies it, so `id` may be left out.
    required = not (attribute.optional or attribute.name == "id")
    value = owl.value_type(schema, field)
    if isinstance(value, sx.SimpleType):
        yield {**on, "owl:cardinality" if required else "owl:maxCardinality": _ONE}
    elif required and not attribute.redeclares:
        yield {**on, "owl:minCardinality": _ONE}
    shared = len(owl.attributes(schema)[attribute.name]) > 1
    if isinstance(value, sx.Reference) and (attribute.redeclares or shared):
        yield {**on, "owl:allValuesFrom": _term(value.name)}


def _capitalised(schema: Schema) -> dict[str, str]:
    """The entities that the standard and the ompek notes write with capitals, by those names."""
    found = {}
    for name in schema.entities:
        for words in product(*(_CAPITALS.get(word, [word]) for word in name.split("_"))):
            if (spelled := "_".join(words)) != name:
                found[_term(spelled)] = name
    return found


def alignment(names: Names) -> Iterator[Statement]:
    """Equates each class and attribute in `ompek:` with its counterpart in `dm:`."""
    schema = names.schema
    entities = {_term(name): name for name in schema.entities} | _capitalised(schema)
    classes = {term: names.class_(name) for term, name in entities.items()}
    return equivalences(names, classes, {_term(name): name for name in owl.attributes(schema)})


def shapes(names: Names) -> Iterator[GeneratedShape]:
    for name, (subject, object_) in ends(names.schema).items():
        entity = names.schema.entities[name]
        yield from _end_shapes(names, entity, object_, "object", {"sh:path": _term(name)})
        if names.class_(subject.entity) != names.root:
            yield from _end_shapes(names, entity, subject, "subject", {})


def _end_shapes(
    names: Names, entity: sx.Entity, end: RelationshipEnd, side: str, path: Description
) -> Iterator[GeneratedShape]:
    term, clause = _term(entity.name), names.clause(entity.name)
    where = {"sh:targetSubjectsOf": term, **path}
    what = f"In {a(entity.name)}, {end.attribute} (the {side} of {term})"
    yield GeneratedShape(
        f"{entity.name}.{side}-type",
        {**where, **values.reference_to(names, [end.entity])},
        f"{what} must be {a(end.entity)}.",
        f"Make the {side} a {names.class_(end.entity)}, and check which way the link runs.",
        clause,
    )
    yield GeneratedShape(
        f"{entity.name}.{side}-stated",
        {**where, **values.stated(names)},
        f"{what} has no stated entity type. It should be {a(end.entity)}.",
        LOAD_OR_TYPE,
        clause,
        warning=True,
    )
