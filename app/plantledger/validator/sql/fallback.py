"""The checks whose results pass through Python: SPARQL constraints, and patterns that RE2 lacks."""

import json
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from plantledger.errors import InputError, LimitError, ShapeError, TimeLimitError
from plantledger.ledger import Database, TempTable
from plantledger.rdf.terms import Term, is_blank, is_iri, lexical
from plantledger.relational import TERMS
from plantledger.settings import Settings
from plantledger.sparql.execution import Supervisor
from plantledger.validator.plan.planner import ShapeCheck
from plantledger.validator.plan.rules import fill_in, messages_of
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.syntax import TRUE
from plantledger.validator.sparql_constraints.queries import ConstraintQuery
from plantledger.validator.sparql_constraints.solver import Solution, Solver
from plantledger.validator.sql.views import DataView
from plantledger.workers import Workers


class Result(NamedTuple):
    """A validation result that was found outside SQL, and so holds terms and not ids."""

    focus: Term
    value: Term | None
    path: Term | None = None
    message: str = ""


@dataclass(frozen=True)
class Fallback:
    supervisor: Supervisor
    workers: Workers
    settings: Settings

    def results(
        self, checks: Sequence[ShapeCheck], graph: ShapesGraph, view: DataView, reached: TempTable
    ) -> Iterator[tuple[ShapeCheck, Result]]:
        solver = Solver(graph, view, self.settings)
        states = set(view.db.column(f"SELECT DISTINCT state FROM {reached}"))
        for check in (each for each in checks if _state(each) in states):
            nodes = f"(SELECT focus, node FROM {reached} WHERE state = {_state(check)})"
            with blaming(graph, [check.shape.node]):
                if query := check.constraint.query:
                    with self._limited(view.db, graph.name(check.shape.node)) as stopped:
                        failures = solver.failures(query, nodes, stopped)
                        found = [_result(check, query, graph, each) for each in failures]
                else:
                    found = list(self._mismatches(check, graph, _decoded(view.db, nodes)))
            yield from ((check, result) for result in found)

    @contextmanager
    def _limited(self, db: Database, shape: str) -> Iterator[threading.Event]:
        """Hold the block to the limits of a query, and name the shape if it passes one."""
        try:
            with self.supervisor.watching(db) as run:
                yield run.stopped
        except LimitError as error:
            raise type(error)(f"in the shape {shape}, {error.message}", error.setting) from None

    def _mismatches(
        self, check: ShapeCheck, graph: ShapesGraph, rows: list[tuple[Term, Term]]
    ) -> Iterator[Result]:
        assert check.constraint.pattern
        pattern = check.constraint.pattern.compiled()
        deadline = time.monotonic() + self.settings.query_timeout
        try:
            for focus, value in rows:
                left = max(deadline - time.monotonic(), 1e-6)
                if is_blank(value) or not pattern.search(lexical(value), timeout=left):
                    yield Result(focus, value)
        except TimeoutError:
            message = f"the sh:pattern of {graph.name(check.shape.node)} passed the time limit"
            raise TimeLimitError(message, "query_timeout") from None


@contextmanager
def blaming(graph: ShapesGraph, shapes: Sequence[Term]) -> Iterator[None]:
    """Mark an error of the block as due to these shapes."""
    try:
        yield
    except (InputError, LimitError) as error:
        error.culprits = tuple(graph.blamed(shape, error.message) for shape in shapes)
        raise


def append_results(
    db: Database, table: TempTable, results: Sequence[tuple[int, Result]], *constants: int
) -> None:
    """Add rows of the `constants`, a result's number, its terms' ids or 0, and its message."""
    if not results:
        return
    ids = db.intern(term for _, result in results for term in result[:3] if term)
    rows = [
        [number, *(ids[term] if term else 0 for term in result[:3]), result.message]
        for number, result in results
    ]
    columns = ", ".join([*map(str, constants), "r[1], r[2], r[3], r[4], r[5]"])
    listed = "(SELECT unnest(?::JSON::VARCHAR[][]) AS r)"
    table.append(f"SELECT {columns} FROM {listed}", [json.dumps(rows)])


def _state(check: ShapeCheck) -> int:
    """The state that holds the nodes to check. A SELECT takes focus nodes, and finds the values."""
    query = check.constraint.query
    return check.unit if query and not query.parsed.is_ask else check.state


def _decoded(db: Database, nodes: str) -> list[tuple[Term, Term]]:
    return db.rows(f"""
        SELECT f.text, n.text
        FROM {nodes} JOIN {TERMS} f ON f.id = focus JOIN {TERMS} n ON n.id = node
    """)


def _result(
    check: ShapeCheck, query: ConstraintQuery, graph: ShapesGraph, solution: Solution
) -> Result:
    """The result that a solution maps to (SHACL 5.3.2)."""
    if solution.get("failure") == TRUE:
        raise ShapeError(f"the query of {graph.name(check.shape.node)} reported a failure")
    own = solution["this"] if check.shape.path is None else None
    path = solution.get("path", "")
    templates = messages_of(graph, check.shape.node, query)
    if "message" in solution:
        message = lexical(solution["message"])
    else:
        bindings = {**dict(query.constants), **solution}
        message = fill_in(templates, bindings, graph) if templates else ""
    return Result(
        solution["this"], solution.get("value", own), path if is_iri(path) else None, message
    )
