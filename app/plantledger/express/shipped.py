"""The models that we ship: their sources, and the files generated from them."""

from collections.abc import Iterable, Iterator
from functools import cache

from plantledger.express import compiler, ompek, owl, turtle
from plantledger.express.naming import Names
from plantledger.express.resolve import resolve
from plantledger.express.shacl import values
from plantledger.model import SHIPPED
from plantledger.terms import PREFIXES

# By prefix: the source in ontology/express/, and the standard that it follows.
MODELS = {
    "dm": ("iso15926-2.exp", "ISO 15926-2"),
}


@cache
def model(prefix: str) -> Names:
    source, standard = MODELS[prefix]
    schema = resolve([SHIPPED / "ontology" / "express" / source])
    return Names(schema, prefix, PREFIXES[prefix], standard, standard)


def generate() -> Iterator[tuple[str, str]]:
    """Each generated file's path from the root of the repository, and its text."""
    dm = model("dm")

    def file(path: str, statements: Iterable[turtle.Statement]) -> tuple[str, str]:
        heading = f"Generated from ontology/express/{MODELS['dm'][0]} by `make model`."
        return path, turtle.document(heading, dm.prefixes, statements)

    shapes = [*compiler.shapes(dm), *ompek.shapes(dm)]
    yield file("ontology/dm.ttl", owl.ontology(dm))
    yield file("ontology/relationships.ttl", ompek.relationships(dm))
    yield file("ontology/ompek.ttl", ompek.ontology(dm))
    yield file("ontology/alignments/ompek.ttl", ompek.alignment(dm))
    yield file("shapes/dm.ttl", [*values.helpers(dm), *(shape.statement() for shape in shapes)])
