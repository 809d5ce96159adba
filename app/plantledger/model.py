"""The vocabularies that we ship, as `ontology/vocabularies.toml` lists them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pyoxigraph as ox

PACKAGE = Path(__file__).parent
# A wheel carries ontology/, shapes/ and data/ inside the package; a checkout, at its root.
SHIPPED = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parents[1]

CATALOGUE = SHIPPED / "ontology" / "vocabularies.toml"

CORE = "iso15926-2"


@dataclass(frozen=True)
class Vocabulary:
    """Axioms, shapes and rules that switch on together, when data uses one of `namespaces`."""

    name: str
    title: str
    namespaces: tuple[str, ...]
    requires: tuple[str, ...]
    ontology: tuple[Path, ...]
    shapes: tuple[Path, ...]
    rules: tuple[Path, ...]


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
        )
        for name, entry in catalogue.items()
    }


@cache
def as_ntriples(turtle: Path) -> str:
    """Blank nodes get the same labels at each parse, so an unchanged axiom stays the same."""
    labels: dict[ox.BlankNode, str] = {}
    scope = f"{turtle.parent.name}-{turtle.stem}"

    def stable(node: object) -> object:
        if isinstance(node, ox.BlankNode):
            return labels.setdefault(node, f"_:{scope}-{len(labels)}")
        return node

    quads = ox.parse(path=turtle, rename_blank_nodes=False)
    return "".join(f"{stable(q.subject)} {q.predicate} {stable(q.object)} .\n" for q in quads)
