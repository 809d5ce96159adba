"""The models that we ship: their sources, and the files generated from them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain

import pyoxigraph as ox

from plantledger.errors import InputError
from plantledger.express import alignments, ompek, publishing
from plantledger.express.compiler import compile_schema
from plantledger.express.contradictions import relax
from plantledger.express.naming import Names
from plantledger.express.publishing import Header
from plantledger.express.resolve import resolve
from plantledger.express.schema import Schema
from plantledger.model import SHIPPED, XML_CATALOG, vocabularies
from plantledger.rdf.terms import PREFIXES


@dataclass(frozen=True)
class _Model:
    source: str
    title: str
    schemas: tuple[str, ...]
    chains: Mapping[str, str] = field(default_factory=dict)
    hints: Mapping[str, str] = field(default_factory=dict)


def _header(path: str, title: str, *imports: str, iri: str = "") -> Header:
    """The version IRI is made from the file's path, and by default so is the ontology IRI."""
    urn = f"urn:plantledger:{path.replace('/', ':')}"
    return Header(iri or urn, title, f"{urn}:{_VERSION}", imports)


_VERSION = 1
_FOLDERS = ("ontology", "ontology/alignments", "shapes")
_DM = PREFIXES["dm"].rstrip("#")
_OMPEK = _header("ontology/ompek", "ISO 15926-2 in EXPRESS names", iri="http://ompek.org")
_RELATIONSHIPS = _header("ontology/relationships", "The direct properties of ISO 15926-2", _DM)
_NO_CLASS = "If it is an individual, did you mean classification?"

MODELS = {
    "dm": _Model(
        "iso15926-2.exp",
        "ISO 15926-2",
        ("lifecycle_integration_schema",),
        hints={"Specialization.subclass-type": _NO_CLASS, "specialization.subject-type": _NO_CLASS},
    ),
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
    title = entry.title
    return Names(schema, prefix, PREFIXES[prefix], title, title, entry.chains, entry.hints)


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
    generated = dict(chain(_models(), _other_names()))
    yield from generated.items()
    files = (file for folder in _FOLDERS for file in (SHIPPED / folder).glob("*.ttl"))
    written = {file.relative_to(SHIPPED).as_posix(): file.read_text("utf-8") for file in files}
    for folder in _FOLDERS:
        yield f"{folder}/{XML_CATALOG.name}", publishing.catalog(folder, written | generated)


def _models() -> Iterator[tuple[str, str]]:
    for prefix in MODELS:
        names = model(prefix)
        ontology = _header(f"ontology/{prefix}", names.title, iri=names.namespace.rstrip("#"))
        imported = _RELATIONSHIPS if prefix == "dm" else ontology
        shapes = _header(f"shapes/{prefix}", f"Shapes for {names.title}", imported.iri)
        more = ompek.shapes(names) if prefix == "dm" else ()
        compiled = compile_schema(names, _heading(prefix), more, (ontology, shapes))
        yield f"ontology/{prefix}.ttl", compiled.ontology
        yield f"shapes/{prefix}.ttl", compiled.shapes


def _other_names() -> Iterator[tuple[str, str]]:
    """Part 2 in the namespaces other than `dm:`."""
    names = model("dm")
    write = partial(publishing.document, _heading("dm"))
    yield "ontology/relationships.ttl", write({}, _RELATIONSHIPS, ompek.relationships(names))
    yield "ontology/ompek.ttl", write({}, _OMPEK, ompek.ontology(names))
    for each in vocabularies().values():
        if each.synonyms:
            path = each.synonyms.relative_to(SHIPPED).as_posix()
            header = _header(path.removesuffix(".ttl"), each.title, _DM)
            statements = alignments.same_local_names(names, "other")
            if each.name == "ompek":
                header = replace(header, imports=[_RELATIONSHIPS.iri, _OMPEK.iri])
                statements = ompek.alignment(names)
            yield path, write({"other": each.namespaces[0]}, header, statements)


def _heading(prefix: str) -> str:
    return f"Generated from ontology/express/{MODELS[prefix].source} by `make model`."
