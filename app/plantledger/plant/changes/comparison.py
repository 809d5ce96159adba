"""Compares two commits. Only the things that a differing triple is about are looked at."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from plantledger.changes import KINDS, Change, ChangeKind, Changes
from plantledger.ledger import Database
from plantledger.plant.changes import registers, renames
from plantledger.plant.changes.state import Description, State, Value
from plantledger.plant.wording import Names, some_of
from plantledger.rdf.terms import DCTERMS, RDFS
from plantledger.relational import Graph, provenance, sql

_MOST_KEPT = 3
_MOST_VALUES = 20
_NOT_ITEMISED = {
    "value": "spell out quantities and their numbers",
    "name": "define provisional classes, properties and units",
    "blank": "are about blank nodes",
}


def between(db: Database, start: int, end: int) -> Changes:
    """What leads from one commit to another, whichever came first."""
    graph = Graph(db)
    before, after = State(graph, start, end), State(graph, end, start)
    if not (before.quads or after.quads):
        return Changes(start, end)
    before.find_installations(after)
    after.find_installations(before)
    rows = sorted(
        _Comparison(before, after).rows(),
        key=lambda row: (KINDS.index(row.change), row.thing, row.property, row.iri),
    )
    counts = after.quads.size, before.quads.size
    return Changes(start, end, tuple(rows), *counts, tuple(_notes(before, after)))


class _Comparison:
    def __init__(self, before: State, after: State) -> None:
        self.before, self.after, self.db = before, after, after.db
        self.pairs = self.db.materialize(
            "pairs",
            " UNION ".join(
                f"SELECT thing, property FROM {each.statements(each.delta)}"
                for each in (before, after)
            ),
        )
        self.things = set(self.db.column(f"SELECT DISTINCT thing FROM {self.pairs}"))
        for state in (before, after):
            auxiliary = self.db.column(f"SELECT node FROM {state.auxiliary}")
            self.things |= (state.revalued() | state.reinstalled()).difference(auxiliary)
        self.merged = _merged(before, after)
        self.things |= {*self.merged, *self.merged.values()}
        self.were, self.are = before.having(self.things), after.having(self.things)

    def rows(self) -> Iterator[Change]:
        before, after, lasting = self.before, self.after, self.were & self.are
        left, came = registers.listed_in_one(before, after, lasting)
        dropped = before.describe((self.were - self.are) | left | self.merged.keys())
        added = after.describe((self.are - self.were) | came | set(self.merged.values()))
        merged = {*self.merged, *self.merged.values()}
        guessed = renames.probable(before, after, _but(dropped, merged), _but(added, merged))
        renamed = self.merged | guessed
        paired = {*renamed, *renamed.values()}
        terms = after.graph.terms(self.things)

        def row(kind: ChangeKind, thing: int, its: Description, old: str, new: str) -> Change:
            elsewhere = thing in left or thing in came
            change = Change(its.name, kind, "", old, new, its.source, terms[thing], its.noun)
            return replace(change, elsewhere=True) if elsewhere else change

        for thing, its in _but(added, paired).items():
            yield row("added", thing, its, "", its.classes)
        for thing, its in _but(dropped, paired).items():
            yield row("dropped", thing, its, its.classes, "")
        for old, new in renamed.items():
            change = row("renamed", new, added[new], dropped[old].name, added[new].name)
            yield replace(change, certain=old in self.merged)
        kept = self.things - dropped.keys() - added.keys()
        yield from self._changed({thing: thing for thing in kept | (merged & lasting)}, guessed)

    def _changed(self, same: Mapping[int, int], guessed: Mapping[int, int]) -> Iterator[Change]:
        """Each maps a thing as it was to the thing as it is."""
        if not (successors := {**same, **guessed}):
            return
        listed = sql.table("old, new", successors.items())
        self.pairs.fill(f"""
            SELECT DISTINCT unnest([old, new]) AS thing, property FROM (
                FROM {self.pairs} JOIN {listed} ON thing = old
                UNION ALL FROM {self.pairs} JOIN {listed} ON thing = new
            )
        """)
        was = self.before.values(successors.keys(), self.pairs, guessed.keys())
        now = self.after.values(set(successors.values()), self.pairs, guessed.values())
        naming = self.after.graph.ids([RDFS.label, DCTERMS.identifier])
        found = [
            (new, property, difference)
            for old, new in successors.items()
            for property in was[old].keys() | now[new].keys()
            if (difference := self._difference(was[old][property], now[new][property]))
            # With no source, the values were not touched: other sources keep them under one name.
            if old == new or (property not in naming and difference[-1])
        ]
        gone = {property for _, property, (_, new, _) in found if not new}
        old_names = Names(self.before.graph, gone)
        names = Names(self.after.graph, (property for _, property, _ in found))
        things = self.after.describe({thing for thing, _, _ in found})
        terms = self.after.graph.terms(things)
        for thing, property, difference in found:
            its, name = things[thing], (old_names if property in gone else names).property(property)
            yield Change(its.name, "changed", name, *difference, terms[thing], its.noun)

    def _difference(
        self, old: Sequence[Value], new: Sequence[Value]
    ) -> tuple[str, str, str] | None:
        """The old values, the new ones and the source, or None if they are the same."""
        was = {self.merged.get(each.node, each.node) or each.text: each for each in old}
        now = {each.node or each.text: each for each in new}
        lost, gained = (
            [a[key] for key in a.keys() - b.keys()] for a, b in ((was, now), (now, was))
        )
        if not (lost or gained):
            return None
        kept = sorted(now[key].text for key in was.keys() & now.keys())
        kept = kept if len(kept) <= _MOST_KEPT else [f"{len(kept):,} others"]
        texts = (
            some_of([*kept, *sorted(v.text for v in each)], _MOST_VALUES) for each in (lost, gained)
        )
        return (
            next(texts),
            next(texts),
            "; ".join(sorted({v.source for v in gained or lost} - {""})),
        )


def _but(things: Mapping[int, Description], others: Collection[int]) -> dict[int, Description]:
    return {thing: each for thing, each in things.items() if thing not in others}


def _merged(before: State, after: State) -> dict[int, int]:
    """The names that merges, or their undoing, turned into others."""
    was, now = (provenance.merged(each.db, each.commit) for each in (before, after))
    moves = {was.get(name, name): now.get(name, name) for name in was.keys() | now.keys()}
    remaining = after.having(moves) if moves else set()
    return {old: new for old, new in moves.items() if old != new and old not in remaining}


def _notes(before: State, after: State) -> Iterator[str]:
    lost, gained = before.not_itemised(), after.not_itemised()
    for role, words in _NOT_ITEMISED.items():
        if role in lost or role in gained:
            counts = f"{gained.get(role, 0):,} added and {lost.get(role, 0):,} removed"
            yield f"not itemised: {counts} triple(s) that {words}"
    if moved := sum(state.quads.size - state.delta.size for state in (before, after)):
        yield f"not itemised: {moved:,} quad(s) that change only which graphs hold a triple"
