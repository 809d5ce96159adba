"""A shapes graph in memory, with the look-ups that reading shapes needs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from hashlib import blake2b
from pathlib import Path
from typing import Self

import pyoxigraph as ox

from plantledger.errors import Culprit, ShapeError
from plantledger.rdf.terms import PREFIXES, RDF, SH, Term, Triple, abbreviate, is_blank
from plantledger.relational.paths import reachable

_FIRST, _REST, _NIL = RDF.first, RDF.rest, RDF.nil
# These lead from a shape to things that are no part of its own definition.
_OUTWARD = {RDF.type, *(SH[n] for n in ("property", "node", "not", "qualifiedValueShape"))}


def digest(*parts: object) -> int:
    """A hash that is the same in every process, and fits a BIGINT."""
    return int.from_bytes(blake2b(repr(parts).encode(), digest_size=8).digest(), signed=True)


class ShapesGraph:
    def __init__(self, triples: Iterable[Triple], prefixes: Mapping[str, str] = PREFIXES) -> None:
        self.prefixes = prefixes
        self.notes: list[str] = []
        """What reading the shapes found that a report should say."""
        self.skipped: dict[Term, str] = {}
        """The shapes that were left out, with their keys."""
        self.triples = list(dict.fromkeys(triples))
        self._properties: dict[Term, dict[Term, list[Term]]] = {}
        self._structures: dict[Term, str] = {}
        for s, p, o in self.triples:
            self._properties.setdefault(s, {}).setdefault(p, []).append(o)

    @classmethod
    def parse(cls, files: Sequence[Path]) -> Self:
        """Read Turtle files. Blank nodes are numbered, so that every run names them alike."""
        labels: dict[Term, Term] = {}

        def named(term: Term) -> Term:
            return labels.setdefault(term, f"_:shape{len(labels)}") if term[0] == "_" else term

        def lines(file: Path) -> list[str]:  # Far quicker than asking each term for its text.
            quads = ox.parse(path=file, format=ox.RdfFormat.TURTLE, rename_blank_nodes=True)
            text = ox.serialize(quads, format=ox.RdfFormat.N_TRIPLES) or b""
            return text.decode().split(" .\n")[:-1]

        triples = (line.split(" ", 2) for file in files for line in lines(file))
        return cls((named(s), p, named(o)) for s, p, o in triples)

    def __iter__(self) -> Iterator[Term]:
        return iter(self._properties)

    def properties(self, subject: Term) -> Mapping[Term, Sequence[Term]]:
        return self._properties.get(subject, {})

    def objects(self, subject: Term, predicate: Term) -> Sequence[Term]:
        return self.properties(subject).get(predicate, ())

    def subjects(self, predicate: Term, value: Term) -> list[Term]:
        return [s for s, p in self._referrers.get(value, ()) if p == predicate]

    def single(self, subject: Term, predicate: Term) -> Term | None:
        """The value of a property that may have only one."""
        values = self.objects(subject, predicate)
        if len(values) > 1:
            raise self.error(subject, f"{abbreviate(predicate)} may have only one value")
        return values[0] if values else None

    def closure(self, starts: Iterable[Term], predicate: Term) -> set[Term]:
        """The `starts`, and all that `predicate` leads to from them."""
        return set(reachable(starts, lambda node: self.objects(node, predicate)))

    def members(self, head: Term) -> tuple[Term, ...] | None:
        """The members of a SHACL list, or None if `head` starts no such list."""
        cells: dict[Term, Term] = {}
        while head != _NIL:
            first, rest = self.objects(head, _FIRST), self.objects(head, _REST)
            if head in cells or len(first) != 1 or len(rest) != 1:
                return None
            cells[head] = first[0]
            head = rest[0]
        return tuple(cells.values())

    def structure(self, node: Term) -> str:
        """The term itself, or for a blank node a hash of its triples that ignores blank labels."""
        if not is_blank(node):
            return node
        if node not in self._structures:
            self._structures[node] = "cycle"
            if members := self.members(node):
                parts: list[object] = [self.structure(member) for member in members]
            else:
                pairs = self.properties(node).items()
                parts = [*sorted((p, self.structure(o)) for p, values in pairs for o in values)]
            self._structures[node] = str(digest(parts))
        return self._structures[node]

    def short(self, term: Term) -> str:
        return abbreviate(term, self.prefixes)

    def name(self, node: Term) -> str:
        """How to tell a person which shape is meant, even one that has no IRI."""
        clues: list[str] = []
        seen = set()
        while is_blank(node) and node not in seen:
            seen.add(node)
            for predicate in (SH.path, SH.targetClass, SH.targetSubjectsOf, SH.targetObjectsOf):
                values = (o for o in self.objects(node, predicate) if not is_blank(o))
                clues += (f"[{abbreviate(predicate)} {self.short(o)}]" for o in values)
            node = min(self._referrers.get(node, [(node, node)]))[0]
        if not is_blank(node):
            clues.append(self.short(node) if not seen or clues else f"[] in {self.short(node)}")
        return " in ".join(clues) or "[]"

    def key(self, shape: Term) -> str:
        """A hash of a shape's definition, and of those of the constraint components it uses."""
        used = (s for p in self.properties(shape) for s in self.subjects(SH.path, p))
        components = [s for parameter in used for s in self.subjects(SH.parameter, parameter)]

        def parts(node: Term) -> list[Term]:
            return [o for p, os in self.properties(node).items() if p not in _OUTWARD for o in os]

        nodes = sorted(set(reachable([shape, *components], parts)))
        return str(digest(shape, [(node, sorted(self.properties(node).items())) for node in nodes]))

    def blamed(self, shape: Term, reason: str) -> Culprit:
        return Culprit("shape", self.name(shape), self.key(shape), reason)

    def error(self, node: Term, reason: str) -> ShapeError:
        return ShapeError(f"the shape {self.name(node)} is ill-formed: {reason}")

    @cached_property
    def _referrers(self) -> dict[Term, list[tuple[Term, Term]]]:
        referrers: dict[Term, list[tuple[Term, Term]]] = {}
        for s, p, o in self.triples:
            referrers.setdefault(o, []).append((s, p))
        return referrers
