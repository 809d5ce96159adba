"""The edit that adds files to a store, or makes them the next revision of a source."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from plantledger import readers
from plantledger.errors import InputError
from plantledger.ledger import DEFAULT_GRAPH
from plantledger.ledger.origins import NewOrigin
from plantledger.rdf.terms import Term
from plantledger.readers import ReadOptions, Source, Staged
from plantledger.relational import sql
from plantledger.relational.claims import QUAD
from plantledger.settings import Settings
from plantledger.store.sources import blank_nodes, warnings
from plantledger.store.sources.adoption import Adoption, adopt_if_same
from plantledger.store.sources.resemblance import resemblances, was_loaded
from plantledger.store.sources.revisions import NamedSource, known_to_readers
from plantledger.store.write.transaction import Progress, Transaction


@dataclass(frozen=True)
class Loading:
    """Triples that name no graph go to `graph`. With `replace`, each graph is emptied first.

    With a `source`, the files are its next revision. `adopt` is then made the one before, and
    `keep` names files of the current revision that the next one has too, unchanged.
    """

    sources: Sequence[Source]
    options: ReadOptions = field(default_factory=ReadOptions)
    graph: Term | None = None
    replace: bool = False
    source: str | None = None
    adopt: Adoption | None = None
    keep: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.replace and self.source is not None:
            hint = "a revision supersedes its source's last one, so leave out replace"
            raise InputError("a load cannot both replace graphs and revise a source", hint=hint)
        if self.adopt and self.source is None:
            raise InputError("only a source can adopt an earlier load", hint="name the source")

    @property
    def names(self) -> str:
        return ", ".join(each.name or each.path.name for each in self.sources)

    def apply(self, tx: Transaction, settings: Settings, progress: Progress | None = None) -> None:
        target = tx.graph_id(self.graph)
        source = None if self.source is None else NamedSource(tx, self.source, self.keep)
        if source and self.adopt:
            self.adopt.apply(tx, source)
        staged = readers.stage(
            tx.db,
            self.sources,
            self.options,
            settings,
            scope=self.graph or "",
            known=partial(known_to_readers, tx, source, target if self.replace else None),
            by_file=source is not None,
            progress=progress,
        )
        tx.notes += staged.notes
        tx.declare(staged.prefixes)
        if target != DEFAULT_GRAPH:
            for table in (staged.quads, staged.placed):
                tx.db.execute(f"UPDATE {table} SET g = {target} WHERE g = {DEFAULT_GRAPH}")
        if source:
            _revise(tx, source, staged)
            return
        if self.replace:
            graphs = set(tx.db.column(f"SELECT DISTINCT g FROM {staged.quads}"))
            if self.graph or not graphs:
                graphs.add(target)
            tx.notes += warnings.of_replacing(tx, f"g IN {sorted(graphs)}", staged.quads)
            tx.make_way(f"g IN {sorted(graphs)}", staged.quads)
        self._add(tx, staged)

    def _add(self, tx: Transaction, staged: Staged) -> None:
        """Lists and drawings are claimed row by row. All else is only asserted, at no cost."""
        files = [sheet.file for sheet in staged.sheets]
        listed = [n for n, sheet in enumerate(staged.sheets, 1) if sheet.kind != "file"]
        if listed:
            placed = f"(FROM {staged.placed} WHERE sheet IN {sql.id_list(listed)})"
            tx.add(f"(FROM {staged.quads} ANTI JOIN {placed} USING ({QUAD}))")
            tx.claims.add(NewOrigin("plain", tx.commit), placed, staged.sheets)
        else:
            is_mostly_known = 2 * tx.add(staged.quads) <= staged.quads.size
            if not (is_mostly_known or was_loaded(tx, self.names)):
                return
            placed, files = f"(SELECT 1 AS sheet, * FROM {staged.quads})", [self.names]
        if not self.replace:
            tx.resembles = tuple(resemblances(tx, placed, files))
            tx.notes += (warnings.of_resemblance(r) for r in tx.resembles if not r.identical)


def _revise(tx: Transaction, source: NamedSource, staged: Staged) -> None:
    if not source.current:
        files = [sheet.file for sheet in staged.sheets]
        tx.resembles = tuple(resemblances(tx, staged.placed, files))
        for earlier in tx.resembles:
            sheets = sql.id_list(n for n, file in enumerate(files, 1) if file == earlier.file)
            quads = tx.db.materialize("of_file", f"FROM {staged.placed} WHERE sheet IN {sheets}")
            if earlier.source or not adopt_if_same(tx, quads, earlier):
                tx.notes.append(warnings.of_resemblance(earlier))
    blank_nodes.relabel(tx.db, staged.placed, source.name)
    source.revise(staged.placed, source.with_kept(staged.placed, staged.sheets))
