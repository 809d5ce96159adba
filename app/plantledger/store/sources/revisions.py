"""A named source, as one write sees it."""

import unicodedata
from collections.abc import Sequence

from plantledger.errors import InputError
from plantledger.ledger import Database, TempTable, sql_text
from plantledger.ledger.origins import LIVE, ORIGINS, SHEETS, NewOrigin, SheetName, storable
from plantledger.readers import Known
from plantledger.relational import Dataset, sql
from plantledger.relational.claims import DECISIONS, QUAD, origins_where, stated, unclaimed
from plantledger.store.sources.resemblance import base_name
from plantledger.store.write.transaction import Transaction

_LONGEST_NAME = 200


class NamedSource:
    """Names that differ only in case or spacing are one source, called as it first was."""

    def __init__(self, tx: Transaction, name: str, keep: Sequence[str] = ()) -> None:
        self._tx = tx
        self.name = source_name(tx.db, name)
        self.first, self.revisions, self.current = tx.db.rows(
            f"""
            SELECT min(id), count(*), coalesce(max(origin), 0)
            FROM {ORIGINS} LEFT JOIN {LIVE.table} ON id = origin WHERE source = ?
            """,
            [self.name],
        )[0]
        sheets = tx.db.rows(f"FROM {SHEETS} WHERE origin = {self.current}") if keep else []
        self.kept = {id: SheetName(*name) for id, _, *name in sorted(sheets) if name[0] in keep}
        """The sheets of the current revision that the next one carries over."""

    def claims(self) -> str:
        """Those of its current revision."""
        return stated(origins=origins_where(f"id = {self.current}"))

    def with_kept(self, placed: TempTable, sheets: Sequence[SheetName]) -> list[SheetName]:
        """Append the kept claims to `placed`, and return all the sheets, in the order of files."""
        if not self.kept:
            return list(sheets)
        # Until they are numbered, the kept sheets go by minus their ids.
        named = {-id: name for id, name in self.kept.items()} | dict(enumerate(sheets, 1))
        order = sorted(named, key=lambda id: base_name(named[id].file))
        numbers = sql.table("number, sheet", enumerate(order, 1))
        placed.fill(f"""
            SELECT number AS sheet, row, {QUAD} FROM (
                SELECT sheet, row, {QUAD} FROM {placed}
                UNION ALL SELECT -sheet, row, {QUAD} FROM {self.claims()}
            ) JOIN {numbers} USING (sheet)
        """)
        files = {name.file for name in self.kept.values()}
        self._tx.notes.append(f"{len(files):,} file(s) of the last revision are kept as they were")
        return [named[id] for id in order]

    def revise(self, placed: TempTable, sheets: Sequence[SheetName]) -> None:
        """Supersede the current revision, unless the same sheets say the same in the same rows."""
        tx = self._tx
        if self.current and self._is_current(placed, sheets):
            return
        self.revisions += 1
        count = tx.db.count(f"SELECT count(*) FROM (SELECT DISTINCT {QUAD} FROM {placed})")
        origin = NewOrigin("revision", tx.commit, self.name, self.revisions, count)
        self.current = tx.claims.add(origin, placed, sheets)
        tx.notes.append(f"revision {self.revisions} of the source “{self.name}”")

    def _is_current(self, placed: TempTable, sheets: Sequence[SheetName]) -> bool:
        db = self._tx.db
        rows = db.rows(f"FROM {SHEETS} WHERE origin = {self.current} ORDER BY id")
        if [row[2:] for row in rows] != list(sheets):
            return False
        if db.count(f"SELECT count(*) FROM {self.claims()}") != placed.size:
            return False
        offset = rows[0][0] - 1 if rows else 0
        old = f"(SELECT sheet - {offset} AS sheet, row, {QUAD} FROM {self.claims()})"
        return not db.value(
            f"SELECT EXISTS (FROM {placed} ANTI JOIN {old} USING (sheet, row, {QUAD}))"
        )


def source_name(db: Database, typed: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", storable(typed)).split())
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise InputError(f"a source needs a name of 1 to {_LONGEST_NAME} printable characters")
    known = db.column(f"SELECT DISTINCT source FROM {ORIGINS} WHERE source IS NOT NULL")
    return next((each for each in known if each.casefold() == name.casefold()), name)


def known_to_readers(tx: Transaction, source: NamedSource | None, replaced: int | None) -> Known:
    """What everyone but the source itself has stated, before any correction or merge."""
    db = tx.db
    has_decisions = f"SELECT EXISTS {DECISIONS}"
    if not (source and source.current) and not db.value(has_decisions):
        return Known(replaced=replaced)
    own = f"source = {sql_text(source.name)}" if source else "false"
    others = origins_where(f"kind IN ('revision', 'plain') AND NOT coalesce({own}, false)")
    claims = f"FROM {stated()} WHERE origin IN {others}"
    if source and source.kept:
        claims += f" OR sheet IN {sql.id_list(source.kept)}"
    is_later = "false"
    if source and source.first:
        begun = f"SELECT source FROM {ORIGINS} WHERE id < {source.first} AND source IS NOT NULL"
        later = origins_where(
            f"id > {source.first} AND (source IS NULL OR source NOT IN ({begun}))"
        )
        is_later = f"sheet IN (SELECT id FROM {SHEETS} WHERE kind <> 'file' AND origin IN {later})"
    quads = db.materialize(
        "known",
        f"""
        SELECT {QUAD}, false AS is_later FROM {unclaimed(tx.commit - 1)}
        UNION ALL SELECT {QUAD}, {is_later} {claims}
        """,
    )
    earlier, later_ones = (f"(FROM {quads} WHERE {test} is_later)" for test in ("NOT", ""))
    return Known(Dataset(earlier), Dataset(later_ones), replaced)
