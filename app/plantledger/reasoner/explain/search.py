"""Finds a short proof by running the rules backwards, one level of the tree at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from plantledger.ledger import DEFAULT_GRAPH, TempTable
from plantledger.rdf.terms import Term, Triple, is_literal
from plantledger.reasoner.explain.proofs import Assertion, Proof
from plantledger.reasoner.language.functions import same_value
from plantledger.reasoner.language.rules import InferenceRule
from plantledger.reasoner.materialize.join import joins_concluding
from plantledger.reasoner.materialize.statistics import PredicateStatistics
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, MODEL, TERMS, expressions, sql
from plantledger.relational.sql import union
from plantledger.relational.synonyms import dm_triple

_DEEPEST = 60

Fact = tuple[int, int, int]


def explain(work: Workspace, triples: Sequence[Triple]) -> list[Proof | None]:
    """A triple with a synonym in it is seldom stored, and then follows from the one in `dm:`."""
    proofs = _of_stored(work, triples)
    for number, triple in enumerate(triples):
        if not proofs[number] and (same := dm_triple(triple)) != triple:
            [premise] = _of_stored(work, [same])
            words = "The two names stand for the same term."
            proofs[number] = premise and Proof(triple, "synonym", words, (premise,))
    return proofs


def _of_stored(work: Workspace, triples: Sequence[Triple]) -> list[Proof | None]:
    ids = work.db.lookup(term for triple in triples for term in triple)
    facts = [_find(work, triple, ids) for triple in triples]
    search = _Search(work, {fact for fact in facts if fact})
    return [search.tree(fact, 0, set()) if fact else None for fact in facts]


def _find(work: Workspace, triple: Triple, ids: Mapping[Term, int]) -> Fact | None:
    """The fact with these terms, or else with another lexical form of the same value."""
    s, p, o = (ids.get(term, 0) for term in triple)
    about = f"FROM {CLOSURE} WHERE s = {s} AND p = {p}"
    if work.db.count(f"SELECT count(*) {about} AND o = {o}"):
        return s, p, o
    if not is_literal(triple[2]):
        return None
    literals = f"id IN (SELECT o {about}) AND {expressions.is_literal('text')}"
    rows = work.db.rows(f"SELECT id, text FROM {TERMS} WHERE {literals} ORDER BY id")
    return next(((s, p, id) for id, text in rows if same_value(text, triple[2])), None)


class _Search:
    """Finds one derivation for each goal, then for their premises, down to the given facts."""

    def __init__(self, work: Workspace, goals: set[Fact]) -> None:
        self._work = work
        self._goals = TempTable(work.db, "goals")
        # For a given fact, its graphs and commits; no graph stands for the model.
        self._given: defaultdict[Fact, list[tuple[int | None, int]]] = defaultdict(list)
        self._derived: dict[Fact, tuple[InferenceRule, list[Fact]]] = {}
        met = self._descend(goals)
        graphs = {graph for places in self._given.values() for graph, _ in places if graph}
        self._texts = work.db.texts({id for fact in met for id in fact} | graphs)

    def _descend(self, level: set[Fact]) -> set[Fact]:
        met = set(level)
        for _ in range(_DEEPEST + 1):
            if not level:
                break
            level = self._justify(level) - met
            met |= level
            # Lemmas are left out of the tree, so they add nothing to its depth.
            while lemmas := {fact for fact in level if fact[1] < 0}:
                level = (level - lemmas) | (self._justify(lemmas) - met)
                met |= level
        return met

    def _justify(self, facts: Collection[Fact]) -> set[Fact]:
        """Record why each fact holds, and return the premises, but for the steps along a list."""
        db, goals = self._work.db, self._goals
        goals.fill(f"FROM {EVERYTHING} SEMI JOIN {sql.table('s, p, o', facts)} USING (s, p, o)")
        sources = union(
            [
                f"SELECT s, p, o, g, added FROM {ASSERTED}",
                f"SELECT s, p, o, NULL, added FROM {MODEL}",
            ]
        )
        for s, p, o, graph, commit in db.rows(
            f"FROM {sources} SEMI JOIN {goals} USING (s, p, o) ORDER BY added, g"
        ):
            self._given[s, p, o].append((graph, commit))
        if all(fact in self._given for fact in facts):
            return set()
        stated = f"(SELECT s, p, o FROM {GIVEN} SEMI JOIN {goals} USING (s, p, o))"
        goals.fill(f"FROM {goals} ANTI JOIN {stated} USING (s, p, o)")
        found = {
            fact: (rule, [] if rule in self._work.program.walks else premises)
            for fact, (rule, premises) in self._derivations()
        }
        self._derived |= found
        return {premise for _, premises in found.values() for premise in premises}

    def _derivations(self) -> Iterator[tuple[Fact, tuple[InferenceRule, list[Fact]]]]:
        """For each goal, the match with the earliest premises. Other rules beat `LAST` ones."""
        work = self._work
        joins = list(
            joins_concluding(
                work, self._goals, PredicateStatistics(work.count_kinds(self._goals, FEW))
            )
        )
        selects = [
            join.select(
                f"anchor.s, anchor.p, anchor.o, {join.latest()} AS latest, {number} AS rule, "
                f"{join.premises()} AS premises, anchor.step, {rule.last} AS is_last"
            )
            for number, (rule, join) in enumerate(joins)
        ]
        rank = "latest >= step, is_last, latest, len(premises), rule, premises"
        best = f"arg_min((rule, premises), ({rank}))"
        for s, p, o, (number, ids) in work.db.rows(
            f"SELECT s, p, o, {best} FROM {union(selects)} GROUP BY ALL"
        ):
            premises = list(zip(ids[::3], ids[1::3], ids[2::3], strict=True))
            yield (s, p, o), (joins[number][0], premises)

    def tree(self, fact: Fact, depth: int, shown: set[Fact]) -> Proof:
        s, p, o = (self._texts[id] for id in fact)
        if places := self._given.get(fact):
            assertions = tuple(
                Assertion(None if graph == DEFAULT_GRAPH else self._texts[graph], commit)
                for graph, commit in places
                if graph is not None
            )
            return Proof((s, p, o), assertions=assertions, in_model=len(assertions) < len(places))
        rule, premises = self._derived[fact]
        if premises and (fact in shown or depth == _DEEPEST):
            return Proof((s, p, o), rule.name, rule.description, abridged=True)
        shown.add(fact)
        proofs = tuple(self.tree(each, depth + 1, shown) for each in self._without_lemmas(premises))
        return Proof((s, p, o), rule.name, rule.description, proofs)

    def _without_lemmas(self, premises: list[Fact]) -> list[Fact]:
        """The premises, with each lemma replaced by the facts that it was derived from."""
        met: dict[Fact, None] = {}
        stack = premises[::-1]
        while stack:
            if (fact := stack.pop()) not in met:
                met[fact] = None
                if fact[1] < 0:
                    stack += self._derived[fact][1][::-1]
        return [fact for fact in met if fact[1] > 0]
