"""An open write transaction, as the edits see it: load, update and revert."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeAlias

from plantledger.ledger import DEFAULT_GRAPH, QUADS, Database
from plantledger.rdf.terms import Term
from plantledger.relational import ASSERTED
from plantledger.relational.claims import stated
from plantledger.store import prefixes
from plantledger.store.write import vocabularies
from plantledger.store.write.claims import Claims
from plantledger.store.write.derivation import Derivation
from plantledger.store.write.reconciliation import Reconciliation
from plantledger.store.write.summary import Resemblance

Progress: TypeAlias = Callable[[str, float | None], None]


class Transaction:
    """An argument named `quads` is a table or bracketed query with `g`, `s`, `p` and `o`."""

    def __init__(self, db: Database, commit: int, derivation: Derivation) -> None:
        self.db = db
        self.commit = commit
        self.notes: list[str] = []
        self.declarations = 0  # New prefixes and vocabularies: a change, though no quad changes.
        self.claims = Claims(db, commit)
        self.resembles: tuple[Resemblance, ...] = ()
        self._derivation = derivation
        self._closure_is_current = True

    def graph_id(self, graph: Term | None) -> int:
        return self.db.intern([graph])[graph] if graph else DEFAULT_GRAPH

    def add(self, quads: object) -> int:
        self.claims.note_stated(quads)
        return self._note_changes(QUADS.add(self.db, quads, self.commit))

    def remove(self, quads: object) -> int:
        return self._note_changes(QUADS.remove(self.db, quads, self.commit))

    def replace(self, graphs: str, quads: object) -> None:
        """Make `quads` the content of the graphs that meet an SQL condition on `g`."""
        self.make_way(graphs, quads)
        self.add(quads)

    def make_way(self, graphs: str, quads: object) -> None:
        """Empty those graphs, but leave `quads` alone, so that their history shows no change."""
        self.claims.retract(f"(FROM {stated()} WHERE {graphs})")
        self.remove(f"(FROM {ASSERTED} ANTI JOIN {quads} USING (g, s, p, o) WHERE {graphs})")

    def reconcile(self) -> None:
        """After the edit: bring the claims and the asserted quads into line with each other."""
        reconciliation = Reconciliation(self.claims)
        self._note_changes(reconciliation.run())
        self.notes += reconciliation.notes

    def declare(self, declared: Mapping[str, str]) -> None:
        self.notes += prefixes.clashes(self.db, declared)
        self.declarations += self._note_changes(prefixes.declare(self.db, declared, self.commit))

    def switch_on(self, names: Iterable[str]) -> None:
        self.declarations += self._note_changes(vocabularies.request(self.db, names, self.commit))

    def infer(self) -> None:
        if not self._closure_is_current:
            switched_on = self._derivation.infer(self.db, self.commit)
            self.notes += [f"switched on: {each.title} ({each.name})" for each in switched_on]
            self._closure_is_current = True

    def _note_changes(self, count: int) -> int:
        if count:
            self._closure_is_current = False
        return count
