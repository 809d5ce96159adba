"""A suite is a set of shapes for one data graph, divided between our engine and pySHACL."""

from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from pathlib import Path

from plantledger.ledger import Database
from plantledger.model import imported_file
from plantledger.notes import Note
from plantledger.rdf.terms import OWL, PL, SH, Term
from plantledger.relational import Dictionary
from plantledger.validator.incremental.affected import Dependencies
from plantledger.validator.plan.planner import Plan
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.parser import Shape, read_shapes, referred
from plantledger.validator.shapes.syntax import unknown_parameters
from plantledger.validator.sql.views import DataView

_ADVANCED = (SH.target, SH.expression)
_IMPORTS = OWL.imports

STATED, INFERRED, USERS, AUDIT = range(4)
"""The numbers of the two shipped suites, the users' suite, and the checks that are no shapes."""


class Suite:
    """Its findings are stored under its `number`."""

    def __init__(self, number: int, graph: ShapesGraph, shapes: Mapping[Term, Shape]) -> None:
        self.number = number
        self.graph = graph
        self.shapes = shapes
        self.targeted = [each for each in shapes.values() if each.targets and self._includes(each)]
        beyond_sql = set(self._beyond_sql()) if self.targeted else set()
        self.for_pyshacl = [
            shape
            for shape in self.targeted
            if beyond_sql and any(each.node in beyond_sql for each in referred(shapes, shape))
        ]
        """The targeted shapes that SQL cannot evaluate."""
        left = {shape.node for shape in self.for_pyshacl}
        self.plan = Plan(graph, shapes, (each for each in self.targeted if each.node not in left))

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.plan)

    def view(
        self, db: Database, kind: type[DataView], commit: int = 0, ids: Dictionary | None = None
    ) -> DataView:
        if nodes := self.plan.targets("targetNode"):
            db.intern(term for _, term in nodes)  # They are focus nodes even if no triple has them.
        return kind(db, self.plan.terms, self.plan.classes, commit, ids)

    def notes(self) -> Iterator[str]:
        """What in these shapes is never checked."""
        graph = self.graph
        yield from graph.notes
        for imported in {o: None for _, p, o in graph.triples if p == _IMPORTS}:
            if not (graph.properties(imported) or imported_file(imported)):
                yield f"The shapes import {graph.short(imported)}, which is not fetched."
        for node in self.shapes:
            for predicate in unknown_parameters(graph, node):
                text = f"{graph.short(predicate)} in the shape {graph.name(node)} is not checked."
                yield Note(text, kind=predicate)

    def untargeted(self) -> Iterator[str]:
        used = {node for shape in self.shapes.values() for node in shape.parts}
        for node, shape in self.shapes.items():
            if shape.constraints and not shape.targets and node not in used:
                text = f"The shape {self.graph.name(node)} matched no node: it has no target."
                yield Note(text, "no target")

    def _includes(self, shape: Shape) -> bool:
        """The shipped suites share a graph, in which `pl:seesInferences` tells them apart."""
        is_marked = bool(self.graph.objects(shape.node, PL.seesInferences))
        return self.number == USERS or is_marked == (self.number == INFERRED)

    def _beyond_sql(self) -> Iterator[Term]:
        for node, shape in self.shapes.items():
            if not (shape.deactivated or self.graph.properties(node).keys().isdisjoint(_ADVANCED)):
                yield node
            # Recursion through a negation has no fixpoint to look for.
            negated = (self.shapes[n] for each in shape.constraints for n in each.negated_shapes)
            if any(each is shape for other in negated for each in referred(self.shapes, other)):
                yield node


@cache
def shipped_suites(files: tuple[Path, ...]) -> tuple[Suite, Suite]:
    graph = ShapesGraph.parse(files)
    shapes = read_shapes(graph)
    return Suite(STATED, graph, shapes), Suite(INFERRED, graph, shapes)
