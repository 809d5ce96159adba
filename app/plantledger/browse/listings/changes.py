"""What commits changed: the quads of one commit, or the commits about one thing."""

from dataclasses import dataclass
from datetime import UTC, datetime

from plantledger.browse.paging import PAGE_SIZE, Page
from plantledger.rdf.terms import Term, Triple
from plantledger.relational import ASSERTED, TERMS, Graph
from plantledger.relational.datasets import COMMITS

_MOST_COMMITS = 20


@dataclass(frozen=True)
class Edit:
    """One quad that was added or removed. With no `graph`, it is in the default graph."""

    added: bool
    triple: Triple
    graph: Term | None


@dataclass(frozen=True)
class ChangeCount:
    """How many triples about a thing one commit added to and removed from one graph."""

    commit: int
    time: datetime
    message: str
    source: str
    graph: Term | None
    added: int
    removed: int


def edits(graph: Graph, commit: int, number: int) -> Page[Edit]:
    changed = graph.db.materialize(
        "edits",
        f"""
        SELECT true AS adds, * FROM {ASSERTED.gained(commit - 1, commit)}
        UNION ALL SELECT false, * FROM {ASSERTED.gained(commit, commit - 1)}
        """,
    )
    rows = graph.db.rows(f"""
        SELECT adds, g, s, p, o FROM {changed} JOIN {TERMS} ON id = s
        ORDER BY text, p, adds, o, g LIMIT {PAGE_SIZE} OFFSET {(number - 1) * PAGE_SIZE}
    """)
    terms = graph.terms(id for _, *ids in rows for id in ids if id)
    items = (
        Edit(adds, (terms[s], terms[p], terms[o]), terms[g] if g else None)
        for adds, g, s, p, o in rows
    )
    return Page(tuple(items), number, changed.size)


def changes_to(graph: Graph, thing: Term) -> list[ChangeCount]:
    """The latest commits that added or removed a triple with the thing at either end."""
    id = graph.id(thing)
    events = " UNION ALL ".join(map(ASSERTED.events, (f"s = {id}", f"o = {id} AND s <> {id}")))
    rows = graph.db.rows(f"""
        SELECT number, time, message, source, g, gained, lost FROM {COMMITS} JOIN (
            SELECT number, g, count(*) FILTER (adds) AS gained, count(*) FILTER (NOT adds) AS lost
            FROM ({events}) GROUP BY ALL
        ) USING (number) ORDER BY number DESC, g LIMIT {_MOST_COMMITS}
    """)
    terms = graph.terms(row[4] for row in rows if row[4])
    return [
        ChangeCount(
            number, time.replace(tzinfo=UTC), message, source, terms[g] if g else None, *counts
        )
        for number, time, message, source, g, *counts in rows
    ]
