"""Which triples a SPARQL constraint reads, and by what routes it gets to them from a focus node.

A route is a sequence of property paths. A change at the end of a route concerns only the focus
nodes at its start. A change to a pattern that no route reaches can concern any focus node.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.rdf.terms import RDF, RDFS, Term, is_iri
from plantledger.validator.sparql_constraints.outline import GroupPattern, TriplePattern

Route: TypeAlias = tuple[PropertyPath, ...]

_MEMBERSHIP = (
    RDF.type,
    ComplexPath("sequence", (RDF.type, ComplexPath("zeroOrMore", (RDFS.subClassOf,)))),
)


@dataclass
class Footprint:
    predicates: set[Term] = field(default_factory=set)
    """The predicates that the query reads, other than to test a node for one of `classes`."""
    classes: set[Term] = field(default_factory=set)
    constants: set[Term] = field(default_factory=set)
    """The IRIs at the ends of its other patterns."""
    routes: set[Route] = field(default_factory=set)
    class_routes: set[Route] = field(default_factory=set)
    """The routes that lead to a node whose classes matter."""
    unanchored: set[Term] = field(default_factory=set)
    """The predicates of the patterns that no route reaches."""

    @property
    def joins_on_objects(self) -> bool:
        """Whether a route goes from a triple's object, which may be a literal, to its subject."""
        return any(_has_inverse(path) for route in self.routes for path in route)


def footprint(
    query: GroupPattern, bound: Mapping[str, Route], constants: Mapping[str, Term]
) -> Footprint | None:
    """None if it can read any triple. `bound` has the routes to the pre-bound variables."""
    found = Footprint(routes=set(filter(None, bound.values())))

    def visit(group: GroupPattern, inherited: Mapping[str, Route]) -> None:
        patterns = [
            TriplePattern(_known(subject, constants), path, _known(end, constants))
            for subject, path, end in group.patterns
        ]
        routes = _trace(found, patterns, inherited)
        for inner in group.groups:
            visible = _visible(group, inner, inherited)
            visit(inner, {**{name: routes[name] for name in routes.keys() & visible}, **bound})

    visit(query, bound)
    return found if all(map(is_iri, found.predicates)) else None


def _known(end: str, constants: Mapping[str, Term]) -> str:
    return constants.get(end[1:], end) if end.startswith("?") else end


def _visible(group: GroupPattern, inner: GroupPattern, inherited: Iterable[str]) -> set[str]:
    """The variables that are sure to be bound wherever `inner` matters."""
    if inner.role == "select":
        return set()
    before = group.patterns[: inner.after if inner.role in ("optional", "bind") else None]
    visible = {end for each in before for end in (each.subject, each.object)}
    return visible.union(inherited) if group.is_exists and inner.is_exists else visible


def _trace(
    found: Footprint, patterns: Sequence[TriplePattern], inherited: Mapping[str, Route]
) -> dict[str, Route]:
    """Note what the patterns of one group read, and return the routes to their variables."""
    routes, pending = dict(inherited), list(patterns)
    while reached := [each for each in pending if each.subject in routes or each.object in routes]:
        for pattern in reached:
            pending.remove(pattern)
            _follow(found, pattern, routes)
    for pattern in pending:
        found.unanchored.update(_predicates(pattern.path))
    for pattern in patterns:
        if _tests_class(pattern):
            found.classes.add(pattern.object)
        else:
            found.predicates.update(_predicates(pattern.path))
            found.constants.update(filter(is_iri, (pattern.subject, pattern.object)))
    return routes


def _follow(found: Footprint, pattern: TriplePattern, routes: dict[str, Route]) -> None:
    start, path, end = pattern
    if start not in routes:
        start, path, end = end, ComplexPath("inverse", (path,)), start
    if RDF.type in _predicates(path):
        # The model's shapes also see the types that classification relationships state.
        if pattern.path not in _MEMBERSHIP or start != pattern.subject:
            found.unanchored.add(RDF.type)
        found.class_routes.add(routes[start])
    if not _tests_class(pattern):
        found.routes.add(route := (*routes[start], path))
        if end.startswith("?"):
            routes.setdefault(end, route)


def _tests_class(pattern: TriplePattern) -> bool:
    return pattern.path in _MEMBERSHIP and is_iri(pattern.object)


def _predicates(path: PropertyPath) -> Iterator[Term]:
    if isinstance(path, str):
        yield path
    else:
        for step in path.steps:
            yield from _predicates(step)


def _has_inverse(path: PropertyPath) -> bool:
    return not isinstance(path, str) and (
        path.kind == "inverse" or any(map(_has_inverse, path.steps))
    )
