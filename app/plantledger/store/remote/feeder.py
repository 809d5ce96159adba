"""Keeps the remote index in step with the ledger.

The ledger commits first. Then the difference goes over in batches, each safe to repeat, and last
the remote records the commit, so whatever breaks off is done again from the commit before.
"""

import logging
import threading
from collections.abc import Callable
from typing import Literal

from plantledger.errors import PlantledgerError
from plantledger.ledger import DEFAULT_GRAPH, Database, Ledger, Meta, catalog
from plantledger.relational import ASSERTED, MODEL, TERMS
from plantledger.relational.dictionary import quad_texts
from plantledger.relational.expressions import is_blank, is_literal
from plantledger.settings import Settings
from plantledger.store.remote import content
from plantledger.store.remote.backend import RemoteBackend
from plantledger.store.remote.content import ASSERTED_GRAPH
from plantledger.store.remote.endpoint import Endpoint, RemoteIndexError
from plantledger.store.remote.layout import BLANK, Layout, iri_of
from plantledger.store.remote.state import RemoteState
from plantledger.store.version import ReplicationStatus, Version

_WATCH_SECONDS = 3
# Stores compile an update, and some run out of room on a long one.
_IN_AN_UPDATE = 250
_TRIPLE = "concat_ws(' ', s, p, o, '.')"
_PAIR = "concat_ws(' ', '(', s, p, ')')"
_MODEL_GRAPH = ASSERTED_GRAPH - 1
_OWN = {DEFAULT_GRAPH: "closure", ASSERTED_GRAPH: "asserted", _MODEL_GRAPH: "model"}
_log = logging.getLogger("plantledger.index")


class Feeder:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self.status = ReplicationStatus()
        self._ledger = ledger
        self._endpoint = Endpoint.of(settings)
        self._layout = Layout(settings.index_name)
        self._batch = settings.index_batch
        self._backend = RemoteBackend(self._endpoint, self._layout, settings)
        self._feeding = threading.Lock()
        self._closed = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="remote-index", daemon=True)
        self._watcher.start()

    def close(self) -> None:
        self._closed.set()
        self._watcher.join()

    def latest(self, known: Version) -> RemoteBackend:
        """Never an answer from before an acknowledged write: catch up first, or fail."""
        if self.status.holds != known:
            self._catch_up()
        return self._backend

    def after_commit(self) -> list[str]:
        try:
            self._catch_up()
        except PlantledgerError as error:
            return [f"the commit is safe in the ledger, and has yet to be indexed: {error}"]
        return []

    def rebuild(self) -> None:
        """Start from nothing, whichever ledger fed an index of this name."""
        self._catch_up(afresh=True)

    def _watch(self) -> None:
        """Catches up after an outage, and notices a remote that has lost its data."""
        while not self._closed.wait(_WATCH_SECONDS):
            was_well = not self.status.error
            try:
                self._catch_up()
            except PlantledgerError as error:
                if was_well and not self._closed.is_set():
                    _log.warning("%s", error)

    def _catch_up(self, afresh: bool = False) -> None:
        with self._feeding:
            try:
                state = RemoteState(self._endpoint, self._layout)
                with self._ledger.snapshot() as db:
                    self._claim(state, db.meta(Meta.IDENTITY) or "", afresh)
                    self._feed(db, state, None if afresh else state.holds)
            except PlantledgerError as error:
                self.status = ReplicationStatus(self.status.holds, str(error))
                raise
            self.status = ReplicationStatus(state.holds)

    def _claim(self, state: RemoteState, identity: str, by_force: bool) -> None:
        if state["ledger"] - {identity} and not by_force:
            raise RemoteIndexError(
                f"another store feeds the remote index {self._layout.name!r}",
                hint="set PLANTLEDGER_INDEX_NAME, or take it over with `reindex`",
            )
        state.set("ledger", [identity])

    def _feed(self, db: Database, state: RemoteState, start: Version | None) -> None:
        end = Version.of(db)
        if start == end:
            return
        if start and start.is_in(db):
            self.status = ReplicationStatus(start)
            # Graphs are listed before they are written, so that a rebuild finds them all.
            state.set(
                "graph", state["graph"] | _graphs(db, ASSERTED.touched(start.commit, end.commit))
            )
            removed, new = content.difference(db, start.commit, end.commit)
            if removed:
                self._remove(db, removed)
            axioms = MODEL.touched(start.commit, end.commit)
            self._send(db, _in_model(axioms, "ANTI"), self._endpoint.remove, _IN_AN_UPDATE)
            added = f"(FROM {new} UNION ALL FROM {_in_model(axioms, 'SEMI')})"
        else:
            self.status = ReplicationStatus()
            self._clear(state)
            state.set("graph", _graphs(db, ASSERTED))
            added = f"(FROM {content.at(end.commit)} UNION ALL FROM {_in_model(MODEL, 'SEMI')})"
        most = self._batch if self._endpoint.graphs_url else _IN_AN_UPDATE
        self._send(db, added, self._endpoint.add, most)
        state.set("prefix", [f"{name}: {iri}" for name, iri in catalog.prefixes(db).items()])
        state.set("holds", [str(end)])

    def _clear(self, state: RemoteState) -> None:
        state.set("holds", [])
        own = map(self._layout.own, _OWN.values())
        for graph in (*own, *map(self._layout.named, state["graph"])):
            for _ in self._endpoint.clearing(graph, self._batch):
                self._check_open()

    def _remove(self, db: Database, quads: object) -> None:
        """Virtuoso refuses or misses some typed literals in DELETE DATA, so none is named."""
        endpoint, is_typed = self._endpoint, f"{is_literal('o')} AND ends_with(o, '>')"
        others, pairs = f"if({is_typed}, NULL, {_TRIPLE})", f"if({is_typed}, {_PAIR}, NULL)"
        self._send(db, quads, endpoint.remove, _IN_AN_UPDATE, others)
        self._send(db, quads, endpoint.remove_literals, _IN_AN_UPDATE, pairs)

    def _send(
        self,
        db: Database,
        quads: object,
        send: Callable[[str, str], None],
        most: int,
        line: str = _TRIPLE,
    ) -> None:
        """`line` is SQL for what to send of each quad, or NULL."""
        lines = f"SELECT g, graph, {line} AS line FROM {quad_texts(quads, _without_blanks)}"
        numbered = "SELECT *, row_number() OVER (PARTITION BY g) - 1 AS n"
        batches = f"""
            SELECT g, any_value(graph), string_agg(line, '\n')
            FROM ({numbered} FROM ({lines}) WHERE line IS NOT NULL)
            GROUP BY g, n // {min(most, self._batch)}
        """
        for g, graph, triples in db.stream(batches, at_once=1):
            self._check_open()
            send(self._layout.named(iri_of(graph)) if graph else self._layout.own(_OWN[g]), triples)

    def _check_open(self) -> None:
        if self._closed.is_set():
            raise RemoteIndexError("the store was closed before the remote index caught up")


def _graphs(db: Database, quads: object) -> set[str]:
    return set(
        map(iri_of, db.column(f"SELECT text FROM {TERMS} WHERE id IN (SELECT g FROM {quads})"))
    )


def _in_model(axioms: object, join: Literal["SEMI", "ANTI"]) -> str:
    """As quads, those of the axioms that the model has, or lacks."""
    return (
        f"(SELECT {_MODEL_GRAPH} AS g, s, p, o FROM {axioms} a {join} JOIN {MODEL} USING (s, p, o))"
    )


def _without_blanks(text: str) -> str:
    return f"if({is_blank(text)}, '<{BLANK}' || {text}[3:] || '>', {text})"
