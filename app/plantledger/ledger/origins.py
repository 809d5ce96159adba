"""Writes the tables that say who claims which quad. `relational.provenance` reads them."""

import json
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from plantledger.ledger.database import Database
from plantledger.ledger.versioned import Versioned

OriginKind = Literal["revision", "plain", "correction", "merge"]

ORIGINS = "origins"
SHEETS = "sheets"
CLAIMS = "claims"
CORRECTIONS = "corrections"
OVERRULED = "overruled"
MERGES = "merges"

REVERTED = Versioned("reverted", "origin", order="origin")
LIVE = Versioned("live", "origin", order="origin")
RETRACTED = Versioned("retracted", "origin, sheet, g, s, p, o")
REWRITES = Versioned("rewrites", "g, s, p, o, new_s, new_p, new_o, overridden_by, disputed")


class SheetName(NamedTuple):
    """A file, or the sheet `name` of a workbook."""

    file: str
    name: str | None = None
    kind: Literal["list", "drawing", "file"] = "file"


class NewOrigin(NamedTuple):
    kind: OriginKind
    commit: int
    source: str | None = None
    revision: int | None = None
    triples: int | None = None
    reason: str | None = None


def add_origins(db: Database, new: Sequence[NewOrigin], commit: int) -> range:
    """Returns their ids."""
    ids = _next_ids(db, ORIGINS, len(new))
    rows = ((id, *each[:2], commit, *each[2:]) for id, each in zip(ids, new, strict=True))
    _insert(db, ORIGINS, 8, rows)
    return ids


def add_sheets(db: Database, new: Sequence[tuple[int, SheetName]]) -> range:
    """Each comes with its origin. Returns their ids."""
    ids = _next_ids(db, SHEETS, len(new))
    rows = ((id, origin, *sheet) for id, (origin, sheet) in zip(ids, new, strict=True))
    _insert(db, SHEETS, 5, rows)
    return ids


def add_claims(db: Database, select: str) -> int:
    """The query has the columns of `claims`. They are sorted, so that look-ups skip blocks."""
    columns = "origin, sheet, row, g, s, p, o"
    return db.count(f"INSERT INTO claims SELECT {columns} FROM ({select}) ORDER BY origin, s")


def add_corrections(db: Database, rows: Iterable[tuple[int, int, int, int]]) -> None:
    _insert(db, CORRECTIONS, 4, rows)


def add_overruled(db: Database, select: str) -> None:
    db.execute(f"INSERT INTO overruled {select}")


def add_merge(db: Database, origin: int, thing: int, target: int) -> None:
    _insert(db, MERGES, 3, [(origin, thing, target)])


def storable(text: str) -> str:
    """A file name or argument in another encoding reaches Python with lone surrogates."""
    return text.encode("utf-8", "replace").decode()


def _next_ids(db: Database, table: str, count: int) -> range:
    first = db.count(f"SELECT coalesce(max(id), 0) + 1 FROM {table}")
    return range(first, first + count)


def _insert(db: Database, table: str, width: int, rows: Iterable[Sequence[object]]) -> None:
    columns = ", ".join(f"r[{index + 1}]" for index in range(width))
    db.execute(
        f"INSERT INTO {table} SELECT {columns} FROM unnest(?::JSON::VARCHAR[][]) listed(r)",
        [storable(json.dumps(list(rows), ensure_ascii=False))],
    )
