"""Generates the ontologies that equate other names for Part 2's terms with those in `dm:`."""

from collections.abc import Iterator, Mapping

from plantledger.express import owl
from plantledger.express.naming import Names
from plantledger.express.turtle import Statement


def same_local_names(names: Names, prefix: str) -> Iterator[Statement]:
    """For a namespace that names each class and attribute as `dm:` does."""

    def renamed(term: str) -> str:
        return f"{prefix}:{term.partition(':')[2]}"

    classes = {renamed(term): term for term in map(names.class_, names.schema.entities)}
    attributes = {renamed(names.property_(name)): name for name in owl.attributes(names.schema)}
    return equivalences(names, classes, attributes)


def equivalences(
    names: Names, classes: Mapping[str, str], attributes: Mapping[str, str]
) -> Iterator[Statement]:
    """`classes` gives a class for each other name, and `attributes` the name of an attribute."""
    for other, same in classes.items():
        # SHACL follows only rdfs:subClassOf.
        yield other, {"a": "owl:Class", "owl:equivalentClass": same, "rdfs:subClassOf": same}
    fields = owl.attributes(names.schema)
    for other, name in attributes.items():
        kind = owl.property_kind(names.schema, fields[name])
        yield other, {"a": kind, "owl:equivalentProperty": names.property_(name)}
