"""What the ledger keeps only to make queries quick, and brings up to date in every commit.

The closure is sorted by predicate and subject, so it has a copy sorted by predicate and object. A
small commit appends to the copy and deletes from it. After many, it is sorted again.
"""

import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import Self

from plantledger.ledger import DEFAULT_GRAPH, FACTS, QUADS, Database, Meta
from plantledger.relational import canonical, statistics
from plantledger.relational.datasets import ASSERTED, CLOSURE, Dataset
from plantledger.relational.sql import intersecting

BY_OBJECT = Dataset("facts_by_object")

# The copy is sorted and the statistics are measured again once this share of the triples changed.
_STALE_SHARE = 0.2
_WORTH_SORTING = 2000


@dataclass(frozen=True)
class Layout:
    """The state of those tables after a commit."""

    lineage: str
    """Differs between ledgers in which one id may stand for different terms."""
    commit: int = -1
    last_id: int = 0
    measured_at: int = -1
    measured_size: int = 0
    changes: int = 0
    """How many triples were added or removed since the statistics were measured."""
    graphs: Sequence[int] = ()
    """Up to two of the graphs that ever held a triple."""
    repeated: Sequence[int] = ()
    """The predicates of the triples that were ever asserted in more than one graph."""
    twinned: Sequence[int] = ()
    """The predicates that ever had one of `canonical.TWINS` as their object."""

    @classmethod
    def saved(cls, db: Database) -> Self | None:
        if not (text := db.meta(Meta.LAYOUT)):
            return None
        return cls(**json.loads(text))


def by_object_at(commit: int) -> Dataset:
    """`CLOSURE.at`, read from the copy."""
    return Dataset(FACTS.at(commit, copy=str(BY_OBJECT)))


def changes(start: int, end: int, *, plain: bool) -> str:
    """The triples that hold at just one of two commits, with a `gain` of 1 at `end` or else -1.

    They are those of the closure, or in `plain` mode, of the default graph.
    """
    table, graph = (ASSERTED, f"g = {DEFAULT_GRAPH}") if plain else (CLOSURE, "true")
    span, sign = f"BETWEEN {min(start, end) + 1} AND {max(start, end)}", 1 if start < end else -1
    return f"""(
        SELECT s, p, o, sum(step)::INTEGER * {sign} AS gain FROM (
            SELECT s, p, o, 1 AS step FROM {table} WHERE {graph} AND added {span} UNION ALL
            SELECT s, p, o, (added {span})::INTEGER - (removed {span})::INTEGER
            FROM past_{table} WHERE {graph} AND removed > {min(start, end)}
        ) GROUP BY s, p, o HAVING gain <> 0
    )"""


def tune_for_queries(db: Database, layout: Layout) -> None:
    """Let a join list its keys to skip row groups only if they are few enough to skip some.

    Each key in that list costs as much as reading a thousand rows.
    """
    keys = min(max(layout.measured_size // 50_000, 50), 2000)
    db.execute(f"SET SESSION dynamic_or_filter_threshold = {keys}")


def refresh(db: Database, *, plain: bool) -> None:
    """Call it last in a commit. In `plain` mode the statistics are those of the asserted data."""
    canonical.refresh(db, committing=True)
    old = Layout.saved(db) or Layout(secrets.token_hex(8))
    since, measured = old.commit, ASSERTED if plain else CLOSURE
    head, last_id, added, removed, twins = db.rows(f"""SELECT
        (SELECT coalesce(max(number), 0) FROM commits), (SELECT coalesce(max(id), 0) FROM terms),
        (SELECT count(*) FROM {measured} WHERE added > {since}),
        (SELECT count(*) FROM past_{measured} WHERE removed > {since}), EXISTS {canonical.TWINS}
    """)[0]
    new = replace(old, commit=head, last_id=last_id, changes=old.changes + added + removed)
    if since < 0 or new.changes > max(_WORTH_SORTING, _STALE_SHARE * old.measured_size):
        copy = "SELECT s, p, o, added FROM facts ORDER BY p, o, s"
        db.execute(f"CREATE OR REPLACE TABLE {BY_OBJECT} AS {copy}")
        statistics.store(db, ASSERTED if plain else BY_OBJECT)
        size = db.count(f"SELECT count(*) FROM {measured}")
        new = replace(new, measured_at=head, measured_size=size, changes=0)
    elif not plain:
        _update_copy(db, since, added, removed)
    new = _with_repeats(db, new, since)
    if twins:
        new = _with_twins(db, new, since)
    db.set_meta(Meta.LAYOUT, json.dumps(asdict(new)))


def _update_copy(db: Database, since: int, added: int, removed: int) -> None:
    if removed:
        gone = db.materialize("gone", f"SELECT s, p, o FROM past_facts WHERE removed > {since}")
        found = f"SELECT rowid FROM {BY_OBJECT} {intersecting(gone, first='o')}"
        db.execute(f"DELETE FROM {BY_OBJECT} WHERE rowid IN ({found})")
    if added:
        db.execute(f"INSERT INTO {BY_OBJECT} {CLOSURE.where(f'added > {since}', 's, p, o, added')}")


def _ever(table: object, columns: str, since: int = -1) -> str:
    """The rows that were added after a commit, whether or not they still hold."""
    parts = (f"SELECT {columns} FROM {past}{table} WHERE added > {since}" for past in ("", "past_"))
    return f"({' UNION ALL '.join(parts)})"


def _with_repeats(db: Database, layout: Layout, since: int) -> Layout:
    new = _ever(ASSERTED, QUADS.columns, since)
    if len(layout.graphs) < 2:
        graphs = {*layout.graphs, *db.column(f"SELECT DISTINCT g FROM {new} LIMIT 2")}
        layout = replace(layout, graphs=sorted(graphs)[:2])
        if len(graphs) < 2:
            return layout
    subjects = db.materialize("subjects", f"SELECT DISTINCT s FROM {new}")
    repeated = db.column(f"""
        SELECT DISTINCT p FROM {_ever(ASSERTED, QUADS.columns)} SEMI JOIN {subjects} USING (s)
        GROUP BY s, p, o HAVING min(g) <> max(g)
    """)
    return replace(layout, repeated=sorted({*layout.repeated, *repeated}))


def _with_twins(db: Database, layout: Layout, since: int) -> Layout:
    """A term is a twin from the start or never, so the older triples need no second look."""
    new = " UNION ALL ".join(_ever(table, "p, o", since) for table in (ASSERTED, CLOSURE))
    twinned = db.column(f"SELECT DISTINCT p FROM ({new}) SEMI JOIN {canonical.TWINS} ON id = o")
    return replace(layout, twinned=sorted({*layout.twinned, *twinned}))
