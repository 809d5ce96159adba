"""The vocabularies that we ship, as `ontology/vocabularies.toml` lists them."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries ontology/, shapes/ and data/ inside the package; a checkout, at its root.
SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parents[1]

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
    catalogue = tomllib.loads((SHIPPED / "ontology" / "vocabularies.toml").read_text("utf-8"))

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
