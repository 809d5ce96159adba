"""The reasoner's tables and notes, as one transaction sees them.

`facts.step` orders derivations: every fact that is not given follows by one rule from facts of
lower steps. So no fact can prop itself up, and a proof always ends.
"""

import json
from collections.abc import Iterable, Sequence

from plantledger.ledger import Database
from plantledger.reasoner.census import ANY_FACT, ANY_LEMMA, Census, Entry, Kind
from plantledger.reasoner.program import Program
from plantledger.reasoner.rules import Expression, Pattern, Rule, is_variable
from plantledger.terms import RDF, Term, is_iri

COLUMNS = "s, p, o, added, step"
# A copy of the facts that are axioms.
AXIOMS = "reasoner_axioms"
# What holds and is not RDF: lemmas, under their property's negated id, and triples whose property
# is a blank node, such as `[ owl:inverseOf :p ]`.
HIDDEN = "reasoner_hidden"
EVERYTHING = f"(SELECT {COLUMNS} FROM facts UNION ALL SELECT {COLUMNS} FROM {HIDDEN})"

# Up to this many facts, a statement's fixed cost matters more than its rows.
FEW = 5_000

_NOTES = "reasoner"


def listed(numbers: Iterable[int]) -> str:
    return f"({', '.join(map(str, sorted(numbers))) or 'NULL'})"


class Workspace:
    tables = ("facts", AXIOMS, HIDDEN)

    def __init__(self, db: Database, shipped: Program, users: Sequence[Rule] = ()) -> None:
        self.db = db
        self.ids: dict[Term, int] = {}
        self.computed: dict[Expression, str] = {}
        self._shipped = shipped
        self.use(users)
        self._classes = {self.ids[name] for name in shipped.classes}
        self._kinds: dict[Pattern, Kind] = {}
        notes = json.loads(db.meta(_NOTES) or "{}")
        self.step: int = notes.get("step", 0)
        self.census = Census(Entry(0, (p, c), 0) for p, c in notes.get("kinds", ()))
        self._unnamed: set[int] = set(notes.get("unnamed", ()))

    def use(self, users: Sequence[Rule]) -> None:
        """Work with these rules beside the shipped ones."""
        self.program = self._shipped.extended(users) if users else self._shipped
        self.ids |= self.db.intern(self.program.constants)

    def clear(self) -> None:
        """Start again with no facts."""
        self.db.execute("ALTER TABLE facts ADD COLUMN IF NOT EXISTS step BIGINT DEFAULT 0")
        self.db.execute("DELETE FROM facts")
        for table in (AXIOMS, HIDDEN):
            columns = "s INTEGER, p INTEGER, o INTEGER, added INTEGER, step BIGINT"
            self.db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns}); DELETE FROM {table}")
        self.step, self.census, self._unnamed = 0, Census(), set()

    def save(self) -> None:
        kinds, unnamed = sorted(self.census.kinds), sorted(self._unnamed)
        self.db.set_meta(
            _NOTES, json.dumps({"step": self.step, "kinds": kinds, "unnamed": unnamed})
        )

    def kind(self, pattern: Pattern) -> Kind:
        if pattern not in self._kinds:
            self._kinds[pattern] = self._kind(pattern)
        return self._kinds[pattern]

    def _kind(self, pattern: Pattern) -> Kind:
        if is_variable(pattern.p):
            return ANY_LEMMA if pattern.lemma else ANY_FACT
        if pattern.p == RDF.type and pattern.o in self._shipped.classes:
            return self.ids[pattern.p], self.ids[pattern.o]
        return -self.ids[pattern.p] if pattern.lemma else self.ids[pattern.p], 0

    def can_match(self, rule: Rule) -> bool:
        return all(self.kind(pattern) in self.census for pattern in rule.body)

    def expect(self, kinds: Iterable[Kind]) -> None:
        """Count some kinds as present, ahead of their facts."""
        self.census.add(Entry(0, kind, 0) for kind in kinds if kind not in self.census)

    def is_public(self) -> str:
        """The condition on `p` for a triple to belong in `facts`."""
        return f"p > 0 AND p NOT IN {listed({0, *self._unnamed})}"

    def home(self, pattern: Pattern) -> str:
        """The smallest table that has all of a pattern's matches."""
        if pattern.lemma:
            return HIDDEN
        if pattern in self.program.schema:
            return AXIOMS
        return EVERYTHING if self._unnamed and is_variable(pattern.p) else "facts"

    def tally(self, rows: str, step: str = "step") -> list[Entry]:
        """How many of some triples there are, by step and kind."""
        named = f"p = {self.ids[RDF.type]} AND o IN {listed(self._classes)}"
        counts = f"SELECT {step}, p, if({named}, o, 0), count(*) FROM {rows} GROUP BY ALL"
        return [Entry(step, (p, c), size) for step, p, c, size in self.db.rows(counts)]

    def insert(self, table: str, commit: int) -> list[Entry]:
        """Make facts of `table(s, p, o, step)`, none of which holds yet."""
        entries = self.tally(table)
        strangers = {p for _, (p, _), _ in entries if p > 0 and (p, 0) not in self.census}
        if strangers:
            self._unnamed |= {p for p, text in self.db.texts(strangers).items() if not is_iri(text)}
        for home, condition in self._homes(entries):
            rows = f"SELECT s, p, o, {commit}, step FROM {table} WHERE {condition}"
            self.db.execute(f"INSERT INTO {home} ({COLUMNS}) {rows}")
        self.census.add(entries)
        return entries

    def delete(self, table: str, entries: Sequence[Entry]) -> None:
        """Remove the triples of a table, of which `entries` is the tally."""
        for home, _ in self._homes(entries):
            doomed = f"SELECT rowid FROM {home} SEMI JOIN {table} USING (s, p, o)"
            self.db.execute(f"DELETE FROM {home} WHERE rowid IN ({doomed})")

    def _homes(self, entries: Sequence[Entry]) -> list[tuple[str, str]]:
        """The tables that facts of some kinds go to, each with the condition that picks its own."""
        kinds = {entry.kind for entry in entries}
        present = {p for p, _ in kinds}
        hidden = {p for p in present if p < 0 or p in self._unnamed}
        properties = present & {self.ids[name] for name in self.program.schema.properties}
        classes = {c for _, c in kinds} & {self.ids[name] for name in self.program.schema.classes}
        homes = []
        if present - hidden:
            homes.append(("facts", f"p NOT IN {listed(hidden)}" if hidden else "true"))
        if hidden:
            homes.append((HIDDEN, f"p IN {listed(hidden)}"))
        if properties or classes:
            typed = f"p = {self.ids[RDF.type]} AND o IN {listed(classes)}"
            homes.append((AXIOMS, f"p IN {listed(properties)} OR ({typed})"))
        return homes
