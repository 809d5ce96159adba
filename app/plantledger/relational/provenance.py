"""Where triples came from, and the sources with their revisions. `claims.py` defines the terms."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from typing import Literal, TypeAlias

from plantledger.ledger import Database
from plantledger.ledger.origins import LIVE, MERGES, ORIGINS, REVERTED, SHEETS, OriginKind
from plantledger.rdf.terms import DM
from plantledger.relational import sql
from plantledger.relational.claims import claims
from plantledger.relational.datasets import ASSERTED, COMMITS
from plantledger.relational.graph import Graph

__all__ = [
    "ORIGINS", "SHEETS", "Claim", "Origin", "Revision", "SourceHistory",
    "about", "claims", "merged", "merges", "origins", "sources",
]  # fmt: skip

Ids: TypeAlias = tuple[int, int, int]

_ORIGIN = "o.kind, o.commit, o.source, o.revision, file, name, nullif(row, 0), reason"
_JOINS = f"JOIN {ORIGINS} o ON o.id = c.origin LEFT JOIN {SHEETS} ON {SHEETS}.id = sheet"


@dataclass(frozen=True)
class Origin:
    """Who stated a triple, and where. A drawing's `row` is a line of its file."""

    kind: OriginKind
    commit: int
    source: str | None = None
    revision: int | None = None
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    reason: str | None = None

    def __str__(self) -> str:
        who = {
            "revision": f"{self.source} revision {self.revision}",
            "plain": f"commit {self.commit}" if self.commit else "",
        }.get(self.kind, f"the {self.kind} in commit {self.commit}")
        place = self.file, self.sheet and f"sheet {self.sheet}", self.row and f"row {self.row}"
        return ", ".join(each for each in (who, *place) if isinstance(each, str) and each)


@dataclass(frozen=True)
class Claim:
    triple: Ids
    origin: Origin
    overridden_by: Origin | None = None


@dataclass(frozen=True)
class Revision:
    number: int
    commit: int
    time: datetime
    author: str
    message: str
    files: tuple[str, ...]
    triples: int
    state: Literal["current", "superseded", "reverted"]


@dataclass(frozen=True)
class SourceHistory:
    """A source, with its revisions from first to last."""

    name: str
    revisions: tuple[Revision, ...]

    def json(self) -> dict[str, object]:
        revisions = [asdict(each) | {"time": each.time.isoformat()} for each in self.revisions]
        return {"name": self.name, "revisions": revisions}


def origins(db: Database, triples: Iterable[Ids], at: int | None = None) -> dict[Ids, list[Origin]]:
    """The origins of each triple that is asserted. An unclaimed one has its commit's."""
    wanted = db.materialize("wanted", f"FROM {sql.table('s, p, o', set(triples))}")
    among = sql.intersecting(wanted)
    found = defaultdict(list)
    for s, p, o, *origin in db.rows(f"""
        SELECT DISTINCT s, p, c.o, {_ORIGIN}
        FROM (FROM {claims(at)} {among} WHERE overridden_by = 0) c {_JOINS} ORDER BY ALL
    """):
        found[s, p, o].append(Origin(*origin))
    held = ASSERTED if at is None else ASSERTED.at(at)
    events = ASSERTED.events(f"s IN (SELECT s FROM {wanted})")
    for s, p, o, commit, file in db.rows(f"""
        SELECT s, p, o, number, source FROM (
            SELECT s, p, o, max(number) AS number
            FROM ({events}) SEMI JOIN (FROM {held} {among}) USING (g, s, p, o)
            WHERE adds AND number <= coalesce({"NULL" if at is None else at}, number) GROUP BY ALL
        ) LEFT JOIN {COMMITS} USING (number)
    """):
        found.setdefault((s, p, o), [Origin("plain", commit, file=file)])
    wanted.drop()
    return dict(found)


def about(db: Database, thing: int) -> list[Claim]:
    """What is claimed of a thing and of its quantities' records, the overridden included."""
    possessor = Graph(db).id(DM.hasPossessor)
    records = db.column(f"SELECT s FROM {claims()} WHERE o = {thing} AND p = {possessor}")
    rows = db.rows(f"""
        SELECT DISTINCT s, p, c.o, overridden_by, {_ORIGIN} FROM (
            FROM {claims()} WHERE {sql.among("s", [thing, *records])}
            UNION ALL FROM {claims()} WHERE o = {thing}
        ) c {_JOINS} ORDER BY ALL
    """)
    hiding = {
        id: Origin(kind, commit, reason=reason)
        for id, kind, commit, reason in db.rows(f"""
            SELECT id, kind, commit, reason FROM {ORIGINS}
            WHERE id IN {sql.id_list({row[3] for row in rows})}
        """)
    }
    return [Claim((s, p, o), Origin(*rest), hiding.get(by)) for s, p, o, by, *rest in rows]


def live(at: int) -> str:
    """`(origin)`: the ids of the origins whose claims counted after a commit."""
    return LIVE.at(at)


def merges(db: Database, at: int | None = None) -> list[tuple[int, int, int]]:
    """Each `(origin, thing, target)` that is not reverted, in the order in which they were made."""
    made = "true" if at is None else f"added <= {at}"
    return db.rows(f"""
        FROM {MERGES} WHERE origin IN (SELECT id FROM {ORIGINS} WHERE {made})
        AND origin NOT IN (SELECT origin FROM {REVERTED.table if at is None else REVERTED.at(at)})
        ORDER BY origin
    """)


def merged(db: Database, at: int | None = None) -> dict[int, int]:
    """The name that each former name has become."""
    names: dict[int, int] = {}
    formers: dict[int, set[int]] = {}
    for _, thing, target in merges(db, at):
        old, new = names.get(thing, thing), names.get(target, target)
        new = target if new == old else new  # It gets one of its former names back.
        moved = (formers.pop(old, set()) | {old}) - {new}
        formers.setdefault(new, set()).update(moved)
        names.pop(new, None)
        names |= dict.fromkeys(moved, new)
    return names


def sources(db: Database) -> list[SourceHistory]:
    revisions = defaultdict(list)
    for name, number, commit, time, author, message, files, *rest in db.rows(f"""
        SELECT o.source, revision, commit, time, author, message,
            (SELECT list(file ORDER BY id) FROM {SHEETS} WHERE origin = o.id),
            triples,
            CASE WHEN id IN (SELECT origin FROM {LIVE.table}) THEN 'current'
                 WHEN id IN (SELECT origin FROM {REVERTED.table}) THEN 'reverted'
                 ELSE 'superseded' END
        FROM {ORIGINS} o JOIN {COMMITS} ON number = commit
        WHERE kind = 'revision' ORDER BY lower(o.source), revision
    """):
        files = tuple(dict.fromkeys(files or ()))
        revision = Revision(number, commit, time.replace(tzinfo=UTC), author, message, files, *rest)
        revisions[name].append(revision)
    return [SourceHistory(name, tuple(each)) for name, each in revisions.items()]
