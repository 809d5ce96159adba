"""The checks that SQL cannot make: SPARQL constraints, and patterns that RE2 lacks."""

import json
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from plantledger.errors import LimitError, ShapeError, TimeLimitError
from plantledger.ledger import Database, TempTable
from plantledger.rdf.terms import Term, is_blank, is_iri, lexical
from plantledger.relational import TERMS
from plantledger.relational.sql import among
from plantledger.settings import Settings
from plantledger.validator.plan.planner import ShapeCheck
from plantledger.validator.plan.rules import fill_in, messages_of
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.shapes.syntax import TRUE
from plantledger.validator.sparql_constraints.solver import Job, Row, Select, Solution, Solver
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
    select: Select
    workers: Workers
    settings: Settings
    largest_copy: int
    """The most triples that are copied to run SPARQL on, where the index could run it too."""

    def results(
        self, checks: Sequence[ShapeCheck], graph: ShapesGraph, view: DataView, reached: TempTable
    ) -> Iterator[tuple[ShapeCheck, Result]]:
        by_state = _decode_nodes(view.db, reached, checks)
        jobs: list[Job] = []
        for check in checks:
            if not (rows := by_state.get(_state(check))):
                continue
            if query := check.constraint.query:
                jobs.append((check, query, rows if query.text.is_ask else [r[:1] for r in rows]))
            else:
                yield from ((check, result) for result in self._mismatches(check, graph, rows))
        with Solver(jobs, graph, view, (self.select, self.workers), self.largest_copy) as solver:
            for job in jobs:
                yield from ((job[0], _result(job, graph, s)) for s in _failures(solver, job, graph))

    def _mismatches(
        self, check: ShapeCheck, graph: ShapesGraph, rows: list[Row]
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
    return check.unit if query and not query.text.is_ask else check.state


def _decode_nodes(
    db: Database, reached: TempTable, checks: Sequence[ShapeCheck]
) -> Mapping[int, list[Row]]:
    rows: defaultdict[int, list[Row]] = defaultdict(list)
    for state, focus, node in db.rows(f"""
        SELECT state, f.text, n.text
        FROM {reached} JOIN {TERMS} f ON f.id = focus JOIN {TERMS} n ON n.id = node
        WHERE {among("state", map(_state, checks))}
    """):
        rows[state].append((focus, node))
    return rows


def _failures(solver: Solver, job: Job, graph: ShapesGraph) -> list[Solution]:
    check, query, rows = job
    try:
        solved = list(solver.solve(job))
    except LimitError as error:
        message = f"in the shape {graph.name(check.shape.node)}, {error.message}"
        raise type(error)(message, error.setting) from None
    if not query.text.is_ask:
        return [solution | {"this": row[0]} for row, solution in solved]
    passed = {row for row, _ in solved}
    return [dict(zip(query.text.bound, row, strict=True)) for row in rows if row not in passed]


def _result(job: Job, graph: ShapesGraph, solution: Solution) -> Result:
    """The result that a solution maps to (SHACL 5.3.2)."""
    check, query, _ = job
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
