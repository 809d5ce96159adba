"""Validates against the shipped shapes and the users' own, on a commit or on request."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from plantledger.errors import ShapeError
from plantledger.findings import Audited, FindingsChange, Report
from plantledger.ledger import Database, Meta, catalog, skipped
from plantledger.notes import Note, summed
from plantledger.rdf.terms import Term, Triple
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, MODEL, Graph
from plantledger.settings import Engine, Settings
from plantledger.sparql.execution import Supervisor
from plantledger.validator.incremental import findings_table
from plantledger.validator.incremental.saved_ids import SavedIds
from plantledger.validator.reporting import read_report
from plantledger.validator.runs import Run
from plantledger.validator.shapes.discovery import StoredShapes, may_have_changed
from plantledger.validator.shapes.graph import ShapesGraph, digest
from plantledger.validator.shapes.parser import read_shapes
from plantledger.validator.sql.fallback import Fallback
from plantledger.validator.sql.stated import StatedView
from plantledger.validator.sql.targets import focus_nodes
from plantledger.validator.sql.views import AssertedView, DataView, InferredView
from plantledger.validator.suites import USERS, Suite, shipped_suites
from plantledger.workers import Workers

Audit: TypeAlias = Callable[[Database, int | None], Sequence[Audited]]
"""Checks that are not written as shapes. Given a commit, it checks what the commit can have
affected; given None, everything."""

EXAMPLES = 5
"""How many findings of each rule a commit reports."""
# A commit that touches more than this share of the data is quicker to validate whole.
_LARGE_SHARE = 0.25
_LARGE_COMMIT = 1000


class Validator:
    """It caches only parsed shapes, so threads can share it, and a rollback leaves it right."""

    def __init__(
        self,
        shape_files: Sequence[Path],
        settings: Settings,
        workers: Workers,
        audit: Audit | None = None,
        supervisor: Supervisor | None = None,
    ) -> None:
        self._audit: Audit = audit if audit and not settings.plain else lambda db, commit: ()
        self._shape_files = tuple(shape_files)
        self._settings = settings
        self._fallback = Fallback(supervisor or Supervisor(settings), workers, settings)
        self._last_read: tuple[str, Suite] | None = None

    def rebuild(self, db: Database, commit: int, examples: int | None = EXAMPLES) -> FindingsChange:
        """Validate everything, and store the findings."""
        findings_table.create_tables(db)
        ids = SavedIds(db, afresh=True)
        users, reshaped = self._watch(db)
        run = Run(db, self._fallback)
        if db.rows(f"FROM {ASSERTED} LIMIT 1"):  # A new store need not even read the shapes.
            for suite, view in self._suites(db, users, commit, ids):
                view.save(afresh=True)
                run.everything(suite, view)
        run.adopt(self._audit(db, None))
        change = findings_table.replace(
            self._labelled(db), ["true"], run.findings, run.rules, examples
        )
        return replace(change, notes=tuple(users.notes()) if reshaped else ())

    def update(self, db: Database, commit: int, examples: int | None = EXAMPLES) -> FindingsChange:
        """Bring the stored findings up to date with a commit, from those of the one before."""
        [(touched, size, remodelled)] = db.rows(f"""
            SELECT (SELECT count(*) FROM {ASSERTED.touched(commit - 1, commit)}),
                   (SELECT count(*) FROM {ASSERTED}),
                   (SELECT count(*) FROM {MODEL.touched(commit - 1, commit)})
        """)
        if remodelled or touched >= size or touched > max(_LARGE_COMMIT, _LARGE_SHARE * size):
            return self.rebuild(db, commit, examples)
        ids = SavedIds(db)
        may_differ = may_have_changed(db, commit, ids)
        users, reshaped = self._watch(db) if may_differ else (self._users(db), False)
        run = Run(db, self._fallback)
        for suite, view in self._suites(db, users, commit, ids):
            view.save(afresh=False)
            if suite.number == USERS and reshaped:
                run.everything(suite, view)
            else:
                run.changes(suite, view)
        run.adopt(self._audit(db, commit))
        scopes = [*run.scopes, f"suite = {USERS}"] if reshaped else run.scopes
        change = findings_table.replace(
            self._labelled(db), scopes, run.findings, run.rules, examples
        )
        return replace(change, notes=tuple(users.notes()) if reshaped else ())

    def report(
        self, db: Database, focus: Term | None = None, *, examples: int | None = None
    ) -> Report:
        """The stored findings, or those about one node. `examples` limits those of each rule."""
        report = findings_table.report(self._labelled(db), focus, examples)
        return report if focus else replace(report, notes=self._notes(db, self._users(db), True))

    def check(
        self,
        db: Database,
        *,
        shapes: Sequence[Triple] = (),
        infer: bool = True,
        engine: Engine = "sql",
        examples: int | None = None,
    ) -> Report:
        """Validate everything afresh, also against `shapes`.

        Where `shapes` and a stored shape have the same property, only the values in `shapes` count.
        """
        given = {triple[:2] for triple in shapes}
        stored = (triple for triple in StoredShapes(db).read() if triple[:2] not in given)
        users = self._read(db, [*stored, *shapes])
        run = Run(db, self._fallback)
        for suite, view in self._suites(db, users, infer=infer):
            (run.everything if engine == "sql" else run.by_reference)(suite, view)
        run.adopt(self._audit(db, None))
        notes = self._notes(db, users, infer)
        if shapes and not users.shapes:
            notes += ("The shapes given hold no SHACL shape.",)
        report = read_report(self._labelled(db, infer), run.findings, run.rules, examples)
        return replace(report, notes=notes)

    def _labelled(self, db: Database, infer: bool = True) -> Graph:
        """The graph that a report takes its labels from."""
        return Graph(db, CLOSURE if self._view_kind(infer).inferred else GIVEN)

    def _suites(
        self,
        db: Database,
        users: Suite,
        commit: int = 0,
        ids: SavedIds | None = None,
        *,
        infer: bool = True,
    ) -> Iterator[tuple[Suite, DataView]]:
        """Each suite that has targets, with its data graph."""
        kinds: list[type[DataView]] = [StatedView, self._view_kind(True), self._view_kind(infer)]
        for suite in (*shipped_suites(self._shape_files), users):
            if suite.targeted:
                yield suite, suite.view(db, kinds[suite.number], commit, ids)

    def _view_kind(self, infer: bool) -> type[DataView]:
        return InferredView if infer and not self._settings.plain else AssertedView

    def _users(self, db: Database) -> Suite:
        """The stored shapes, which are read again only if their saved digest has changed."""
        if (last := self._last_read) and last[0] == db.meta(Meta.USER_SHAPES):
            return last[1]
        return self._remember(db, StoredShapes(db).read())[1]

    def _watch(self, db: Database) -> tuple[Suite, bool]:
        """The stored shapes, and whether they changed. Saves what detects the next change."""
        before = db.meta(Meta.USER_SHAPES)
        stored = StoredShapes(db)
        known, suite = self._remember(db, stored.read())
        stored.watch()
        skipped.retain(db, "shape", suite.graph.skipped.values())
        db.set_meta(Meta.USER_SHAPES, known)
        return suite, known != before

    def _remember(self, db: Database, triples: Sequence[Triple]) -> tuple[str, Suite]:
        known = str(digest(triples, db.meta(Meta.EPOCH)))  # A new epoch may skip other shapes.
        if not (last := self._last_read) or last[0] != known:
            last = self._last_read = known, self._read(db, triples)
        return last

    def _read(self, db: Database, triples: Sequence[Triple]) -> Suite:
        graph = ShapesGraph(triples, catalog.known_prefixes(db))
        try:
            shapes = read_shapes(graph, self._settings.max_depth, skipped.keys(db))
            return Suite(USERS, graph, shapes)
        except RecursionError:
            raise ShapeError("the shapes or their paths are nested too deeply") from None

    def _notes(self, db: Database, users: Suite, infer: bool) -> tuple[str, ...]:
        notes = [*users.notes(), *users.untargeted()]
        if roots := users.plan.roots:
            view = users.view(db, self._view_kind(infer))
            targets = focus_nodes(users.plan, view, roots)
            matched = set(db.column(f"SELECT DISTINCT unit FROM ({targets})"))
            idle = (shape for root in roots if root.start not in matched for shape in root.shapes)
            notes += (
                Note(f"The shape {users.graph.name(shape.node)} matched no node.", "no node")
                for shape in idle
            )
        return summed(notes)
