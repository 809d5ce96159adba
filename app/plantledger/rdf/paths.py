"""Property paths as plain values, as SHACL and SPARQL have them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from plantledger.rdf.terms import Term, abbreviate

PathKind: TypeAlias = Literal[
    "sequence", "alternative", "inverse", "zeroOrMore", "oneOrMore", "zeroOrOne", "negated"
]


@dataclass(frozen=True)
class ComplexPath:
    """A property path that is more than one predicate.

    A `negated` path is one step forwards along any predicate that is not among its `steps`.
    """

    kind: PathKind
    steps: tuple["PropertyPath", ...]


PropertyPath: TypeAlias = Term | ComplexPath

_REPETITIONS = {"zeroOrMore": "*", "oneOrMore": "+", "zeroOrOne": "?"}


def predicates(path: PropertyPath) -> list[Term]:
    if isinstance(path, ComplexPath):
        return [predicate for step in path.steps for predicate in predicates(step)]
    return [path]


def path_text(path: PropertyPath, prefixes: Mapping[str, str] | None = None) -> str:
    """The path as SPARQL writes it."""
    if isinstance(path, str):
        return abbreviate(path, prefixes or {})
    steps = [path_text(step, prefixes) for step in path.steps]
    if path.kind == "inverse":
        return f"(^{steps[0]})"
    if path.kind == "negated":
        return f"(!({'|'.join(steps)}))"
    if path.kind in _REPETITIONS:
        return f"({steps[0]}{_REPETITIONS[path.kind]})"
    return f"({('/' if path.kind == 'sequence' else '|').join(steps)})"
