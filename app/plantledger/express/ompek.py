"""Generates `ompek:`: Part 2 under its EXPRESS names, with each relationship as a property."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from plantledger.express import owl
from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.schema import Schema, leaves
from plantledger.express.shacl import values
from plantledger.express.shacl.attributes import LOAD_OR_TYPE
from plantledger.express.shacl.shape import GeneratedShape, a
from plantledger.express.turtle import Description, Statement, Value, text

_TRANSITIVE = ("specialization", "composition_of_individual", "temporal_whole_part")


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
    """A standalone ontology within OWL 2 DL: no name is both a class and a property."""
    schema = names.schema
    properties = ends(schema)
    yield "<http://ompek.org>", {"a": "owl:Ontology", "rdfs:label": text(names.title)}
    for annotation in ("skos:definition", "pl:clause", "pl:subjectArea"):
        yield annotation, {"a": "owl:AnnotationProperty"}
    for name, entity in schema.entities.items():
        if name not in properties:
            above: list[Value] = [_term(supertype.name) for supertype in entity.supertypes]
            description: Description = {"a": "owl:Class", "rdfs:subClassOf": above}
            yield _term(name), {**description, **owl.annotations(names, name)}
            classes = (s for s in entity.subtypes if not properties.keys() & leaves(s))
            yield from owl.disjointness(replace(entity, subtypes=tuple(classes)), _term)
    yield from _properties(names, lambda n: _term("relationship" if n in properties else n))


def alignment(names: Names) -> Iterator[Statement]:
    """Equates `ompek:` and `dm:` classes, also by `rdfs:subClassOf`, which SHACL follows."""
    properties = ends(names.schema)
    for name in names.schema.entities:
        if name not in properties:
            same = names.class_(name)
            yield _term(name), {"owl:equivalentClass": same, "rdfs:subClassOf": same}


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
