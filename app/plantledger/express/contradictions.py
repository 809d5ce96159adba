"""Finds the entities that can have no instance, and loosens a schema so that they can."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations, product

from plantledger.errors import Place
from plantledger.express import expressions as ex
from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.remarks import Note
from plantledger.express.schema import Schema, exclusions, leaves
from plantledger.express.shacl.shape import a, listing
from plantledger.express.shacl.subtypes import KEEP_ONE


@dataclass(frozen=True)
class _Clash:
    """`entity` is both `first` and `second`, which a ONEOF of `supertype` keeps apart."""

    entity: str
    supertype: str
    first: str
    second: str


def _clashes(schema: Schema) -> Iterator[_Clash]:
    for supertype in schema.entities.values():
        for operands in exclusions(supertype):
            below = [{d: n for n in operand for d in schema.descendants[n]} for operand in operands]
            for left, right in combinations(below, 2):
                for entity in left:
                    if entity in right:
                        yield _Clash(entity, supertype.name, left[entity], right[entity])


def impossible(schema: Schema) -> dict[str, str]:
    """Each entity that can have no instance, with the reason."""
    reasons = {
        c.entity: f"it is both {a(c.first)} and {a(c.second)}, which ONEOF in {c.supertype} forbids"
        for c in _clashes(schema)
    }
    size = -1
    while size != (size := len(reasons)):
        for name in schema.entities.keys() - reasons.keys():
            if reason := _depends_on_impossible(schema, name, reasons):
                reasons[name] = reason
    return {name: reasons[name] for name in schema.entities if name in reasons}


def _depends_on_impossible(schema: Schema, name: str, known: dict[str, str]) -> str | None:
    entity = schema.entities[name]
    if entity.abstract and all(child in known for child in schema.children(name)):
        return "it is abstract, and no subtype of it can have an instance"
    if any(supertype.name in known for supertype in entity.supertypes):
        return "a supertype of it can have no instance"
    for attribute in entity.attributes:
        type_, needed = attribute.type, not attribute.optional and not attribute.derivation
        if isinstance(base := schema.underlying(type_), sx.AggregateType):
            type_, needed = base.element, needed and layout.size(schema, base)[0] > 0
        alternatives = schema.alternatives(type_) if needed else []
        if alternatives and all(other in known for other in alternatives):
            return f"its {attribute.spelling} needs a value, and nothing can be one"
    return None


def relax(schema: Schema) -> Schema:
    """Replaces each ONEOF that makes entities impossible by a WHERE rule that exempts them."""
    spared: dict[tuple[str, str, str], list[str]] = {}
    for clash in _clashes(schema):
        spared.setdefault((clash.supertype, clash.first, clash.second), []).append(clash.entity)
    declarations, notes = dict(schema.declarations), dict(schema.notes)
    for (name, first, second), entities in spared.items():
        entity, exceptions = declarations[name], schema.most_general(entities)
        assert isinstance(entity, sx.Entity)
        label = f"{first}_or_{second}"
        tests = [ex.Unary("not", _is(first)), ex.Unary("not", _is(second)), *map(_is, exceptions)]
        rule = sx.WhereRule(label, entity.place, reduce(lambda x, y: ex.Binary("or", x, y), tests))
        subtypes = tuple(part for s in entity.subtypes for part in _without(s, {first, second}))
        declarations[name] = replace(entity, subtypes=subtypes, where=(*entity.where, rule))
        notes[f"{name}.{label}"] = Note(
            f"Nothing is both {a(first)} and {a(second)}, unless it is {a(listing(exceptions))}.",
            remedy=KEEP_ONE,
        )
    return replace(schema, declarations=declarations, notes=notes)


def _is(entity: str) -> ex.Expression:
    return ex.Binary("in", ex.Literal(entity), ex.Call("typeof", (ex.SELF,)))


def _without(
    subtypes: sx.Subtypes | sx.Reference, pair: set[str]
) -> list[sx.Subtypes | sx.Reference]:
    """The same constraints, less the exclusion between one pair of entities."""
    if isinstance(subtypes, sx.Reference) or not pair <= set(leaves(subtypes)):
        return [subtypes]
    kept = [part for operand in subtypes.operands for part in _without(operand, pair)]
    if subtypes.operator == "oneof":
        sides = ([sx.Reference(n, _place(o)) for n in leaves(o)] for o in subtypes.operands)
        pairs = (p for left, right in combinations(sides, 2) for p in product(left, right))
        kept += [sx.Subtypes("oneof", p) for p in pairs if {p[0].name, p[1].name} != pair]
    return kept


def _place(subtypes: sx.Subtypes | sx.Reference) -> Place:
    return subtypes.place if isinstance(subtypes, sx.Reference) else _place(subtypes.operands[0])
