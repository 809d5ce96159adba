"""A store, for Python programs."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace as copy_with
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal, Self, TypeAlias, Unpack, cast, overload

import rdflib
from rdflib.query import Result
from rdflib.term import BNode, Identifier, Node, URIRef

from plantledger import readers
from plantledger.api.graphs import Data, as_graph, as_sources
from plantledger.api.queries import Bindings, QueryKeywords, binding_texts
from plantledger.api.results import Changes, CommitSummary, Proof, RefusedError, Report
from plantledger.errors import InputError
from plantledger.plant import lifecycle
from plantledger.plant.lifecycle import State, Timeline
from plantledger.rdf import terms
from plantledger.readers import Correction, ReadOptions
from plantledger.relational.provenance import SourceHistory
from plantledger.settings import Engine, Settings
from plantledger.sparql.compiler.plan import Plan, Step
from plantledger.sparql.execution import LiteralMode
from plantledger.sparql.results import TERM_TABLE, Answer
from plantledger.sparql.syntax import query_form
from plantledger.store import (
    Adoption,
    Commit,
    CommitOptions,
    Loading,
    Preference,
    names,
    open_proxy,
)
from plantledger.store.write import summary

PathLike: TypeAlias = str | os.PathLike[str]
Syntax: TypeAlias = Literal["nq", "nt", "turtle", "trig", "xml", "jsonld"]


class Store:
    """An open store, from `plantledger.open`. Threads may share it. Each write is one commit."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._closing = ExitStack()
        self._store = self._closing.enter_context(open_proxy(settings))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closing.close()

    @property
    def head(self) -> int:
        """The number of the last commit."""
        return self._store.head()

    @property
    def prefixes(self) -> Mapping[str, str]:
        """The prefixes that every query knows."""
        return dict(self._store.prefixes())

    def load(
        self,
        *data: Data,
        graph: str | None = None,
        replace: bool = False,
        source: str | None = None,
        adopt: int | None = None,
        strict: bool = False,
        dry_run: bool = False,
        base: str | None = None,
        message: str = "",
        options: ReadOptions | None = None,
        progress: Callable[[str, float | None], None] | None = None,
    ) -> CommitSummary:
        """Load files, folders and rdflib graphs. `progress` gets each stage and the share done.

        With `source` they are its next revision, and the load in commit `adopt` is the one before.
        """
        options = options or ReadOptions()
        options = copy_with(options, base=base or options.base or self._settings.base)
        with as_sources(data) as sources:
            loading = Loading(
                sources,
                options,
                names.iri(graph) if graph else None,
                replace,
                source,
                None if adopt is None else Adoption(adopt),
            )
            return self._commit(
                lambda commit_options: self._store.load(loading, commit_options, progress=progress),
                message,
                strict,
                dry_run,
            )

    def sources(self) -> list[SourceHistory]:
        """Each source with its revisions."""
        return self._store.sources()

    def adopt(
        self, commit: int, source: str, *, files: Sequence[str] = (), message: str = ""
    ) -> CommitSummary:
        """Make an earlier load, or some of its files, a source's revision."""
        adoption = Adoption(commit, tuple(files))
        return self._commit(partial(self._store.adopt, source, adoption), message, strict=False)

    def correct(
        self,
        thing: Node | str | None = None,
        property: Node | str | None = None,
        value: Node | str | float | None = None,
        *,
        file: PathLike | None = None,
        message: str = "",
        strict: bool = False,
        dry_run: bool = False,
        options: ReadOptions | None = None,
    ) -> CommitSummary:
        """Set a value, `class` or `parent`, or those in a sheet. `message` is the reason."""
        options = options or ReadOptions()
        options = copy_with(options, base=options.base or self._settings.base)
        correct = partial(self._store.correct, reading=options)
        if file is not None and thing is None:
            with as_sources([file]) as [sheet]:
                return self._commit(partial(correct, sheet), message, strict, dry_run)
        if file is not None or thing is None or property is None or value is None:
            raise InputError("give either a thing, a property and a value, or a file")
        typed = Correction(_name(thing), _name(property), _name(value))
        return self._commit(partial(correct, [typed]), message, strict, dry_run)

    def settle(
        self,
        thing: Node | str | None = None,
        property: Node | str | None = None,
        *,
        source: str,
        message: str = "",
        strict: bool = False,
        dry_run: bool = False,
    ) -> CommitSummary:
        """Settle for a source or a file all its disagreements, or those about a thing."""
        narrowing = (None if each is None else _name(each) for each in (thing, property))
        return self._commit(
            partial(self._store.settle, Preference(source, *narrowing)), message, strict, dry_run
        )

    def merge(
        self,
        thing: Node | str,
        into: Node | str,
        *,
        message: str = "",
        strict: bool = False,
        dry_run: bool = False,
    ) -> CommitSummary:
        """Make two names one thing, called `into`. With a new name it is a rename."""
        return self._commit(
            partial(self._store.merge, _name(thing), _name(into)), message, strict, dry_run
        )

    def update(
        self,
        text: str,
        *,
        strict: bool = False,
        infer: bool = True,
        message: str = "",
        dry_run: bool = False,
    ) -> CommitSummary:
        base = self._settings.base
        return self._commit(
            lambda commit_options: self._store.update(text, commit_options, infer=infer, base=base),
            message,
            strict,
            dry_run,
        )

    def revert(
        self, commit: int, *, strict: bool = False, message: str = "", dry_run: bool = False
    ) -> CommitSummary:
        return self._commit(
            lambda commit_options: self._store.revert(commit, commit_options),
            message,
            strict,
            dry_run,
        )

    @overload
    def query(
        self, text: str, *, plan: Literal[True], **options: Unpack[QueryKeywords]
    ) -> Plan: ...
    @overload
    def query(
        self, text: str, *, plan: Literal[False] = False, **options: Unpack[QueryKeywords]
    ) -> Result: ...
    def query(
        self,
        text: str,
        *,
        infer: bool = True,
        at: int | None = None,
        bindings: Bindings | None = None,
        initBindings: Bindings | None = None,  # noqa: N803 (rdflib's name)
        literals: LiteralMode = "canonical",
        engine: Engine = "sql",
        plan: bool = False,
    ) -> Result | Plan:
        """Answers as `rdflib.Graph.query` does: rows, a truth value or a graph.

        With `plan`, it runs the query and answers with the steps that it took.
        """
        answer = self._store.query(
            text,
            base=self._settings.base,
            media_type=None if plan else TERM_TABLE,
            infer=infer,
            at=at,
            bindings=binding_texts(text, bindings or {}, initBindings or {}),
            literals=literals,
            engine=engine,
            plan=plan,
        )
        if plan:
            return Plan([Step(**step) for step in json.loads(answer.read())["steps"]])
        result = Result(query_form(text) or "SELECT")
        if result.type == "ASK":
            result.askAnswer = answer.boolean()
        elif result.type == "SELECT":
            variables, rows = answer.table()
            result.vars = [rdflib.Variable(name) for name in variables]
            result.bindings = [_bindings(row) for row in rows]
        else:
            result.graph = as_graph(answer.triples())
        return result

    def validate(
        self, *, shapes: Sequence[Data] | Data = (), infer: bool = True, engine: Engine = "sql"
    ) -> Report:
        """Check the store, and also against `shapes` if given."""
        given = read_shapes(shapes, self._settings)
        return Report(self._store.validate(given, infer=infer, engine=engine))

    def explain(self, s: Node | str, p: Node | str, o: Node | str) -> Proof | None:
        """Why a triple holds, or None if it does not. A plain string is a term as in Turtle."""
        s, p, o = (
            terms.from_rdflib(term) if isinstance(term, Node) else self._store.term(term)
            for term in (s, p, o)
        )
        proof = self._store.explain((s, p, o))
        return Proof(proof) if proof else None

    def state(self, thing: Node | str, on: date | str | None = None) -> State[Node]:
        """What held for a thing on a day or at a moment; with neither, at present."""
        when = on.isoformat() if isinstance(on, date) else on
        return cast(State[Node], self._ask(partial(lifecycle.state, on=when), thing))

    def timeline(self, thing: Node | str) -> Timeline[Node]:
        """A thing's installations, temporal parts and events, in the order of time."""
        return cast(Timeline[Node], self._ask(lifecycle.timeline, thing))

    def export(
        self,
        path: PathLike,
        *,
        format: Syntax = "nq",
        graph: str | None = None,
        inferred: bool = False,
    ) -> None:
        """Write the asserted data to a file, every term as it was loaded."""
        name = names.iri(graph) if graph else None
        _save(self._store.export(format, name, inferred=inferred), path)

    def graph(self, name: str | None = None, *, inferred: bool = False) -> rdflib.Graph:
        """The asserted triples of one graph, or of all, in memory."""
        answer = self._store.export("nt", names.iri(name) if name else None, inferred=inferred)
        return as_graph(answer.triples())

    def log(self, limit: int | None = None) -> list[Commit]:
        """The commits, newest first."""
        return self._store.log(limit)

    def changes(self, start: int, end: int) -> Changes:
        """The things added, dropped and renamed between two commits, and each changed value."""
        return Changes(self._store.changes(start, end))

    def diff(self, start: int, end: int) -> str:
        """The RDF Patch that leads from one commit to another."""
        return self._store.diff(start, end).read().decode()

    def backup(self, path: PathLike) -> None:
        self._store.backup(Path(path).absolute())

    def restore(self, path: PathLike) -> Path | None:
        """Make the store what a backup holds. Returns where its former content was saved."""
        return self._store.restore(Path(path).absolute())

    def reindex(self) -> None:
        self._store.reindex()

    def _ask(self, question: Callable[..., object], thing: Node | str) -> object:
        term = self._store.resolve(_name(thing))
        answer = self._store.read(partial(question, thing=term))
        return lifecycle.map_terms(answer, terms.to_rdflib)

    def _commit(
        self,
        write: Callable[[CommitOptions], summary.CommitSummary],
        message: str,
        strict: bool,
        dry_run: bool = False,
    ) -> CommitSummary:
        options = copy_with(CommitOptions.under(self._settings, message, strict), dry_run=dry_run)
        try:
            return CommitSummary._of(write(options))
        except summary.RefusedError as refusal:
            raise RefusedError(refusal.message, CommitSummary._of(refusal.summary)) from None


def read_shapes(shapes: Sequence[Data] | Data, settings: Settings) -> list[terms.Triple]:
    several = [shapes] if isinstance(shapes, str | os.PathLike | rdflib.Graph) else shapes
    with as_sources(several) as sources:
        return readers.triples(sources, ReadOptions(), settings) if sources else []


def _name(thing: Node | str | float) -> str:
    return terms.from_rdflib(thing) if isinstance(thing, URIRef | BNode) else str(thing)


def _bindings(row: Mapping[str, terms.Term]) -> dict[rdflib.Variable, Identifier]:
    return {rdflib.Variable(name): terms.to_rdflib(term) for name, term in row.items()}


def _save(answer: Answer, path: PathLike) -> None:
    with Path(path).open("wb") as file:
        file.writelines(answer.chunks())
