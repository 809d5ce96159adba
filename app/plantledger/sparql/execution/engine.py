"""The path of one query on the ledger."""

import json
import tempfile
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from plantledger.ledger import Database
from plantledger.rdf.terms import Term
from plantledger.settings import Settings
from plantledger.sparql.algebra import Pattern, Query, Select, Service, Variable
from plantledger.sparql.compiler import Plan, Solutions, Source, compile_select
from plantledger.sparql.execution import federation, reference
from plantledger.sparql.execution.describe import description
from plantledger.sparql.execution.request import QueryRequest
from plantledger.sparql.execution.snapshots import SnapshotPool
from plantledger.sparql.execution.supervisor import Run, Supervisor
from plantledger.sparql.execution.templates import Templates
from plantledger.sparql.expressions import Options
from plantledger.sparql.results import Answer
from plantledger.workers import Workers


@dataclass(frozen=True)
class QueryEngine:
    """Large answers are written to the folder `scratch`."""

    settings: Settings
    supervisor: Supervisor
    workers: Workers
    scratch: Path

    def answer(
        self, request: QueryRequest, snapshots: SnapshotPool, cancel: threading.Event | None = None
    ) -> Answer:
        if cancel is None and threading.current_thread() is threading.main_thread():
            # DuckDB does not notice Ctrl+C while it streams rows, and a waiting thread does.
            with ThreadPoolExecutor(1) as pool:
                cancel = threading.Event()
                try:
                    return pool.submit(self.answer, request, snapshots, cancel).result()
                finally:
                    cancel.set()
        with (
            self.supervisor.admitting(cancel) as run,
            snapshots.latest() as snapshot,
            run.using(snapshot.db),
        ):
            query = request.parse(self.settings)
            bindings = request.bound_terms(query)
            if request.engine == "reference":
                return self._by_reference(request, query, snapshot.db, run)
            source = snapshot.source(
                infer=request.infer,
                plain=self.settings.plain,
                at=request.at,
                clause=request.dataset or query.dataset,
                written=request.literals == "written",
            )
            plan_prefixes = request.context.prefixes if request.plan else None
            select = _at_most_one(query.select) if query.form == "ASK" else query.select
            solutions = self.solve(select, source, run, bindings, plan_prefixes)
            if solutions.plan:
                return _written_plan(solutions.plan, request.media_type)
            return self._result(request, query, solutions, source)

    def solve(
        self,
        select: Select,
        source: Source,
        run: Run,
        bindings: Mapping[Variable, Term] | None = None,
        plan_prefixes: Mapping[str, str] | None = None,
    ) -> Solutions:
        """Given `plan_prefixes`, it records a plan, whose steps are written with those."""

        def call(service: Service) -> Pattern:
            return self.workers.run(
                federation.call_service, service, self.settings, cancel=run.stopped
            )

        return compile_select(
            federation.with_services_called(select, self.settings, call),
            source,
            bindings=bindings,
            options=Options.within(self.settings.worker_memory, run.stopped),
            plan=plan_prefixes is not None,
            prefixes=plan_prefixes or {},
        )

    def _result(
        self, request: QueryRequest, query: Query, solutions: Solutions, source: Source
    ) -> Answer:
        writer = request.writer(self.settings, self.scratch)
        match query.form:
            case "SELECT":
                rows = chain.from_iterable(solutions.batches())
                return writer.solutions([each[1:] for each in solutions.variables], rows)
            case "ASK":
                return writer.boolean(any(list(solutions.batches())))
            case "CONSTRUCT":
                triples = _constructed(query, solutions)
            case "DESCRIBE":
                triples = description(query, solutions, source)
        return writer.triples(source.db.stream(f"SELECT s, p, o FROM ({triples}) ORDER BY ALL"))

    def _by_reference(self, request: QueryRequest, query: Query, db: Database, run: Run) -> Answer:
        reference.check(request, query)
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            reference.copy_dataset(db, request, query, self.settings.plain, Path(folder))
            arguments = request, self.settings, Path(folder)
            return self.workers.run(reference.answer, *arguments, cancel=run.stopped)


def _at_most_one(select: Select) -> Select:
    return replace(select, order=(), limit=0 if select.limit == 0 else 1)


def _constructed(query: Query, solutions: Solutions) -> str:
    patterns = [(each.s, each.p, each.o, None) for each in query.template]
    templates = Templates(solutions.variables)
    return templates.quads(patterns, f"({templates.numbered(solutions.sql)})")


def _written_plan(plan: Plan, media_type: str | None) -> Answer:
    if media_type == "text/plain":
        return Answer(media_type, plan.text().encode())
    return Answer("application/json", json.dumps(plan.json()).encode())
