"""Which triples a SPARQL constraint reads, and by what routes it gets to them from a focus node.

A route is a sequence of property paths. A change at the end of a route concerns only the focus
nodes at its start. A change to a pattern that no route reaches can concern any focus node.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from plantledger.rdf.paths import ComplexPath, PathKind, PropertyPath
from plantledger.rdf.terms import RDF, RDFS, Term, is_iri
from plantledger.sparql.algebra import (
    Bgp,
    Call,
    Exists,
    Extend,
    Filter,
    InGraph,
    Join,
    LeftJoin,
    Node,
    PathPattern,
    Pattern,
    Place,
    Select,
    TriplePattern,
    Union,
    Variable,
    is_variable,
)
from plantledger.sparql.traversal import children, is_hidden, walk

Route: TypeAlias = tuple[PropertyPath, ...]
Routes: TypeAlias = Mapping[Variable, Route]

_SUPERCLASSES = ComplexPath("zeroOrMore", (RDFS.subClassOf,))
_MEMBERSHIP = (RDF.type, ComplexPath("sequence", (RDF.type, _SUPERCLASSES)))
_NONDETERMINISTIC = ("NOW", "RAND", "UUID", "STRUUID")


@dataclass
class Footprint:
    predicates: set[Term] = field(default_factory=set)
    """The predicates that the query reads, other than to test a node for one of `classes`."""
    classes: set[Term] = field(default_factory=set)
    routes: set[Route] = field(default_factory=set)
    class_routes: set[Route] = field(default_factory=set)
    """The routes that lead to a node whose classes matter."""
    unanchored: set[Term] = field(default_factory=set)
    """The predicates of the patterns that no route reaches."""

    @property
    def joins_on_objects(self) -> bool:
        """Whether a route goes from a triple's object, which may be a literal, to its subject."""
        return any(_has(path, "inverse") for route in self.routes for path in route)


class _Link(NamedTuple):
    subject: Place
    path: PropertyPath
    object: Place


def footprint(
    select: Select, bound: Routes, constants: Mapping[Variable, Term]
) -> Footprint | None:
    """None if it can read any triple. `bound` has the routes to the pre-bound variables."""
    if any(map(_is_unbounded, walk(select))):
        return None
    tracer = _Tracer(bound, constants)
    tracer.group(select, {})
    return tracer.found if all(map(is_iri, tracer.found.predicates)) else None


def _is_unbounded(part: Node | Place) -> bool:
    if isinstance(part, PathPattern):
        return _has(part.path, "negated")
    if isinstance(part, Call):
        return part.function in _NONDETERMINISTIC
    return isinstance(part, InGraph)


class _Tracer:
    def __init__(self, bound: Routes, constants: Mapping[Variable, Term]) -> None:
        self.found = Footprint(routes=set(filter(None, bound.values())))
        self._bound = bound
        self._constants = constants

    def group(self, pattern: Pattern, outer: Routes, *, in_exists: bool = False) -> Routes:
        """Note what a pattern reads. Only its solutions that agree with `outer` matter."""
        routes = _trace(self.found, self._required(pattern), {**outer, **self._bound})
        if in_exists and isinstance(pattern, Filter):
            self._apart(pattern.condition, routes)
            pattern = pattern.pattern
        self._nested(pattern, routes)
        return routes

    def _nested(self, pattern: Pattern, routes: Routes) -> None:
        """Note what the pattern reads besides its required triples."""
        match pattern:
            case Bgp():
                pass
            case Join(operands):
                for operand in operands:
                    self._nested(operand, routes)
            case Union(operands):
                for operand in operands:
                    self.group(operand, routes)
            case LeftJoin(left, right, condition):
                self._nested(left, routes)
                both = self.group(right, self._certain(left, routes))
                if condition:
                    self._apart(condition, both)
            case Filter(inner, expression) | Extend(inner, _, expression):
                self._nested(inner, routes)
                self._apart(expression, self._certain(inner, routes))
            case _:
                # A subquery or an aggregate depends on solutions that no outer variable meets.
                for part in children(pattern):
                    self._apart(part, {})

    def _apart(self, part: Node | Place, visible: Routes) -> None:
        """Note what the patterns in an expression or a subquery read."""
        if isinstance(part, Exists):
            self.group(part.pattern, visible, in_exists=True)
        elif isinstance(part, Pattern):
            self.group(part, visible)
        else:
            for child in children(part):
                self._apart(child, visible)

    def _certain(self, pattern: Pattern, routes: Routes) -> Routes:
        """The routes to the variables that every solution of the pattern binds."""
        ends = {end for link in self._required(pattern) for end in (link.subject, link.object)}
        return {variable: route for variable, route in routes.items() if variable in ends}

    def _required(self, pattern: Pattern) -> list[_Link]:
        """The triples that every solution of the pattern matches."""
        match pattern:
            case Bgp(triples):
                return _with_memberships(map(self._link, triples))
            case Join(operands):
                return [link for operand in operands for link in self._required(operand)]
            case LeftJoin(inner) | Filter(inner) | Extend(inner):
                return self._required(inner)
        return []

    def _link(self, triple: TriplePattern | PathPattern) -> _Link:
        def known(place: Place) -> Place:
            return self._constants.get(place, place)

        path = known(triple.p) if isinstance(triple, TriplePattern) else triple.path
        return _Link(known(triple.s), path, known(triple.o))


def _with_memberships(links: Iterable[_Link]) -> list[_Link]:
    """Puts `a/rdfs:subClassOf*` together again, which the parser made two triples."""
    joined: list[_Link] = []
    for link in links:
        follows_type = joined and joined[-1][1:] == (RDF.type, link.subject)
        if follows_type and link.path == _SUPERCLASSES and is_hidden(link.subject):
            joined[-1] = _Link(joined[-1].subject, _MEMBERSHIP[1], link.object)
        else:
            joined.append(link)
    return joined


def _trace(found: Footprint, patterns: Sequence[_Link], inherited: Routes) -> Routes:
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
    return routes


def _follow(found: Footprint, pattern: _Link, routes: dict[Variable, Route]) -> None:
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
        if is_variable(end):
            routes.setdefault(end, route)


def _tests_class(pattern: _Link) -> bool:
    return pattern.path in _MEMBERSHIP and is_iri(pattern.object)


def _predicates(path: PropertyPath) -> Iterator[Term]:
    if isinstance(path, str):
        yield path
    else:
        for step in path.steps:
            yield from _predicates(step)


def _has(path: PropertyPath, kind: PathKind) -> bool:
    return not isinstance(path, str) and (
        path.kind == kind or any(_has(step, kind) for step in path.steps)
    )
