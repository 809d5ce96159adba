"""Reads a remote index that a service elsewhere feeds. It only ever sends queries."""

import logging
import threading
from collections.abc import Mapping, Sequence

from plantledger.errors import PlantledgerError
from plantledger.settings import Settings
from plantledger.store.remote.backend import RemoteBackend
from plantledger.store.remote.endpoint import Endpoint, RemoteIndexError
from plantledger.store.remote.layout import Layout
from plantledger.store.remote.state import RemoteState
from plantledger.store.version import ReplicationStatus

_WATCH_SECONDS = 1
_log = logging.getLogger("plantledger.index")


class Follower:
    """`status`, `prefixes` and `graphs` are what the remote recorded a moment ago."""

    def __init__(self, settings: Settings) -> None:
        self.status = ReplicationStatus()
        self.prefixes: Mapping[str, str] = {}
        self.graphs: Sequence[str] = ()
        self._endpoint = Endpoint.of(settings)
        self._layout = Layout(settings.index_name)
        self._settings = settings
        self._closed = threading.Event()
        self._look()
        threading.Thread(target=self._watch, name="remote-index", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def latest(self, given: tuple[str, ...] = Layout.given) -> RemoteBackend:
        """Raises if the index is incomplete, since it would then give wrong answers."""
        if self.status.error and (error := self._look()):
            raise error
        return RemoteBackend(self._endpoint, Layout(self._layout.name, given), self._settings)

    def _watch(self) -> None:
        while not self._closed.wait(_WATCH_SECONDS):
            self._look()

    def _look(self) -> PlantledgerError | None:
        try:
            state = RemoteState(self._endpoint, self._layout)
            if not state.holds:
                raise RemoteIndexError(
                    f"the remote index {self._layout.name!r} is empty, or is still being filled",
                    hint="the service that holds the store feeds it, under PLANTLEDGER_INDEX_NAME",
                )
        except PlantledgerError as error:
            if not self.status.error:
                _log.warning("%s", error)
            self.status = ReplicationStatus(self.status.holds, str(error))
            return error
        self.prefixes, self.graphs = state.prefixes, sorted(state["graph"])
        self.status = ReplicationStatus(state.holds)
        return None
