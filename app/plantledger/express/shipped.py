"""The models that we ship: their sources, and the files generated from them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.express import ompek, turtle
from plantledger.express.compiler import compile_schema
from plantledger.express.contradictions import relax
from plantledger.express.naming import Names
from plantledger.express.resolve import resolve
from plantledger.express.schema import Schema
from plantledger.model import SHIPPED
from plantledger.rdf.terms import PREFIXES


@dataclass(frozen=True)
class _Model:
    source: str
    title: str
    schemas: tuple[str, ...]
    chains: Mapping[str, str] = field(default_factory=dict)


MODELS = {
    "dm": _Model("iso15926-2.exp", "ISO 15926-2", ("lifecycle_integration_schema",)),
    "proc": _Model(
        "iso10303-49.exp",
        "ISO 10303-49",
        (
            "method_definition_schema",
            "process_property_schema",
            "process_property_representation_schema",
        ),
        {"replacement_relationship": "proc:replaces"},
    ),
    "cls": _Model(
        "iso10303-1111.exp", "ISO/TS 10303-1111", ("classification_with_attributes_arm",)
    ),
    "mm": _Model("meta-model.exp", "META_MODEL", ("meta_model",)),
}


@cache
def model(prefix: str) -> Names:
    entry = MODELS[prefix]
    schema = relax(resolve([SHIPPED / "ontology" / "express" / entry.source]))
    return Names(schema, prefix, PREFIXES[prefix], entry.title, entry.title, entry.chains)


def prefix_of(schemas: Iterable[str]) -> str | None:
    """The shipped model that has one of these schemas."""
    wanted = {name.lower() for name in schemas}
    return next((prefix for prefix, entry in MODELS.items() if wanted & {*entry.schemas}), None)


def name_schema(schema: Schema, namespace: str | None = None) -> Names:
    """Terms for a user's schema. One that we also ship keeps our namespace for it."""
    name = schema.names[0]
    if namespace is None and (prefix := prefix_of([name])):
        return Names(schema, prefix, PREFIXES[prefix], name)
    if namespace is None:
        return Names(schema, "exp", f"urn:plantledger:schema:{name}#", name)
    namespace += "" if namespace.endswith(("#", "/", ":")) else "#"
    try:
        ox.NamedNode(namespace + "Name")
    except ValueError:
        hint = "give an absolute IRI, such as http://example.org/schema#"
        raise InputError(f"{namespace.rstrip('#')!r} cannot be a namespace", hint=hint) from None
    prefix = next((prefix for prefix in MODELS if PREFIXES[prefix] == namespace), "exp")
    return Names(schema, prefix, namespace, name)


def generate() -> Iterator[tuple[str, str]]:
    """Each generated file's path from the root of the repository, and its text."""
    for prefix in MODELS:
        names = model(prefix)
        more = ompek.shapes(names) if prefix == "dm" else ()
        compiled = compile_schema(names, _heading(prefix), more)
        yield f"ontology/{prefix}.ttl", compiled.ontology
        yield f"shapes/{prefix}.ttl", compiled.shapes
    for path, statements in {
        "ontology/relationships.ttl": ompek.relationships,
        "ontology/ompek.ttl": ompek.ontology,
        "ontology/alignments/ompek.ttl": ompek.alignment,
    }.items():
        yield path, turtle.document(_heading("dm"), {}, statements(model("dm")))


def _heading(prefix: str) -> str:
    return f"Generated from ontology/express/{MODELS[prefix].source} by `make model`."
