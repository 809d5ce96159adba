"""The vocabularies that we ship, as `ontology/vocabularies.toml` lists them."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from xml.etree import ElementTree

import pyoxigraph as ox

from plantledger.rdf.terms import OWL, PL, Term, Triple

PACKAGE = Path(__file__).parent
# A wheel carries ontology/, shapes/ and data/ inside the package; a checkout, at its root.
SHIPPED = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parents[1]

CATALOGUE = SHIPPED / "ontology" / "vocabularies.toml"
XML_CATALOG = SHIPPED / "ontology" / "catalog-v001.xml"

CORE = "iso15926-2"


@dataclass(frozen=True)
class Vocabulary:
    """Axioms, shapes and rules that switch on together, when data uses one of `namespaces`.

    `synonyms` is an ontology that equates the vocabulary's names with terms of Part 2.
    """

    name: str
    title: str
    namespaces: tuple[str, ...]
    requires: tuple[str, ...]
    ontology: tuple[Path, ...]
    shapes: tuple[Path, ...]
    rules: tuple[Path, ...]
    synonyms: Path | None

    @property
    def files(self) -> tuple[Path, ...]:
        """Its ontologies and shapes."""
        return *self.ontology, *self.shapes, *filter(None, [self.synonyms])


@dataclass(frozen=True)
class Synonyms:
    """The `dm:` term for each name in one namespace. A name may be in both mappings."""

    classes: Mapping[Term, Term]
    properties: Mapping[Term, Term]


@cache
def vocabularies() -> Mapping[str, Vocabulary]:
    catalogue = tomllib.loads(CATALOGUE.read_text("utf-8"))

    def paths(names: list[str]) -> tuple[Path, ...]:
        return tuple(SHIPPED / name for name in names)

    return {
        name: Vocabulary(
            name=name,
            title=entry["title"],
            namespaces=tuple(entry.get("namespaces", [])),
            requires=tuple(entry.get("requires", [])),
            ontology=paths(entry.get("ontology", [])),
            shapes=paths(entry.get("shapes", [])),
            rules=paths(entry.get("rules", [])),
            synonyms=SHIPPED / entry["synonyms"] if "synonyms" in entry else None,
        )
        for name, entry in catalogue.items()
    }


@cache
def published() -> Mapping[Term, Path]:
    """Each shipped ontology and shapes file, by its ontology IRI and by its version IRI."""
    entries = (entry.attrib for entry in ElementTree.parse(XML_CATALOG).getroot())
    return {f"<{each['name']}>": (XML_CATALOG.parent / each["uri"]).resolve() for each in entries}


def imported_file(iri: Term) -> Path | None:
    """The shipped file that an `owl:imports` names. A namespace stands for its ontology."""
    stem = iri[1:-1].rstrip("#/")
    aligned = (file for each, file in aligned_namespaces().items() if each.rstrip("#/") == stem)
    return published().get(f"<{stem}>") or next(aligned, None)


@cache
def aligned_namespaces() -> Mapping[str, Path]:
    """The namespaces that have other names for the terms of Part 2, each with its alignment."""
    return {each.namespaces[0]: each.synonyms for each in vocabularies().values() if each.synonyms}


@cache
def synonyms(namespace: str) -> Synonyms:
    triples = read_triples(aligned_namespaces()[namespace])
    return Synonyms(
        {s: o for s, p, o in triples if p == OWL.equivalentClass},
        {s: o for s, p, o in triples if p == OWL.equivalentProperty},
    )


@cache
def direct_properties() -> frozenset[Term]:
    """The `ompek:` properties that stand for relationships."""
    triples = read_triples(SHIPPED / "ontology" / "relationships.ttl")
    return frozenset(o for _, p, o in triples if p == PL.directProperty)


def axioms(active: Iterable[Vocabulary]) -> Iterator[Triple]:
    """The model of a store. It lists all synonyms, whether they are in use or not."""
    for each in active:
        yield from chain.from_iterable(map(read_triples, each.ontology))
    for names in map(synonyms, aligned_namespaces()):
        yield from ((term, PL.classSynonym, name) for name, term in names.classes.items())
        yield from ((term, PL.propertySynonym, name) for name, term in names.properties.items())


def rule_files(active: Iterable[Vocabulary]) -> list[Path]:
    return list(dict.fromkeys(file for each in active for file in each.rules))


@cache
def read_triples(turtle: Path) -> tuple[Triple, ...]:
    """Blank nodes get the same labels at each parse, so an unchanged axiom stays the same."""
    labels: dict[ox.BlankNode, str] = {}
    scope = f"{turtle.parent.name}-{turtle.stem}"

    def stable(node: object) -> Term:
        if isinstance(node, ox.BlankNode):
            return labels.setdefault(node, f"_:{scope}-{len(labels)}")
        return str(node)

    quads = ox.parse(path=turtle, rename_blank_nodes=False)
    return tuple((stable(q.subject), str(q.predicate), stable(q.object)) for q in quads)


def as_ntriples(turtle: Path) -> str:
    return "".join(f"{s} {p} {o} .\n" for s, p, o in read_triples(turtle))
