"""A schema as an OWL 2 RL ontology.

It holds only what is safe to infer from. Cardinalities and keys are left to the shapes, because
in OWL they would turn a wrong reference into two things being the same.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from plantledger.express import syntax as sx
from plantledger.express.layout import occurrences
from plantledger.express.naming import Names
from plantledger.express.schema import Field, Schema, exclusions
from plantledger.express.turtle import Description, Statement, Value, text


def ontology(names: Names) -> Iterator[Statement]:
    schema = names.schema
    for name, entity in schema.entities.items():
        above: list[Value] = [names.class_(supertype.name) for supertype in entity.supertypes]
        above = above or ([names.root] if len(schema.roots) > 1 else [])
        description = {"a": "owl:Class", "rdfs:subClassOf": above, **annotations(names, name)}
        yield names.class_(name), {**description, **members(names, name, names.class_)}
        yield from disjointness(entity, names.class_)
    yield from _typed_values(names)
    yield from _items(names)
    uses = attributes(schema)
    for name in sorted(uses, key=names.property_):
        yield names.property_(name), attribute(names, uses[name], names.class_)


def annotations(names: Names, name: str) -> Description:
    return {
        "rdfs:label": text(names.schema.declarations[name].spelling),
        "skos:definition": text(names.schema.note(name).text),
        "pl:clause": text(names.clause(name)),
        "pl:subjectArea": text(names.schema.note(name).subject_area),
    }


def members(names: Names, name: str, class_: Callable[[str], str]) -> Description:
    """For an entity whose instances are classes, what its remark says that their members are."""
    note = names.schema.note(name)
    if (entity := (note.members or "").lower()) not in names.schema.entities:
        return {}
    clause = names.clause(name, note.members_clause)
    return {"pl:membersAre": class_(entity), "pl:membersClause": text(clause)}


def disjointness(entity: sx.Entity, term: Callable[[str], str]) -> Iterator[Statement]:
    for operands in exclusions(entity):
        members = [name for operand in operands for name in operand]
        if len(members) == len(operands) > 2:
            yield "[]", {"a": "owl:AllDisjointClasses", "owl:members": tuple(map(term, members))}
        else:
            for left, right in combinations(operands, 2):
                others: list[Value] = [term(name) for name in right]
                yield from ((term(name), {"owl:disjointWith": others}) for name in left)


def _typed_values(names: Names) -> Iterator[Statement]:
    """Classes for the defined types in a SELECT, whose values have to state their type."""
    schema = names.schema
    selects = (t.type for t in schema.types.values() if isinstance(t.type, sx.Choice))
    chosen = {name for select in selects for name in schema.alternatives(select)}
    for name, defined in schema.types.items():
        bases = []
        type_ = defined.type
        while isinstance(type_, sx.Reference) and type_.name in schema.types:
            bases.append(type_.name)
            type_ = schema.types[type_.name].type
        above = next((names.class_(base) for base in bases if base in chosen), None)
        if name in chosen or above:
            description = {"a": "owl:Class", "rdfs:subClassOf": above, **annotations(names, name)}
            yield names.class_(name), description


def _items(names: Names) -> Iterator[Statement]:
    for item in sorted(names.schema.items):
        yield names.item(item), {"a": "owl:NamedIndividual", "rdfs:label": text(item)}


def attributes(schema: Schema) -> dict[str, list[Field]]:
    """For each name of an explicit attribute, where it is introduced."""
    uses = defaultdict(list)
    for field in schema.all_fields():
        attribute = field.attribute
        if attribute.is_explicit and attribute.name != (attribute.redeclares or ("", ""))[1]:
            uses[attribute.name].append(field)
    return uses


def property_kind(schema: Schema, fields: Sequence[Field]) -> str:
    """In OWL 2 DL, only an annotation property can have both literals and things as values."""
    simple = [isinstance(value_type(schema, field), sx.SimpleType) for field in fields]
    if all(simple):
        return "owl:DatatypeProperty"
    return "owl:AnnotationProperty" if any(simple) else "owl:ObjectProperty"


def value_type(schema: Schema, field: Field) -> sx.Type:
    return schema.underlying(occurrences(schema, field.attribute.type)[2])


def attribute(names: Names, fields: Sequence[Field], class_: Callable[[str], str]) -> Description:
    """An attribute's property, with only the axioms that hold for every entity that has it."""
    schema = names.schema
    targets = [schema.alternatives(value_type(schema, field)) for field in fields]
    ranged = all(t and all(name in schema.entities for name in t) for t in targets)
    ranges = schema.common_supertypes(n for t in targets for n in t) if ranged else []
    domains = schema.common_supertypes(field.entity for field in fields)
    first = fields[0]
    origins = {schema.origin(field).attribute.name for field in fields} - {first.attribute.name}
    renamed = len(origins) == 1 and all(field.attribute.redeclares for field in fields)
    note = schema.note(first.entity, first.attribute.name).text if len(fields) == 1 else None
    return {
        "a": property_kind(schema, fields),
        "rdfs:subPropertyOf": names.property_(origins.pop()) if renamed else None,
        "rdfs:label": text(first.attribute.spelling),
        "skos:definition": text(note),
        "rdfs:domain": [class_(name) for name in domains],
        "rdfs:range": [class_(name) for name in ranges],
    }
