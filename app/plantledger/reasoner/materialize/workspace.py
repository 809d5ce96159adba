"""The reasoner's tables and saved state, as one transaction sees them.

Each fact has a `step`, which orders derivations: a fact that is not given follows by one rule from
facts of lower steps. So no fact supports itself through a cycle, and every proof is finite.
"""

import json
from collections.abc import Iterable, Sequence, Set

from plantledger.ledger import Database, Meta, TempTable, fact_tables
from plantledger.ledger.fact_tables import COLUMNS
from plantledger.rdf.terms import RDF, Term, is_iri
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import InferenceRule, Pattern, is_variable
from plantledger.reasoner.materialize.computed import ExpressionTables
from plantledger.reasoner.materialize.pruning import RulePruner
from plantledger.reasoner.materialize.statistics import (
    MOST_TERMS,
    OTHER_CLASSES,
    AxiomTerms,
    FactKind,
    KindCount,
    PredicateStatistics,
)
from plantledger.relational import CLOSURE, Dataset
from plantledger.relational.sql import id_list, intersecting, union

# A copy of the facts that are axioms. It is small, so rules join it first.
AXIOMS = Dataset("reasoner_axioms")
# What holds and is not RDF: lemmas, under their property's negated id, and triples whose property
# is a blank node, such as `[ owl:inverseOf :p ]`.
HIDDEN = Dataset("reasoner_hidden")
EVERYTHING = Dataset(union(f"SELECT {COLUMNS} FROM {each}" for each in (CLOSURE, HIDDEN)))

# Up to this many facts, a statement's fixed cost matters more than its rows.
FEW = 10_000

_WORTH_SORTING = 200_000


class Workspace:
    """Knows which table holds which facts, and keeps their statistics up to date.

    `ids` has the ids of the rules' constants, `step` is the highest step so far, and `limit`
    bounds what one rule may conclude. `save` stores the state for the next commit.
    """

    def __init__(
        self, db: Database, shipped: Program, limit: int, users: Sequence[InferenceRule] = ()
    ) -> None:
        state = json.loads(db.meta(Meta.REASONER_STATE) or "{}")
        self.db = db
        self.limit = limit
        self.ids: dict[Term, int] = state.get("ids", {})
        self.step: int = state.get("step", 0)
        saved = (KindCount(0, (p, c), 0) for p, c in state.get("kinds", ()))
        self.statistics = PredicateStatistics(saved)
        self.computed = ExpressionTables(db)
        self._axiom_terms = AxiomTerms(state.get("axiom terms", ()))
        self._blank_properties: set[int] = set(state.get("blank properties", ()))
        self._sorted: int = state.get("sorted", 0)
        self._unsorted: int = state.get("unsorted", 0)
        self._shipped = shipped
        self.use(users)

    def use(self, users: Sequence[InferenceRule]) -> None:
        """Work with these rules beside the shipped ones."""
        self.program = self._shipped.extended(users) if users else self._shipped
        if missing := self.program.constants - self.ids.keys():
            self.ids |= self.db.intern(missing)
        self._named = {self.ids[name] for name in self._shipped.classes}
        self._reset_pruner()

    def _reset_pruner(self) -> None:
        self._pruner = RulePruner(self.program, self.ids, self._named, self._axiom_terms)

    def clear(self) -> None:
        """Start again with no facts."""
        for table in (CLOSURE, AXIOMS, HIDDEN):
            fact_tables.clear(self.db, table)
        self.statistics, self._axiom_terms = PredicateStatistics(), AxiomTerms()
        self._blank_properties = set()
        self.step = self._sorted = self._unsorted = 0
        self._reset_pruner()

    def tidy(self) -> None:
        """Sort the facts if many were added since the last sort."""
        if self._unsorted > max(_WORTH_SORTING, self._sorted / 4):
            self._sorted, self._unsorted = fact_tables.sort_closure(self.db), 0
            self.save()

    def save(self) -> None:
        kept = {0, *self._named}
        kinds = {(p, c if c in kept else OTHER_CLASSES) for p, c in self.statistics.kinds}
        state = {
            "ids": {term: self.ids[term] for term in self.program.constants},
            "step": self.step,
            "kinds": list(kinds),
            "axiom terms": self._axiom_terms.as_rows(),
            "blank properties": [*self._blank_properties],
            "sorted": self._sorted,
            "unsorted": self._unsorted,
        }
        self.db.set_meta(Meta.REASONER_STATE, json.dumps(state))

    def closure_size(self) -> int:
        return self.db.count(f"SELECT count(*) FROM {CLOSURE}")

    def kinds(self, rule: InferenceRule, pattern: Pattern) -> Set[FactKind]:
        """The kinds of fact that a pattern of a rule can match."""
        return self._pruner.kinds(rule, pattern)

    def can_match(self, rule: InferenceRule) -> bool:
        """False if the statistics show that the rule's body has no match."""
        return self._pruner.has_axioms(rule) and all(
            self.statistics.has(self.kinds(rule, pattern)) for pattern in rule.body
        )

    def table_for(self, pattern: Pattern) -> Dataset:
        """The smallest table that has all of a pattern's matches."""
        if pattern.lemma:
            return HIDDEN
        if pattern in self.program.schema:
            return AXIOMS
        return EVERYTHING if self._blank_properties and is_variable(pattern.p) else CLOSURE

    def table_with(self, properties: Iterable[int]) -> Dataset:
        """A table that has every fact with one of these properties."""
        return EVERYTHING if any(map(self._is_hidden, properties)) else CLOSURE

    def _is_hidden(self, p: int) -> bool:
        return p < 0 or p in self._blank_properties

    def count_kinds(self, rows: object, size: int, step: str = "0") -> list[KindCount]:
        """Count about `size` triples by step and kind. `step` is the SQL for a row's step."""
        cls = "o" if size <= FEW else f"if(o IN {id_list(self._named)}, o, {OTHER_CLASSES})"
        query = f"SELECT {step}, p, if(p = {self.ids[RDF.type]}, {cls}, 0), count(*) FROM {rows}"
        return [KindCount(at, (p, c), n) for at, p, c, n in self.db.rows(f"{query} GROUP BY ALL")]

    def insert(self, triples: TempTable, commit: int) -> list[KindCount]:
        """Make facts of `triples(s, p, o, step)`, none of which holds yet."""
        counts = self.count_kinds(triples, triples.size, "step")
        properties = {p for _, (p, _), _ in counts if p > 0}
        if new := {p for p in properties if not self.statistics.has({(p, 0)})}:
            texts = self.db.texts(new)
            self._blank_properties |= {p for p in new if not is_iri(texts[p])}
        for table, condition in self.partition(counts).items():
            fact_tables.insert(self.db, table, f"{triples} WHERE {condition}", commit)
        self.statistics.add(counts)
        self._unsorted += triples.size
        if axioms := self._axioms(counts, lemmas=True):
            self._record_axiom_terms(f"{triples} WHERE {axioms}")
        return counts

    def delete(self, triples: TempTable, counts: Sequence[KindCount]) -> None:
        """Remove some triples, whose kinds `counts` gives."""
        for table in self.partition(counts):
            fact_tables.delete(self.db, table, intersecting(triples))

    def partition(self, counts: Sequence[KindCount]) -> dict[Dataset, str]:
        """The tables that facts of some kinds belong in, each with a condition for its rows."""
        present = {p for _, (p, _), _ in counts}
        hidden = set(filter(self._is_hidden, present))
        tables: dict[Dataset, str] = {}
        if present - hidden:
            tables[CLOSURE] = f"p NOT IN {id_list(hidden)}" if hidden else "true"
        if hidden:
            tables[HIDDEN] = f"p IN {id_list(hidden)}"
        if axioms := self._axioms(counts, lemmas=False):
            tables[AXIOMS] = axioms
        return tables

    def _axioms(self, counts: Sequence[KindCount], *, lemmas: bool) -> str | None:
        """The condition that picks the axioms among facts of some kinds, if there are any."""
        schema = self.program.schema
        wanted = {self.ids[name] for name in schema.properties}
        properties = {p for _, (p, _), _ in counts if (abs(p) if lemmas else p) in wanted}
        classes = {c for _, (_, c), _ in counts} & {self.ids[name] for name in schema.classes}
        typed = f"p = {self.ids[RDF.type]} AND o IN {id_list(classes)}"
        conditions = [f"p IN {id_list(properties)}"] * bool(properties) + [typed] * bool(classes)
        return " OR ".join(conditions) or None

    def _record_axiom_terms(self, axioms: str) -> None:
        terms = ", ".join(f"list(DISTINCT {place})[:{MOST_TERMS + 1}]" for place in "so")
        kind = f"p, if(p = {self.ids[RDF.type]}, o, 0)"
        rows = self.db.rows(f"SELECT {kind}, {terms} FROM {axioms} GROUP BY ALL")
        for p, c, subjects, objects in rows:
            self._axiom_terms.add((p, c), "s", subjects)
            self._axiom_terms.add((p, c), "o", objects)
        self._reset_pruner()
