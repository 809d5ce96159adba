"""Makes data that was loaded with no source a source's own, so that a revision supersedes it."""

from dataclasses import dataclass

from plantledger.errors import InputError
from plantledger.ledger import TempTable, catalog
from plantledger.ledger.origins import SHEETS, SheetName
from plantledger.plant.shared_nodes import declarations, descriptions
from plantledger.relational import ASSERTED, Dataset, Graph, sql
from plantledger.relational.claims import PLAIN, QUAD, origins_where, stated, unclaimed
from plantledger.store import history
from plantledger.store.sources.resemblance import base_name
from plantledger.store.sources.revisions import NamedSource
from plantledger.store.write.summary import Resemblance
from plantledger.store.write.transaction import Transaction


@dataclass(frozen=True)
class Adoption:
    """What a plain load stated: all of it, or only some of its `files`."""

    commit: int
    files: tuple[str, ...] = ()

    def apply(self, tx: Transaction, source: NamedSource) -> None:
        """Make a revision of it, together with anything that the source has already."""
        db = tx.db
        history.check_exists(self.commit, tx.commit - 1)
        taken = _claims_of(tx, self.commit, ASSERTED.where(f"added = {self.commit}"))
        if not taken:
            raise InputError(f"commit {self.commit} has left no data that is without a source")
        [entry] = catalog.commits(db, 1, self.commit + 1)
        own = db.materialize("own", f"FROM {source.claims()}")
        sheets = {0: SheetName(entry.source)} | _sheets(tx, taken)
        if self.files:
            chosen = self._chosen(tx, taken, sheets)
            taken.fill(f"FROM {taken} WHERE sheet IN {sql.id_list(chosen)}")
        _retract(tx, taken)
        sheets |= _sheets(tx, own)
        taken.append(f"FROM {own}")
        used = db.column(f"SELECT DISTINCT sheet FROM {taken} ORDER BY sheet")
        taken.fill(f"SELECT dense_rank() OVER (ORDER BY sheet) AS sheet, row, {QUAD} FROM {taken}")
        source.revise(taken, [sheets[id] for id in used])

    def _chosen(self, tx: Transaction, claims: TempTable, sheets: dict[int, SheetName]) -> set[int]:
        files = {id: sheets[id].file for id in tx.db.column(f"SELECT DISTINCT sheet FROM {claims}")}
        chosen: set[int] = set()
        for wanted in self.files:
            found = {id for id, file in files.items() if file == wanted} or {
                id for id, file in files.items() if base_name(file) == base_name(wanted)
            }
            if not found:
                known = ", ".join(f"“{file}”" for file in sorted(set(files.values())))
                raise InputError(
                    f"commit {self.commit} has no record of a file “{wanted}”; it has {known}",
                    hint="load that same file again as the source, which adopts its data",
                )
            chosen |= found
        return chosen


def adopt_if_same(tx: Transaction, quads: TempTable, earlier: Resemblance) -> bool:
    """Take over from a plain load if it was of this very file, whose quads are given."""
    db, before = tx.db, tx.commit - 1
    plain = f"(FROM {stated(before)} WHERE origin IN {PLAIN})"
    if db.value(f"""
        SELECT EXISTS (
            FROM {quads} ANTI JOIN {plain} USING ({QUAD})
            ANTI JOIN {unclaimed(before)} USING ({QUAD})
        )
    """):
        return False
    taken = _claims_of(tx, earlier.commit, quads)
    sheets = [id for id, sheet in _sheets(tx, taken).items() if sheet.file == earlier.earlier_file]
    same = f"FROM {taken} WHERE sheet IN {sql.id_list(sheets or [0])}"
    if sheets and db.value(f"SELECT EXISTS (FROM ({same}) ANTI JOIN {quads} USING ({QUAD}))"):
        return False
    _retract(tx, taken.fill(f"FROM ({same}) SEMI JOIN {quads} USING ({QUAD})"))
    note = f"{earlier.file}: commit {earlier.commit} loaded this with no source, which is adopted"
    rest = f"SELECT count(*) FROM {unclaimed(before)} WHERE added = {earlier.commit}"
    if not sheets and (count := db.count(rest)):
        note += f"; its other {count:,} triple(s) stay without one"
    tx.notes.append(note)
    return True


def _claims_of(tx: Transaction, commit: int, unclaimed_too: object) -> TempTable:
    tx.claims.claim_unclaimed(unclaimed_too)
    plain = origins_where(f"kind = 'plain' AND commit = {commit}")
    return tx.db.materialize("taken", f"FROM {stated()} WHERE origin IN {plain}")


def _sheets(tx: Transaction, claims: TempTable) -> dict[int, SheetName]:
    rows = tx.db.rows(f"FROM {SHEETS} WHERE id IN (SELECT sheet FROM {claims})")
    return {id: SheetName(*name) for id, _, *name in rows}


def _retract(tx: Transaction, taken: TempTable) -> None:
    """The units and tags that other loads with no places may rely on stay declared."""
    others = f"""(
        SELECT 0 AS owner, s, p, o FROM {unclaimed(tx.commit - 1)} UNION ALL
        SELECT 0, s, p, o FROM {stated()} ANTI JOIN {taken} USING (origin, sheet, {QUAD})
        WHERE sheet = 0 AND origin IN {PLAIN}
    )"""
    unplaced = Graph(tx.db, Dataset(f"(FROM {taken} WHERE sheet = 0)"))
    needed = declarations(unplaced, others)
    needed.append(f"SELECT * EXCLUDE (owner) FROM ({descriptions(unplaced, others)})")
    tx.claims.retract(f"(FROM {taken} ANTI JOIN {needed} USING (origin, sheet, {QUAD}))")
