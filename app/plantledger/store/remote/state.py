"""What the remote store records about its index, as plain strings in a graph of their own."""

from collections import defaultdict
from collections.abc import Collection
from itertools import islice
from typing import Literal, TypeAlias

from plantledger.rdf import terms
from plantledger.rdf.terms import PL
from plantledger.store.remote.endpoint import Endpoint
from plantledger.store.remote.layout import Layout
from plantledger.store.version import Version

Key: TypeAlias = Literal["ledger", "holds", "graph", "prefix"]

_AT_ONCE = 200


class RemoteState:
    """The record as it was when this was made, and as this has changed it since."""

    def __init__(self, endpoint: Endpoint, layout: Layout) -> None:
        self._endpoint = endpoint
        self._graph = layout.own("state")
        self._values: dict[str, set[str]] = defaultdict(set)
        for row in endpoint.rows("SELECT ?key ?value { ?index ?key ?value }", self._graph):
            self._values[row["key"].removeprefix(PL.iri)].add(row["value"])

    def __getitem__(self, key: Key) -> frozenset[str]:
        return frozenset(self._values[key])

    @property
    def holds(self) -> Version | None:
        """After a crash in the midst of `set` there are two, and the older is safe."""
        return min(map(Version.parse, self["holds"]), key=lambda each: each.commit, default=None)

    @property
    def prefixes(self) -> dict[str, str]:
        return dict(text.split(": ", 1) for text in sorted(self["prefix"]))

    def set(self, key: Key, values: Collection[str]) -> None:
        """Adds before it removes, since not every store makes two operations one."""
        old, new = self[key], frozenset(values)
        for change, texts in ((self._endpoint.add, new - old), (self._endpoint.remove, old - new)):
            lines = (f"<{self._graph}> {PL[key]} {terms.literal(text)} .\n" for text in texts)
            while batch := "".join(islice(lines, _AT_ONCE)):
                change(self._graph, batch)
        self._values[key] = {*new}
