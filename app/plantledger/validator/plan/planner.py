"""Arranges shapes to be evaluated for all focus nodes at once. A plan holds terms, never ids.

The paths of all shapes make up one automaton. A *unit* is a set of shapes with the same focus
nodes, and is identified by its start state in the automaton. A *root* unit holds shapes that have
the same targets; any other holds one shape that a constraint refers to. A shape that only tests
the node itself needs no unit: it is *inlined* in the condition of the constraint that refers to it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import Term
from plantledger.relational.paths import Automaton, Move, reachable
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.parser import Constraint, Shape, referred
from plantledger.validator.sparql_constraints.footprints import Footprint

VALUE_TESTS = frozenset({
    "class", "datatype", "nodeKind", "minExclusive", "minInclusive", "maxExclusive",
    "maxInclusive", "minLength", "maxLength", "pattern", "languageIn", "in",
    "not", "and", "or", "xone", "node",
})  # fmt: skip
PAIRS = frozenset({"equals", "disjoint", "lessThan", "lessThanOrEquals"})

_LARGEST_CONDITION = 250
_NESTING = 4  # What a level of nesting adds to the size, so that no condition gets deep.


@dataclass(frozen=True, slots=True, eq=False)
class ShapeCheck:
    """One constraint within one unit."""

    number: int
    unit: int
    owner: Shape
    shape: Shape
    """`owner` itself, or one of its property shapes."""
    constraint: Constraint
    state: int
    """The automaton's state at the value nodes."""
    other: int
    """For a property pair such as `sh:equals`, its state at the values of the other property."""

    @property
    def runs_in_python(self) -> bool:
        return _runs_in_python(self.constraint)


@dataclass(slots=True, eq=False)
class EvaluationUnit:
    start: int
    shapes: Sequence[Shape]
    checks: list[ShapeCheck] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    ends: dict[PropertyPath, int] = field(default_factory=dict)


class Plan:
    def __init__(
        self, graph: ShapesGraph, shapes: Mapping[Term, Shape], roots: Iterable[Shape]
    ) -> None:
        self.graph = graph
        self.shapes = shapes
        self.automaton = Automaton()
        self.units: dict[int, EvaluationUnit] = {}
        self.checks: list[ShapeCheck] = []
        self.starts: dict[Term, int] = {}
        """The unit of each shape that a constraint refers to, unless it is inlined."""
        self.links: defaultdict[int, set[int]] = defaultdict(set)
        """For a state, the units that the nodes there are tested against."""
        self.class_states: set[int] = set()
        """The states where a node's classes matter."""
        self._uses: defaultdict[int, set[int]] = defaultdict(set)
        self._weights: dict[Term, int] = {}
        self._pending: list[EvaluationUnit] = []

        alike = defaultdict(list)
        for shape in roots:
            # SPARQL can force a unit to be validated whole, so such a shape gets its own unit.
            queries = any(
                each.query for used in referred(shapes, shape) for each in used.constraints
            )
            alike[frozenset(shape.targets), shape.node if queries else None].append(shape)
        self.roots = [self._unit(each) for each in alike.values()]
        while self._pending:
            self._fill(self._pending.pop())

    def is_inlined(self, shape: Term) -> bool:
        return self._weight(shape) <= _LARGEST_CONDITION

    def below(self, unit: int) -> set[int]:
        """A unit, and all those that its results depend on."""
        return set(reachable([unit], lambda each: self._uses.get(each, ())))

    def is_recursive(self, unit: int) -> bool:
        return any(unit in self.below(used) for used in self._uses.get(unit, ()))

    @cached_property
    def strata(self) -> dict[int, int]:
        """The stratum of each unit: above those of the units it uses. A cycle shares one."""
        below = {unit: self.below(unit) for unit in self.units}
        levels: dict[int, int] = {}
        for unit in sorted(below, key=lambda unit: len(below[unit])):
            lower = (levels[used] for used in below[unit] if unit not in below[used])
            levels[unit] = max(lower, default=-1) + 1
        return levels

    @cached_property
    def classes(self) -> set[Term]:
        constraints = (each for shape in self.shapes.values() for each in shape.constraints)
        tested = {each.value for each in constraints if each.parameter == "class"}
        tested.update(*(each.classes for each in self._footprints))
        return tested | {term for _, term in self.targets("targetClass")}

    @cached_property
    def terms(self) -> set[Term]:
        """Every term whose id the SQL needs."""
        terms = self.classes | {move.predicate for move in self.automaton.moves}
        terms.update(*(each.predicates for each in self._footprints))
        for shape in self.shapes.values():
            terms.update(term for _, term in shape.targets)
            for constraint in shape.constraints:
                terms.update(constraint.members)
                if constraint.parameter == "hasValue":
                    terms.add(constraint.value)
        return terms

    def targets(
        self, kind: str, units: Collection[EvaluationUnit] | None = None
    ) -> list[tuple[int, Term]]:
        return [
            (unit.start, term)
            for unit in (self.roots if units is None else units)
            for name, term in unit.shapes[0].targets
            if name == kind
        ]

    @cached_property
    def _footprints(self) -> list[Footprint]:
        queries = (check.constraint.query for check in self.checks)
        return [query.footprint for query in queries if query and query.footprint]

    def _unit(self, shapes: Sequence[Shape]) -> EvaluationUnit:
        unit = EvaluationUnit(self.automaton.state(), shapes)
        self.units[unit.start] = unit
        self._pending.append(unit)
        return unit

    def _fill(self, unit: EvaluationUnit) -> None:
        first_move = len(self.automaton.moves)
        for owner in unit.shapes:
            for shape, constraint in self._flattened(owner):
                state = self._end(unit, shape.path)
                other = self._end(unit, constraint.value) if constraint.parameter in PAIRS else 0
                check = ShapeCheck(
                    len(self.checks), unit.start, owner, shape, constraint, state, other
                )
                self.checks.append(check)
                unit.checks.append(check)
                self._link(check, constraint)
        unit.moves = self.automaton.moves[first_move:]

    def _flattened(self, shape: Shape) -> Iterator[tuple[Shape, Constraint]]:
        for constraint in shape.constraints:
            if constraint.parameter == "property" and shape.path is None:
                part = self.shapes[constraint.value]
                yield from ((part, each) for each in part.constraints)
            else:
                yield shape, constraint

    def _end(self, unit: EvaluationUnit, path: PropertyPath | None) -> int:
        if path is None:
            return unit.start
        if path not in unit.ends:
            unit.ends[path] = self.automaton.state()
            self.automaton.add(path, unit.start, unit.ends[path])
        return unit.ends[path]

    def _link(self, check: ShapeCheck, constraint: Constraint) -> None:
        """Note what a check's condition asks about a value node, through the inlined shapes."""
        if constraint.parameter == "class":
            self.class_states.add(check.state)
        for node in constraint.shapes:
            if self.is_inlined(node):
                for inner in self.shapes[node].constraints:
                    self._link(check, inner)
                continue
            if node not in self.starts:
                self.starts[node] = self._unit([self.shapes[node]]).start
            self.links[check.state].add(self.starts[node])
            self._uses[check.unit].add(self.starts[node])

    def _weight(self, node: Term) -> int:
        """The size of a shape as one SQL condition, or more than the limit if it cannot be one."""
        if node not in self._weights:
            self._weights[node] = _LARGEST_CONDITION + 1
            shape = self.shapes[node]
            if shape.path is None and all(map(_is_value_test, shape.constraints)):
                inner = [self._weight(used) for used in shape.parts]
                self._weights[node] = len(shape.constraints) + sum(inner) + _NESTING * bool(inner)
        return self._weights[node]


def _runs_in_python(constraint: Constraint) -> bool:
    return bool(constraint.query or (constraint.pattern and not constraint.pattern.fits_re2))


def _is_value_test(constraint: Constraint) -> bool:
    on_a_node_shape = constraint.parameter in VALUE_TESTS or constraint.parameter == "hasValue"
    return on_a_node_shape and not _runs_in_python(constraint)
