"""Shapes for UNIQUE and WHERE rules."""

from collections.abc import Iterator

from plantledger.express import expressions as ex
from plantledger.express import syntax as sx
from plantledger.express.naming import Names
from plantledger.express.shacl.shape import Shape

_FACETS = {"<": "sh:maxExclusive", "<=": "sh:maxInclusive"}
_MIRRORED = {"<": "sh:minExclusive", "<=": "sh:minInclusive"}


def rule_shapes(names: Names, entity: sx.Entity) -> Iterator[Shape]:
    class_, clause = names.class_(entity.name), names.clause(entity.name)
    for unique in entity.unique:
        (attribute,) = unique.attributes
        term = names.property_(attribute)
        users = {"sh:path": {"sh:inversePath": term}}
        qualified = {"sh:qualifiedValueShape": {"sh:class": class_}, "sh:qualifiedMaxCount": 1}
        yield Shape(
            f"{names.local(entity.name)}-{unique.label}",
            {
                "sh:targetSubjectsOf": term,
                "sh:path": term,
                "sh:node": {"sh:property": {**users, "sh:maxCount": 1}},
            }
            if class_ == names.root
            else {
                "sh:targetClass": class_,
                "sh:path": term,
                "sh:node": {"sh:property": {**users, **qualified}},
            },
            f"No two instances of {entity.spelling} may have the same {attribute}.",
            f"Use one IRI if they are the same thing; otherwise change {term} on one.",
            clause,
        )
    for rule in entity.where:
        note = names.schema.note(entity.name, rule.label)
        match rule.condition:
            case ex.Binary(
                "and",
                ex.Binary(above, ex.Literal(low), ex.Name(name)),
                ex.Binary(below, _, ex.Literal(high)),
            ):
                facets = {_MIRRORED[above]: str(low), _FACETS[below]: str(high)}
                yield Shape(
                    f"{names.local(entity.name)}-{rule.label}",
                    {"sh:targetClass": class_, "sh:path": names.property_(name), **facets},
                    f"{entity.spelling}, rule {rule.label}: {note.text}",
                    note.remedy or "",
                    clause,
                )
