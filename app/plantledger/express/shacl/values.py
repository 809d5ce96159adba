"""What a value of each EXPRESS type looks like in RDF, as constraints and in words."""

from collections.abc import Iterator, Sequence

from plantledger.express import syntax as sx
from plantledger.express.layout import CELLS, ELEMENTS, TAILS, size
from plantledger.express.naming import Names
from plantledger.express.shacl.shape import ANYTHING, a, all_of, any_of, listing
from plantledger.express.turtle import Description, Statement, Value
from plantledger.rdf import xsd
from plantledger.rdf.terms import abbreviate

_WORDS = {
    "binary": "binary data",
    "boolean": "true or false",
    "generic": "any value",
    "integer": "a whole number",
    "logical": 'true, false or "unknown"',
    "number": "a number",
    "real": "a number",
    "string": "text",
}


def _datatypes(*names: str) -> list[Description]:
    return [{"sh:datatype": name if ":" in name else f"xsd:{name}"} for name in names]


def helpers(names: Names) -> Iterator[Statement]:
    """The shapes that others refer to. They have no targets."""
    cell = [{"sh:path": p, "sh:minCount": 1, "sh:maxCount": 1} for p in ("rdf:first", "rdf:rest")]
    cells = any_of([{"sh:in": ("rdf:nil",)}, {"sh:property": list(cell)}])
    shapes: dict[str, Description] = {
        "binary": any_of(_datatypes("hexBinary", "base64Binary")),
        "integer": any_of(_datatypes(*map(abbreviate, xsd.INTEGERS))),
        "logical": any_of([*_datatypes("boolean"), {"sh:in": ('"unknown"', '"UNKNOWN"')}]),
        "real": any_of([*_datatypes("decimal", "double", "float"), {"sh:node": "shape:integer"}]),
        "string": any_of(_datatypes("string", "rdf:langString", "normalizedString", "token")),
        "list": {"sh:property": {"sh:path": CELLS, "sh:hasValue": "rdf:nil", **cells}},
        "untyped": {"sh:nodeKind": "sh:BlankNodeOrIRI", "sh:not": {"sh:class": names.root}},
    }
    for name, shape in shapes.items():
        yield f"shape:{name}", {"a": "sh:NodeShape", **shape}
    for name, defined in names.schema.types.items():
        if isinstance(defined.type, sx.Choice):
            yield (
                f"shape:{names.local(name)}",
                {"a": "sh:NodeShape", **_choice(names, defined.type)},
            )


def instance_of(names: Names, entities: Sequence[str]) -> Description:
    general = names.schema.most_general(entities)
    return any_of({"sh:class": names.class_(name)} for name in general)


def reference_to(names: Names, entities: Sequence[str]) -> Description:
    """Accepts an instance of one of the entities, and a node with no entity type at all."""
    if names.root in map(names.class_, entities):
        return {"sh:nodeKind": "sh:BlankNodeOrIRI"}
    return any_of([instance_of(names, entities), {"sh:node": "shape:untyped"}])


def stated(names: Names) -> Description:
    """Rejects a node with no entity type. `reference_to` accepts one, and this warns of it."""
    return any_of([{"sh:class": names.root}, {"sh:nodeKind": "sh:Literal"}])


def constraints(names: Names, type_: sx.Type, within: frozenset[str] = frozenset()) -> Description:
    """What one value must satisfy. `within` has the enclosing types, as some contain themselves."""
    match type_:
        case sx.Reference(name) if name in names.schema.entities:
            return reference_to(names, [name])
        case sx.Reference(name) if name in within:
            return ANYTHING
        case sx.Reference(name):
            defined = names.schema.types[name].type
            if not isinstance(defined, sx.Choice):
                return constraints(names, defined, within | {name})
            if within and defined.kind == "select":
                return _choice(names, defined, within | {name})
            return {"sh:node": f"shape:{names.local(name)}"}
        case sx.SimpleType():
            return _simple(names, type_)
        case sx.AggregateType():
            return _list(names, type_, within)
    return _choice(names, type_, within)


def _simple(names: Names, type_: sx.SimpleType) -> Description:
    if type_.kind in ("boolean", "generic"):
        return {"sh:datatype": "xsd:boolean"} if type_.kind == "boolean" else ANYTHING
    shape: dict[str, Value] = {"sh:node": f"shape:{type_.kind.replace('number', 'real')}"}
    if type_.kind == "string" and (width := names.schema.integer(type_.width)) is not None:
        shape |= {"sh:minLength": width if type_.fixed else None, "sh:maxLength": width}
    return shape


def _list(names: Names, type_: sx.AggregateType, within: frozenset[str]) -> Description:
    low, high = size(names.schema, type_)
    element = constraints(names, type_.element, within)
    if type_.optional:
        element = any_of([element, {"sh:in": ("pl:unset",)}])
    parts: list[Value] = ["shape:list"]
    if low or high is not None:
        parts.append({"sh:path": TAILS, "sh:minCount": low or None, "sh:maxCount": high})
    if element:
        parts.append({"sh:path": ELEMENTS, **element})
    if type_.unique or type_.kind == "set":
        later: Description = {"sh:path": (TAILS, "rdf:first"), "sh:disjoint": "rdf:first"}
        parts.append({"sh:path": CELLS, "sh:property": later})
    # Under sh:property, a result would name the list rather than the instance that holds it.
    return {"sh:and": tuple(parts)}


def _choice(names: Names, type_: sx.Choice, within: frozenset[str] = frozenset()) -> Description:
    if type_.kind == "enumeration":
        return {"sh:in": tuple(names.item(item.name) for item in type_.members)}
    schema = names.schema
    alternatives = schema.alternatives(type_)
    entities = [name for name in alternatives if name in schema.entities]
    if not alternatives:  # An extensible select that nothing extends yet.
        return {"sh:nodeKind": "sh:BlankNodeOrIRI"}
    options = [reference_to(names, entities)] if entities else []
    if entities and len(entities) < len(alternatives):  # A typed value is no untyped reference.
        untyped: Description = {"sh:path": "rdf:value", "sh:maxCount": 0}
        options = [instance_of(names, entities), {**options[0], "sh:property": untyped}]
    for name in alternatives:
        if name in schema.types:
            value = constraints(names, sx.Reference(name, schema.types[name].place), within)
            typed = {"sh:path": "rdf:value", "sh:minCount": 1, "sh:maxCount": 1, **value}
            options.append(all_of([{"sh:class": names.class_(name)}, {"sh:property": typed}]))
            options.append(value)
    return any_of(options)


def describe(names: Names, type_: sx.Type) -> str:
    schema = names.schema
    match schema.underlying(type_):
        case sx.Reference(name):
            return a(schema.entities[name].spelling)
        case sx.SimpleType("string", width, fixed) if length := schema.integer(width):
            return f"text of {'exactly' if fixed else 'at most'} {length} characters"
        case sx.SimpleType(kind):
            return _WORDS[kind]
        case sx.AggregateType(element=element) as aggregate:
            nested = isinstance(schema.underlying(element), sx.AggregateType)
            each = a(element.name) if nested and isinstance(element, sx.Reference) else None
            items = count(
                *size(names.schema, aggregate), "distinct item" if aggregate.unique else "item"
            )
            return f"an RDF list of {items}, each {each or describe(names, element)}"
        case sx.Choice("enumeration", members):
            return listing([names.item(item.name) for item in members])
    alternatives = [schema.declarations[name].spelling for name in schema.alternatives(type_)]
    return a(listing(alternatives)) if alternatives else "an instance of some entity"


def count(low: int, high: int | None, noun: str) -> str:
    def some(number: int) -> str:
        return f"one {noun}" if number == 1 else f"{number} {noun}s"

    if high is None:
        return f"at least {some(low)}" if low else f"any number of {noun}s"
    if low in (0, high):
        return f"{'exactly' if low else 'at most'} {some(high)}"
    return f"{low} to {high} {noun}s"
