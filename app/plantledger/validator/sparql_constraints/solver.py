"""Runs SPARQL constraints for all their focus nodes at once: on the index, or on a copy.

A copy holds just the triples that the queries read. With it, validating a file needs no index. It
can also hold what the index lacks: the shapes graph, and the types that classifications state.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self, TypeAlias

import pyoxigraph as ox

from plantledger.rdf.paths import path_text
from plantledger.rdf.terms import Term, is_blank
from plantledger.relational import expressions
from plantledger.relational.dictionary import decoded
from plantledger.validator.plan.planner import ShapeCheck
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.sparql_constraints import scratch
from plantledger.validator.sparql_constraints.queries import ConstraintQuery
from plantledger.validator.sql.views import DataView
from plantledger.workers import Workers

Solution: TypeAlias = dict[str, Term]
Select: TypeAlias = Callable[[str, bool], list[Solution]]
"""Runs a SPARQL SELECT, with or without inferences, under the limits of any query."""
Row: TypeAlias = tuple[Term, ...]
"""The focus node, and for an ASK the value node."""
Job: TypeAlias = tuple[ShapeCheck, ConstraintQuery, Sequence[Row]]

_ROWS_IN_A_QUERY = 20_000
_ANY_BLANK = "{ $this ?_p ?_o } UNION { ?_s ?_p $this } FILTER isBlank($this)"


class Solver:
    """Uses a copy where the index cannot serve, or if it needs at most `largest_copy` triples."""

    def __init__(
        self,
        jobs: Sequence[Job],
        graph: ShapesGraph,
        view: DataView,
        engines: tuple[Select, Workers],
        largest_copy: int,
    ) -> None:
        self._graph = graph
        self._view = view
        self._select, self._workers = engines
        self._folder: TemporaryDirectory[str] | None = None
        self._copied = {job[0]: job for job in jobs if not view.indexed or _needs_copy(*job[1:])}
        if largest_copy and (bounded := {job[0]: job for job in jobs if job[1].footprint}):
            triples = self._extract(bounded.values())
            if view.db.count(f"SELECT count(*) FROM {triples}") <= largest_copy:
                self._copied |= bounded

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type | None, *_: object) -> None:
        if self._folder:
            if not failure:
                self._workers.run(scratch.release)
            self._folder.cleanup()

    def solve(self, job: Job) -> Iterator[tuple[Row, Solution]]:
        """The solutions of a query, each with the row that it is for."""
        check, query, rows = job
        written = _by_canonical_form(rows)
        if check in self._copied:
            constants = {**query.used_constants, "shapesGraph": scratch.SHAPES_GRAPH}
            constants = {name: constants[name] for name in constants.keys() & query.text.variables}
            solutions = self._workers.run(
                scratch.solve, self._copy, query.planned, constants, [*written]
            )
        else:
            solutions = list(self._on_index(check, query, written))
        for solution in solutions:
            row = tuple(solution.get(name, "") for name in query.text.bound)
            yield from ((original, solution) for original in written.get(row, ()))

    def _on_index(
        self, check: ShapeCheck, query: ConstraintQuery, rows: Collection[Row]
    ) -> Iterator[Solution]:
        text, constants = query.planned, query.used_constants
        fixed = _values(tuple(constants), [tuple(constants.values())]) if constants else ""
        named = [row for row in rows if not any(map(is_blank, row))]
        size = 1 if text.is_sliced else _ROWS_IN_A_QUERY
        for at in range(0, len(named), size):
            batch = _values(text.bound, named[at : at + size])
            yield from self._select(text.select(batch, fixed), self._view.inferred)
        if len(named) < len(rows):
            for each in self._select(
                text.select(_blanks(check, query), fixed), self._view.inferred
            ):
                if any(is_blank(each.get(name, "")) for name in text.bound):
                    yield each

    def _extract(self, jobs: Collection[Job]) -> str:
        footprints = [query.footprint for _, query, _ in jobs if query.footprint]
        if len(footprints) < len(jobs):
            return self._view.whole_graph.sql
        predicates = {term for each in footprints for term in each.predicates}
        return self._view.extract(predicates, {term for f in footprints for term in f.classes})

    @cached_property
    def _copy(self) -> Path:
        self._folder = TemporaryDirectory(prefix="plantledger-")
        file, jobs = Path(self._folder.name, "copy.nq"), self._copied.values()
        self._view.db.write_lines(
            f"""
            SELECT concat_ws(' ', s.text, p.text, o.text, '.') FROM {decoded(self._extract(jobs))}
            WHERE {expressions.is_iri("p.text")} AND NOT {expressions.is_literal("s.text")}
            """,
            file,
        )
        with file.open("a", encoding="utf-8", newline="\n") as stream:
            if all(query.footprint for _, query, _ in jobs):
                # A path of no steps starts only from a node that is in some triple.
                stream.writelines(f"<urn:copy> <urn:has> {node} .\n" for node in _starts(jobs))
            if any("shapesGraph" in query.text.variables for _, query, _ in jobs):
                graph = scratch.SHAPES_GRAPH
                stream.writelines(f"{s} {p} {o} {graph} .\n" for s, p, o in self._graph.triples)
        return file


def _needs_copy(query: ConstraintQuery, rows: Sequence[Row]) -> bool:
    """SPARQL has no way to write a blank node of the data, and the index has no shapes graph."""
    return (
        "shapesGraph" in query.text.variables
        or any(map(is_blank, query.used_constants.values()))
        or (query.text.is_sliced and any(is_blank(term) for row in rows for term in row))
    )


def _starts(jobs: Collection[Job]) -> set[Term]:
    nodes: set[Term] = set()
    for _, query, rows in jobs:
        if query.footprint and not query.text.marks.isdisjoint("*?"):
            nodes.update(query.footprint.constants, *rows)
    return nodes


def _values(variables: Sequence[str], rows: Sequence[Row]) -> str:
    header = " ".join(f"${name}" for name in variables)
    return f"VALUES ({header}) {{ {' '.join('(' + ' '.join(row) + ')' for row in rows)} }}"


def _blanks(check: ShapeCheck, query: ConstraintQuery) -> str:
    """A pattern that yields at least those rows that hold a blank node."""
    if query.text.binds_itself:
        return "FILTER isBlank($this)"
    if not query.text.is_ask:
        return f"{{ SELECT DISTINCT $this {{ {_ANY_BLANK} }} }}"
    if check.shape.path is None:
        return f"{{ SELECT DISTINCT $this ($this AS $value) {{ {_ANY_BLANK} }} }}"
    pairs = f"$this {path_text(check.shape.path)} $value FILTER (isBlank($this) || isBlank($value))"
    return f"{{ SELECT DISTINCT $this $value {{ {pairs} }} }}"


def _by_canonical_form(rows: Sequence[Row]) -> dict[Row, list[Row]]:
    """Rows by the form that Oxigraph answers in: 7 for "007". Findings keep the lexical form."""
    canonical = {}
    if typed := list({term for row in rows for term in row if term[0] == '"' and term[-1] == ">"}):
        numbered = _values(("place", "term"), [(str(at), term) for at, term in enumerate(typed)])
        solutions = ox.Store().query(f"SELECT $place $term {{ {numbered} }}")
        assert isinstance(solutions, ox.QuerySolutions)
        canonical = {typed[int(each["place"].value)]: str(each["term"]) for each in solutions}
    written = defaultdict(list)
    for row in rows:
        written[tuple(canonical.get(term, term) for term in row)].append(row)
    return written
