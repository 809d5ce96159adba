"""One commit in the making: what an edit may do to it, and what it may ask."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from plantledger.index.indexes import Indexes, Staging
from plantledger.index.view import View
from plantledger.ledger import DEFAULT_GRAPH, QUADS, Database
from plantledger.rdf.terms import Term
from plantledger.store import prefixes
from plantledger.store.write import vocabularies
from plantledger.store.write.derivation import Derivation

Progress: TypeAlias = Callable[[str, float | None], None]


class Transaction:
    def __init__(self, db: Database, commit: int, derivation: Derivation, indexes: Indexes) -> None:
        self.db = db
        self.commit = commit
        self.notes: list[str] = []
        self.declarations = 0  # New prefixes and vocabularies: a change, though no quad changes.
        self.staging = Staging(indexes, db, commit)
        self._derivation = derivation
        self._indexes = indexes
        self._edited = False
        self._inferred = True

    def graph_id(self, graph: Term | None) -> int:
        return self.db.intern([graph])[graph] if graph else DEFAULT_GRAPH

    def add(self, quads: str) -> int:
        return self._changing(QUADS.add(self.db, quads, self.commit))

    def remove(self, quads: str) -> int:
        return self._changing(QUADS.remove(self.db, quads, self.commit))

    def replace(self, graphs: str, quads: str) -> None:
        """Leave only `quads` in the graphs that meet a condition; what stays keeps its commit."""
        self.remove(f"(FROM quads ANTI JOIN {quads} USING (g, s, p, o) WHERE {graphs})")
        self.add(quads)

    def declare(self, declared: Mapping[str, str]) -> None:
        self.notes += prefixes.clashes(self.db, declared)
        self.declarations += self._changing(prefixes.declare(self.db, declared, self.commit))

    def switch_on(self, names: Iterable[str]) -> None:
        self.declarations += self._changing(vocabularies.request(self.db, names, self.commit))

    def infer(self) -> None:
        if not self._inferred:
            switched_on = self._derivation.infer(self.db, self.commit)
            self.notes += [f"switched on: {each.title} ({each.name})" for each in switched_on]
            self._inferred = True

    def view(self, infer: bool) -> View:
        """An index with every edit so far, and with `infer`, what follows from them."""
        if not self._edited:
            return self._indexes.view(infer)
        if infer:
            self.infer()
        return self.staging.view(infer)

    def select(self, text: str, infer: bool) -> list[dict[str, Term]]:
        return self.view(infer).select(prefixes.context_of(self.db), text, infer)

    def _changing(self, count: int) -> int:
        if count:
            self._edited, self._inferred = True, False
            self.staging.outdate()
        return count
