"""The checks that SQL cannot make: SPARQL constraints, and patterns that RE2 lacks."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import pyoxigraph as ox

from plantledger.errors import ShapeError, TimeLimitError
from plantledger.findings import path_text
from plantledger.ledger import Database
from plantledger.settings import Settings
from plantledger.terms import Term, is_blank, is_iri, lexical
from plantledger.validator import scratch
from plantledger.validator.graph import ShapesGraph
from plantledger.validator.plan import Check
from plantledger.validator.queries import Query
from plantledger.validator.rules import fill_in, messages_of
from plantledger.validator.syntax import TRUE
from plantledger.validator.views import View
from plantledger.workers import Workers

Solution: TypeAlias = dict[str, Term]
Select: TypeAlias = Callable[[str, bool], list[Solution]]
"""Runs a SPARQL SELECT, with or without inferences, under the limits of any query."""

_Row: TypeAlias = tuple[Term, ...]  # The focus node, and for an ASK the value node.
_ROWS_IN_A_QUERY = 20_000
_ANY_BLANK = "{ $this ?_p ?_o } UNION { ?_s ?_p $this } FILTER isBlank($this)"


class Result(NamedTuple):
    focus: Term
    value: Term | None
    path: Term | None = None
    message: str = ""


@dataclass(frozen=True)
class Outside:
    select: Select
    workers: Workers
    settings: Settings

    def results(self, check: Check, graph: ShapesGraph, view: View) -> list[Result]:
        if (query := check.constraint.query) is None:
            return list(self._mismatches(check, graph, _rows(view, check.state)))
        if query.text.is_ask:
            rows = _rows(view, check.state)
            passed = {row for row, _ in self._solve(query, check, graph, view, rows)}
            failed = (dict(zip(query.text.bound, r, strict=True)) for r in rows if r not in passed)
            return [_result(query, check, graph, solution) for solution in failed]
        rows = [row[:1] for row in _rows(view, check.unit)]
        return [
            _result(query, check, graph, solution | {"this": row[0]})
            for row, solution in self._solve(query, check, graph, view, rows)
        ]

    def _mismatches(self, check: Check, graph: ShapesGraph, rows: list[_Row]) -> Iterator[Result]:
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

    def _solve(
        self, query: Query, check: Check, graph: ShapesGraph, view: View, rows: list[_Row]
    ) -> Iterator[tuple[_Row, Solution]]:
        """The solutions of a query, each with the row that it is for."""
        text = query.text
        constants = {name: value for name, value in query.constants if name in text.variables}
        has_blanks = any(is_blank(term) for row in rows for term in row)
        # SPARQL has no way to write a blank node of the data, and the index has no shapes graph.
        if (
            "shapesGraph" in text.variables
            or any(map(is_blank, constants.values()))
            or (has_blanks and text.is_sliced)
        ):
            arguments = (text, constants, rows, view.spelled(), graph.triples)
            yield from self.workers.run(scratch.solve, *arguments) if rows else ()
            return
        written = _by_index_spelling(rows)
        fixed = _values(tuple(constants), [tuple(constants.values())]) if constants else ""
        named = [row for row in written if not any(map(is_blank, row))]
        size = 1 if text.is_sliced else _ROWS_IN_A_QUERY
        batches = [_values(text.bound, named[at : at + size]) for at in range(0, len(named), size)]
        for batch in [*batches, _blank_rows(query, check)] if has_blanks else batches:
            for solution in self.select(view.adapted(text.select(batch, fixed)), view.inferred):
                row = tuple(solution.get(name, "") for name in text.bound)
                if batch.startswith("VALUES") or any(map(is_blank, row)):
                    yield from ((original, solution) for original in written.get(row, ()))


def encoded(db: Database, results: Sequence[Result]) -> list[list[int | str]]:
    """The results with ids for terms, and 0 for none."""
    ids = db.intern(term for result in results for term in result[:3] if term)
    return [[*(ids[term] if term else 0 for term in each[:3]), each.message] for each in results]


def _rows(view: View, state: int) -> list[_Row]:
    return view.db.rows(f"""
        SELECT f.text, n.text FROM reached JOIN terms f ON f.id = focus JOIN terms n ON n.id = node
        WHERE state = {state}
    """)


def _values(variables: Sequence[str], rows: Sequence[_Row]) -> str:
    header = " ".join(f"${name}" for name in variables)
    return f"VALUES ({header}) {{ {' '.join('(' + ' '.join(row) + ')' for row in rows)} }}"


def _blank_rows(query: Query, check: Check) -> str:
    """A pattern that yields at least those rows that hold a blank node."""
    if query.text.binds_itself:
        return "FILTER isBlank($this)"
    if not query.text.is_ask:
        return f"{{ SELECT DISTINCT $this {{ {_ANY_BLANK} }} }}"
    if check.shape.path is None:
        return f"{{ SELECT DISTINCT $this ($this AS $value) {{ {_ANY_BLANK} }} }}"
    pairs = f"$this {path_text(check.shape.path)} $value FILTER (isBlank($this) || isBlank($value))"
    return f"{{ SELECT DISTINCT $this $value {{ {pairs} }} }}"


def _by_index_spelling(rows: list[_Row]) -> dict[_Row, list[_Row]]:
    """The index answers with 7 for "007", and findings keep a literal as it was written."""
    typed = list({term for row in rows for term in row if term[0] == '"' and term[-1] == ">"})
    numbered = _values(("place", "term"), [(str(at), term) for at, term in enumerate(typed)])
    solutions = ox.Store().query(f"SELECT $place $term {{ {numbered} }}")
    assert isinstance(solutions, ox.QuerySolutions)
    spelling = {typed[int(each["place"].value)]: str(each["term"]) for each in solutions}
    written = defaultdict(list)
    for row in rows:
        written[tuple(spelling.get(term, term) for term in row)].append(row)
    return written


def _result(query: Query, check: Check, graph: ShapesGraph, solution: Solution) -> Result:
    """SHACL 5.3.2."""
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
