"""The edit that adds files to a store."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from plantledger import readers
from plantledger.ledger import DEFAULT_GRAPH
from plantledger.rdf.terms import Term
from plantledger.readers import ReadOptions, Source
from plantledger.settings import Settings
from plantledger.store.write.transaction import Progress, Transaction


@dataclass(frozen=True)
class Loading:
    """Triples that name no graph go to `graph`. With `replace`, each graph is emptied first."""

    sources: Sequence[Source]
    options: ReadOptions = field(default_factory=ReadOptions)
    graph: Term | None = None
    replace: bool = False

    def apply(self, tx: Transaction, settings: Settings, progress: Progress | None = None) -> None:
        target = tx.graph_id(self.graph)
        staged = readers.stage(
            tx.db,
            self.sources,
            self.options,
            settings,
            scope=self.graph or "",
            replaced=target if self.replace else None,
            progress=progress,
        )
        tx.notes += staged.notes
        tx.declare(staged.prefixes)
        quads = f"(SELECT if(g = {DEFAULT_GRAPH}, {target}, g) AS g, s, p, o FROM {staged.quads})"
        if not self.replace:
            tx.add(quads)
            return
        graphs = set(tx.db.column(f"SELECT DISTINCT g FROM {quads}"))
        if self.graph or not graphs:
            graphs.add(target)
        tx.replace(f"g IN {sorted(graphs)}", quads)
