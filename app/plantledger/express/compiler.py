"""Runs the passes that turn a resolved schema into an ontology, shapes and a report."""

from collections.abc import Iterator

from plantledger.express.naming import Names
from plantledger.express.shacl.attributes import attribute_shapes
from plantledger.express.shacl.rules import rule_shapes
from plantledger.express.shacl.shape import Shape
from plantledger.express.shacl.subtypes import subtype_shapes


def shapes(names: Names) -> Iterator[Shape]:
    for entity in names.schema.entities.values():
        yield from subtype_shapes(names, entity)
        yield from attribute_shapes(names, entity)
        yield from rule_shapes(names, entity)
