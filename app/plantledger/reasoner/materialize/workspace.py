"""The reasoner's tables and notes, as one transaction sees them.

`facts.step` orders derivations: every fact that is not given follows by one rule from facts of
lower steps. So no fact can prop itself up, and a proof always ends.
"""

import json
from collections.abc import Iterable, Sequence, Set

from plantledger.ledger import Database
from plantledger.ledger.database import among
from plantledger.rdf.terms import RDF, Term, is_iri
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import Expression, Pattern, Rule, is_variable
from plantledger.reasoner.materialize.pruning import Prospects
from plantledger.reasoner.materialize.statistics import (
    MOST_TERMS,
    UNTOLD,
    Census,
    Ends,
    Entry,
    Kind,
)

COLUMNS = "s, p, o, added, step"
# A copy of the facts that are axioms.
AXIOMS = "reasoner_axioms"
# What holds and is not RDF: lemmas, under their property's negated id, and triples whose property
# is a blank node, such as `[ owl:inverseOf :p ]`.
HIDDEN = "reasoner_hidden"
EVERYTHING = f"(SELECT {COLUMNS} FROM facts UNION ALL SELECT {COLUMNS} FROM {HIDDEN})"

# Up to this many facts, a statement's fixed cost matters more than its rows.
FEW = 10_000

_NOTES = "reasoner"
_WORTH_SORTING = 200_000


def listed(numbers: Iterable[int]) -> str:
    return f"({', '.join(map(str, sorted(numbers))) or 'NULL'})"


class Workspace:
    def __init__(
        self, db: Database, shipped: Program, limit: int, users: Sequence[Rule] = ()
    ) -> None:
        notes = json.loads(db.meta(_NOTES) or "{}")
        self.db = db
        self.limit = limit
        self.ids: dict[Term, int] = notes.get("ids", {})
        self.step: int = notes.get("step", 0)
        self.census = Census(Entry(0, (p, c), 0) for p, c in notes.get("kinds", ()))
        self.computed: dict[Expression, str] = {}
        self._ends = Ends(notes.get("ends", ()))
        self._unnamed: set[int] = set(notes.get("unnamed", ()))
        self._sorted: int = notes.get("sorted", 0)
        self._unsorted: int = notes.get("unsorted", 0)
        self._shipped = shipped
        self.use(users)

    def use(self, users: Sequence[Rule]) -> None:
        """Work with these rules beside the shipped ones."""
        self.program = self._shipped.extended(users) if users else self._shipped
        self.intern(self.program.constants)
        self._named = {self.ids[name] for name in self._shipped.classes}
        self._specialise()

    def intern(self, terms: Set[Term]) -> None:
        if missing := terms - self.ids.keys():
            self.ids |= self.db.intern(missing)

    def _specialise(self) -> None:
        self._prospects = Prospects(self.program, self.ids, self._named, self._ends)

    def make_tables(self) -> None:
        for table in (AXIOMS, HIDDEN):
            columns = "s INTEGER, p INTEGER, o INTEGER, added INTEGER, step BIGINT"
            self.db.execute(f"CREATE TABLE IF NOT EXISTS {table} ({columns})")

    def clear(self) -> None:
        """Start again with no facts."""
        for table in ("facts", AXIOMS, HIDDEN):
            self.db.execute(f"DELETE FROM {table}")
        self.step, self.census, self._ends, self._unnamed = 0, Census(), Ends(), set()
        self._sorted = self._unsorted = 0
        self._specialise()

    def tidy(self) -> None:
        """Sort the facts if many have come, so that a join with a few rows reads a few blocks."""
        if self._unsorted > max(_WORTH_SORTING, self._sorted / 4):
            self._sorted = self.db.count(
                "CREATE OR REPLACE TABLE facts AS FROM facts ORDER BY p, s"
            )
            self._unsorted = 0
            self.db.execute("ALTER TABLE facts ALTER step SET DEFAULT 0")
            self.save()

    def save(self) -> None:
        notes = {
            "ids": {term: self.ids[term] for term in self.program.constants},
            "step": self.step,
            "kinds": [
                *{(p, c if c == 0 or c in self._named else UNTOLD) for p, c in self.census.kinds}
            ],
            "ends": self._ends.noted(),
            "unnamed": [*self._unnamed],
            "sorted": self._sorted,
            "unsorted": self._unsorted,
        }
        self.db.set_meta(_NOTES, json.dumps(notes))

    def kinds(self, rule: Rule, pattern: Pattern) -> Set[Kind]:
        return self._prospects.kinds(rule, pattern)

    def can_match(self, rule: Rule) -> bool:
        return self._prospects.has_axioms(rule) and all(
            self.census.has(self.kinds(rule, pattern)) for pattern in rule.body
        )

    def home(self, pattern: Pattern) -> str:
        """The smallest table that has all of a pattern's matches."""
        if pattern.lemma:
            return HIDDEN
        if pattern in self.program.schema:
            return AXIOMS
        return EVERYTHING if self._unnamed and is_variable(pattern.p) else "facts"

    def home_of(self, properties: Iterable[int]) -> str:
        """A table that has every fact with one of these properties."""
        return EVERYTHING if any(p < 0 or p in self._unnamed for p in properties) else "facts"

    def tally(self, rows: str, size: int, step: str = "0") -> list[Entry]:
        """How many of about `size` triples there are, by step and kind."""
        told = "o" if size <= FEW else f"if(o IN {listed(self._named)}, o, {UNTOLD})"
        counts = f"SELECT {step}, p, if(p = {self.ids[RDF.type]}, {told}, 0), count(*) FROM {rows}"
        return [Entry(at, (p, c), n) for at, p, c, n in self.db.rows(f"{counts} GROUP BY ALL")]

    def insert(self, table: str, size: int, commit: int) -> list[Entry]:
        """Make facts of the `size` rows of `table(s, p, o, step)`, none of which holds yet."""
        entries = self.tally(table, size, "step")
        if strangers := {p for _, (p, _), _ in entries if p > 0 and not self.census.has({(p, 0)})}:
            self._unnamed |= {p for p, text in self.db.texts(strangers).items() if not is_iri(text)}
        for home, condition in self.homes(entries).items():
            rows = f"SELECT s, p, o, {commit}, step FROM {table} WHERE {condition}"
            self.db.execute(f"INSERT INTO {home} ({COLUMNS}) {rows}")
        self.census.add(entries)
        self._unsorted += size
        if axioms := self._axioms(entries, lemmas=True):
            self._note_ends(f"{table} WHERE {axioms}")
        return entries

    def delete(self, table: str, entries: Sequence[Entry]) -> None:
        """Remove the triples of a table, of which `entries` is the tally."""
        for home in self.homes(entries):
            doomed = f"SELECT rowid FROM {home} {among(table)}"
            self.db.execute(f"DELETE FROM {home} WHERE rowid IN ({doomed})")

    def homes(self, entries: Sequence[Entry]) -> dict[str, str]:
        """The tables that facts of some kinds belong in, each with the condition for its own."""
        present = {p for _, (p, _), _ in entries}
        hidden = {p for p in present if p < 0 or p in self._unnamed}
        homes = {}
        if present - hidden:
            homes["facts"] = f"p NOT IN {listed(hidden)}" if hidden else "true"
        if hidden:
            homes[HIDDEN] = f"p IN {listed(hidden)}"
        if axioms := self._axioms(entries, lemmas=False):
            homes[AXIOMS] = axioms
        return homes

    def _axioms(self, entries: Sequence[Entry], *, lemmas: bool) -> str | None:
        """The condition that picks the axioms among facts of some kinds, if there are any."""
        schema = self.program.schema
        wanted = {self.ids[name] for name in schema.properties}
        properties = {p for _, (p, _), _ in entries if (abs(p) if lemmas else p) in wanted}
        classes = {c for _, (_, c), _ in entries} & {self.ids[name] for name in schema.classes}
        typed = f"p = {self.ids[RDF.type]} AND o IN {listed(classes)}"
        conditions = [f"p IN {listed(properties)}"] * bool(properties) + [typed] * bool(classes)
        return " OR ".join(conditions) or None

    def _note_ends(self, axioms: str) -> None:
        ends = ", ".join(f"list(DISTINCT {place})[:{MOST_TERMS + 1}]" for place in "so")
        kind = f"p, if(p = {self.ids[RDF.type]}, o, 0)"
        rows = self.db.rows(f"SELECT {kind}, {ends} FROM {axioms} GROUP BY ALL")
        for p, c, subjects, objects in rows:
            self._ends.add((p, c), "s", subjects)
            self._ends.add((p, c), "o", objects)
        self._specialise()
