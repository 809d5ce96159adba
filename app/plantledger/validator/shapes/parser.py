"""Reads the shapes of a shapes graph (SHACL 2), and refuses those that are ill-formed."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from plantledger.errors import ShapeError
from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import OWL, RDF, RDFS, SH, Term, abbreviate, is_iri, lexical
from plantledger.rdf.xpath_regex import Regex, translate
from plantledger.relational.paths import reachable
from plantledger.sparql.syntax.nesting import DEFAULT_MAX_DEPTH
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.paths import read_path
from plantledger.validator.shapes.syntax import CONSTRAINTS, TARGETS, TRUE, Values, parameters_of
from plantledger.validator.sparql_constraints.queries import ConstraintQuery, Queries

SHAPE_TYPES = (SH.NodeShape, SH.PropertyShape)
TARGET_PREDICATES = tuple(SH[name] for name in TARGETS)

_TYPE, _PATH = RDF.type, SH.path
_METACLASSES = {RDFS.Class, OWL.Class}


@dataclass(frozen=True, slots=True)
class Constraint:
    parameter: str
    """The local name of the main parameter; "sparql" also for a user's own component."""
    value: Term
    members: tuple[Term, ...] = ()
    """The terms that a list names, or the properties that a closed shape allows."""
    shapes: tuple[Term, ...] = ()
    """The shapes that values are tested against. A qualified shape comes before its siblings."""
    pattern: Regex | None = None
    query: ConstraintQuery | None = None

    @property
    def component(self) -> Term:
        if self.query:
            return self.query.component
        return SH[f"{self.parameter[0].upper()}{self.parameter[1:]}ConstraintComponent"]

    @property
    def negated_shapes(self) -> tuple[Term, ...]:
        """The `shapes` that are used negatively: to conform to one can break the constraint."""
        if self.parameter in ("not", "xone", "qualifiedMaxCount"):
            return self.shapes
        return self.shapes[1:] if self.parameter == "qualifiedMinCount" else ()


@dataclass(frozen=True, slots=True)
class Shape:
    """A deactivated shape is one with no path, targets or constraints."""

    node: Term
    path: PropertyPath | None = None
    targets: tuple[tuple[str, Term], ...] = ()
    constraints: tuple[Constraint, ...] = ()
    deactivated: bool = False

    @property
    def parts(self) -> list[Term]:
        """The shapes that its constraints refer to."""
        return [node for constraint in self.constraints for node in constraint.shapes]


def read_shapes(
    graph: ShapesGraph, max_depth: int = DEFAULT_MAX_DEPTH, skipped: Collection[str] = ()
) -> dict[Term, Shape]:
    """Every shape that is declared as one or has a target, and all that those refer to.

    A shape whose key is among the `skipped` comes out as deactivated.
    """
    queries = Queries(graph, max_depth)
    shapes: dict[Term, Shape] = {}
    pending = [node for node in graph if _is_declared(graph, node)][::-1]
    errors: dict[Term, ShapeError] = {}
    while pending:
        if (node := pending.pop()) in shapes or node in errors:
            continue
        if skipped and (key := graph.key(node)) in skipped:
            shapes[node], graph.skipped[node] = Shape(node, deactivated=True), key
            continue
        try:
            shapes[node] = _read_shape(graph, queries, node)
            pending += shapes[node].parts
        except ShapeError as error:
            errors[node] = error
    for first in errors.values():
        first.culprits = tuple(graph.blamed(node, each.message) for node, each in errors.items())
        raise first
    return _without_negated_gaps(graph, shapes) if graph.skipped else shapes


def _without_negated_gaps(graph: ShapesGraph, shapes: dict[Term, Shape]) -> dict[Term, Shape]:
    """Every node conforms to a skipped shape, so a shape that negates one would blame them all."""
    kept = dict(shapes)
    for node, shape in shapes.items():
        negated = (shapes[other] for each in shape.constraints for other in each.negated_shapes)
        if any(each.node in graph.skipped for other in negated for each in referred(shapes, other)):
            kept[node] = Shape(node, deactivated=True)
            graph.notes.append(
                f"The shape {graph.name(node)} is not checked: it negates a skipped one."
            )
    return kept


def referred(shapes: Mapping[Term, Shape], shape: Shape) -> list[Shape]:
    """A shape, and all that it refers to."""
    return [shapes[node] for node in reachable([shape.node], lambda node: shapes[node].parts)]


def _is_declared(graph: ShapesGraph, node: Term) -> bool:
    properties = graph.properties(node)
    return not properties.keys().isdisjoint(TARGET_PREDICATES) or any(
        type_ in SHAPE_TYPES for type_ in properties.get(_TYPE, ())
    )


def _read_shape(graph: ShapesGraph, queries: Queries, node: Term) -> Shape:
    values = parameters_of(graph, node)
    if TRUE in values.get("deactivated", ()):
        return Shape(node, deactivated=True)
    path = read_path(graph, node, values["path"][0]) if "path" in values else None
    targets = [(name, value) for name in values if name in TARGETS for value in values[name]]
    if types := graph.objects(node, _TYPE):
        if SHAPE_TYPES[path is None] in types:
            demand = "must have an" if path is None else "may have no"
            raise graph.error(node, f"an {abbreviate(SHAPE_TYPES[path is None])} {demand} sh:path")
        if is_iri(node) and graph.closure(types, RDFS.subClassOf) & _METACLASSES:
            targets.append(("targetClass", node))
    constraints = [
        constraint
        for name in sorted(values.keys() & CONSTRAINTS.keys() - {"sparql"})
        for value in values[name]
        if (constraint := _constraint(graph, node, values, name, value))
    ]
    constraints += (Constraint("sparql", q.node, query=q) for q in queries.of(node, path))
    return Shape(node, path, tuple(targets), tuple(constraints))


def _constraint(
    graph: ShapesGraph, node: Term, values: Values, name: str, value: Term
) -> Constraint | None:
    match name:
        case "and" | "or" | "xone":
            return Constraint(name, value, shapes=graph.members(value) or ())
        case "in" | "languageIn":
            return Constraint(name, value, members=graph.members(value) or ())
        case "property" if not graph.objects(value, _PATH) and not _is_off(graph, value):
            raise graph.error(value, "a value of sh:property must have an sh:path")
        case "not" | "node" | "property":
            return Constraint(name, value, shapes=(value,))
        case "qualifiedMinCount" | "qualifiedMaxCount":
            shapes = tuple(_qualified_shapes(graph, node, values))
            return Constraint(name, value, shapes=shapes) if shapes else None
        case "uniqueLang" | "closed" if value != TRUE:
            return None
        case "closed":
            return Constraint(name, value, members=tuple(_allowed(graph, values)))
        case "pattern":
            return Constraint(name, value, pattern=_pattern(graph, node, values, value))
    return Constraint(name, value)


def _is_off(graph: ShapesGraph, node: Term) -> bool:
    return TRUE in graph.objects(node, SH.deactivated)


def _qualified_shapes(graph: ShapesGraph, node: Term, values: Values) -> Iterator[Term]:
    own = values.get("qualifiedValueShape", ())
    yield from own
    if own and TRUE in values.get("qualifiedValueShapesDisjoint", ()):
        siblings = {
            shape
            for parent in graph.subjects(SH.property, node)
            for sibling in graph.objects(parent, SH.property)
            for shape in graph.objects(sibling, SH.qualifiedValueShape)
        }
        yield from sorted(siblings.difference(own))


def _allowed(graph: ShapesGraph, values: Values) -> Iterator[Term]:
    for shape in values.get("property", ()):
        yield from filter(is_iri, graph.objects(shape, _PATH))
    for head in values.get("ignoredProperties", ()):
        yield from graph.members(head) or ()


def _pattern(graph: ShapesGraph, node: Term, values: Values, value: Term) -> Regex:
    try:
        return translate(lexical(value), "".join(map(lexical, values.get("flags", ()))))
    except ValueError as error:
        raise graph.error(node, f"sh:pattern {value} is no regular expression: {error}") from None
