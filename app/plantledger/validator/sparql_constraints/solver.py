"""Runs a SPARQL constraint for all its focus nodes at once, as SQL on the data graph."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

from plantledger.ledger.staging import stage_triples
from plantledger.rdf.terms import Term
from plantledger.relational import ASSERTED, TERMS, Dataset, expressions
from plantledger.settings import Settings
from plantledger.sparql.algebra import Variable
from plantledger.sparql.compiler import Source, compile_select
from plantledger.sparql.expressions import Options
from plantledger.validator.shapes.graph import ShapesGraph
from plantledger.validator.sparql_constraints.prebinding import SHAPES_GRAPH, THIS, VALUE
from plantledger.validator.sparql_constraints.queries import ConstraintQuery
from plantledger.validator.sql.views import DataView

Solution: TypeAlias = dict[str, Term]
"""Terms by the names of their variables, which have no `?`."""

_SHAPES = "<urn:plantledger:graph:shapes>"
_COLUMNS = {THIS: "focus", VALUE: "node"}


class Solver:
    def __init__(self, graph: ShapesGraph, view: DataView, settings: Settings) -> None:
        self._graph = graph
        self._view = view
        self._written = settings.plain
        self._memory = settings.worker_memory

    def failures(
        self, query: ConstraintQuery, nodes: str, stopped: threading.Event
    ) -> Iterator[Solution]:
        """A solution for each violation. `nodes` is a table of `focus` nodes and value `node`s."""
        columns = {variable: _COLUMNS[variable] for variable in query.parsed.bound}
        source, bindings = self._data, query.bindings
        if SHAPES_GRAPH in query.parsed.variables:
            source, bindings = self._data_and_shapes, {**bindings, SHAPES_GRAPH: _SHAPES}
        solutions = compile_select(
            query.parsed.failures,
            source,
            bindings=bindings,
            table=(nodes, columns),
            options=Options.within(self._memory, stopped),
        )
        rows = list(solutions.rows())
        as_written = self._literal_rows(source, nodes, columns) if rows else {}
        for row in rows:
            found = {v: term for v, term in zip(solutions.variables, row, strict=True) if term}
            shown = tuple(found[variable] for variable in columns)
            for written in as_written.get(shown, [shown]):
                found.update(zip(columns, written, strict=True))
                yield {variable[1:]: term for variable, term in found.items()}

    def _literal_rows(
        self, source: Source, nodes: str, columns: dict[Variable, str]
    ) -> dict[tuple[Term, ...], list[tuple[Term, ...]]]:
        """The rows that hold a literal, by how SPARQL shows them. Findings have "007", not 7."""
        texts = [f"{column}_term.text" for column in columns.values()]
        joins = (f"JOIN {TERMS} {c}_term ON {c}_term.id = {c}" for c in columns.values())
        rows = defaultdict(list)
        for row in self._view.db.rows(f"""
            SELECT DISTINCT {", ".join(texts)} FROM {nodes} {" ".join(joins)}
            WHERE {" OR ".join(map(expressions.is_literal, texts))}
        """):
            rows[tuple(map(source.shown, row))].append(row)
        return rows

    @cached_property
    def _data(self) -> Source:
        return self._source(ASSERTED)

    @cached_property
    def _data_and_shapes(self) -> Source:
        db = self._view.db
        triples, [name] = stage_triples(db, self._graph.triples), db.intern([_SHAPES]).values()
        return self._source(
            Dataset(f"""(
                SELECT g, s, p, o FROM {ASSERTED} UNION ALL
                SELECT DISTINCT {name}, s, p, o FROM {triples}
            )""")
        )

    def _source(self, named: Dataset) -> Source:
        view = self._view
        # The column `g` tells the compiler that a triple may be there more than once.
        data = (
            view
            if view.inferred
            else view.over(Dataset(f"(SELECT 0 AS g, * FROM {view.whole_graph})"))
        )
        return Source.over(data, written=self._written, named=named)
