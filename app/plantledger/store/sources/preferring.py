"""Turns a preference for one source into a choice for each disagreement that it is in."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from plantledger.errors import NotFoundError
from plantledger.ledger import Database
from plantledger.ledger.origins import ORIGINS, SHEETS
from plantledger.plant.decisions import disputes, overriding
from plantledger.rdf.terms import RDFS, Term
from plantledger.relational import Dataset, Graph, sql
from plantledger.relational.claims import DECISIONS, claims
from plantledger.store.resolving import Resolver
from plantledger.store.sources.deciding import Choice
from plantledger.store.sources.resemblance import base_name
from plantledger.store.write.transaction import Transaction

_WORDS = {
    "class": overriding.CLASS,
    "parent": overriding.PARENT,
    "installation": overriding.INSTALLATION,
    "description": RDFS.comment,
}


@dataclass(frozen=True)
class Preference:
    """`source` may also be a file's name. `thing` and `property`, as typed, narrow it."""

    source: str
    thing: str | None = None
    property: str | None = None

    def choices(self, tx: Transaction) -> list[Choice]:
        db, resolver = tx.db, Resolver(tx.db)
        sheets = self._sheets(db)
        thing = None if self.thing is None else resolver.existing(self.thing)
        property_ = self.property and (
            _WORDS.get(self.property.lower()) or resolver.existing(self.property, "property")
        )
        matters = [
            each
            for each in _open_matters(db)
            if thing in (None, each.thing) and (property_ or None) in (None, each.property)
        ]
        choices, undecided = [], 0
        for matter, rows in zip(matters, _values(db, matters, sheets), strict=True):
            # One row may give several classes. Two rows that differ are two sides.
            if len({frozenset(values) for values in rows.values()}) > 1:
                undecided += 1
            elif values := next(iter(rows.values()), None):
                choices.append(matter.choosing(values))
        if undecided:
            tx.notes.append(
                f"{undecided:,} disagreement(s) stay, since “{self.source}” is on both sides; "
                "`correct` settles those"
            )
        tx.notes.append(f"settled {len(choices):,} disagreement(s) for “{self.source}”")
        return choices

    def _sheets(self, db: Database) -> list[int]:
        rows = db.rows(f"""
            SELECT sheet.id, source, file FROM {SHEETS} sheet JOIN {ORIGINS} o ON o.id = origin
            WHERE origin NOT IN {DECISIONS}
        """)
        name = " ".join(self.source.split()).casefold()
        found = [id for id, source, _ in rows if source and source.casefold() == name] or [
            id for id, _, file in rows if self.source in (file, base_name(file))
        ]
        if not found:
            message = f"there is no source, and no list or drawing, called “{self.source}”"
            raise NotFoundError(message, hint="`plantledger sources` lists the sources")
        return found


@dataclass(frozen=True)
class _Matter:
    """What is disagreed on. If that is when an item was installed, it has the rival `nodes`."""

    thing: Term
    property: Term
    nodes: tuple[Term, ...] = ()

    def choosing(self, values: set[Term]) -> Choice:
        losers = tuple(node for node in self.nodes if node not in values)
        return Choice(self.thing, self.property, tuple(sorted(values)), losers)


def _open_matters(db: Database) -> Iterator[_Matter]:
    pairs = {row[:2] for row in disputes.disputes(db)}
    terms = Graph(db).terms(id for pair in pairs for id in pair)
    for thing, property_ in sorted(pairs):
        yield _Matter(terms[thing], terms[property_])


def _values(
    db: Database, matters: list[_Matter], sheets: list[int]
) -> list[dict[tuple[int, int], set[Term]]]:
    """For each matter, the values that each row of the sheets gives."""
    said = db.materialize(
        "said", f"SELECT sheet, row, s, p, o FROM {claims()} WHERE {sql.among('sheet', sheets)}"
    )
    graph = Graph(db, Dataset(str(said)))
    subjects = overriding.subjects(graph, [(m.thing, m.property, m.nodes) for m in matters])
    rows = db.rows(
        f"SELECT owner, sheet, row, value FROM ({overriding.statements_of(graph, subjects)})"
    )
    terms = graph.terms(row[3] for row in rows)
    found: list[dict[tuple[int, int], set[Term]]] = [defaultdict(set) for _ in matters]
    for index, sheet, row, value in rows:
        found[index][sheet, row].add(terms[value])
    return found
