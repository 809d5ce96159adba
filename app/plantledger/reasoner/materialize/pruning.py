"""Narrows each rule by the axioms, to the kinds of fact that its patterns can match."""

from collections.abc import Mapping, Set

from plantledger.rdf.terms import RDF, Term
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import InferenceRule, Pattern, is_variable
from plantledger.reasoner.materialize.statistics import (
    ANY_FACT,
    ANY_LEMMA,
    OTHER_CLASSES,
    AxiomTerms,
    FactKind,
)


class RulePruner:
    """Tells which new facts can matter to a rule.

    In `?c rdfs:subClassOf ?d . ?x a ?c`, only members of classes with a superclass can.

    Answers are cached: make a new pruner when `axiom_terms` changes. `named` has the classes that
    are always counted one by one, and never as `OTHER_CLASSES`.
    """

    def __init__(
        self, program: Program, ids: Mapping[Term, int], named: Set[int], axiom_terms: AxiomTerms
    ):
        self._schema = program.schema
        self._ids = ids
        self._named = named
        self._axiom_terms = axiom_terms
        self._values: dict[InferenceRule, dict[str, Set[int]]] = {}
        self._kinds: dict[tuple[InferenceRule, Pattern], Set[FactKind]] = {}

    def has_axioms(self, rule: InferenceRule) -> bool:
        """False if the axioms that a rule needs are missing, or have no term in common."""
        return all(self._known_values(rule).values())

    def kinds(self, rule: InferenceRule, pattern: Pattern) -> Set[FactKind]:
        if (rule, pattern) not in self._kinds:
            self._kinds[rule, pattern] = self._find_kinds(self._known_values(rule), pattern)
        return self._kinds[rule, pattern]

    def _find_kinds(self, values: Mapping[str, Set[int]], pattern: Pattern) -> Set[FactKind]:
        def options(place: str) -> Set[int] | None:
            return values.get(place) if is_variable(place) else {self._ids[place]}

        if (properties := options(pattern.p)) is None:
            return {ANY_LEMMA if pattern.lemma else ANY_FACT}
        if pattern.p == RDF.type and (classes := options(pattern.o)) is not None:
            others = () if classes <= self._named else (OTHER_CLASSES,)
            return {(self._ids[RDF.type], each) for each in (*classes, *others)}
        return {(-p if pattern.lemma else p, 0) for p in properties}

    def _known_values(self, rule: InferenceRule) -> Mapping[str, Set[int]]:
        """For those variables that the axioms confine to a few terms, the terms."""
        if rule not in self._values:
            values = self._values[rule] = {}
            for pattern in filter(self._schema.__contains__, rule.body):
                (kind,) = self._find_kinds({}, pattern)
                for name, place in (("s", pattern.s), ("o", pattern.o)):
                    if (terms := self._axiom_terms.get(kind, name)) is not None:
                        so_far = (
                            values.get(place, terms) if is_variable(place) else {self._ids[place]}
                        )
                        values[place] = so_far & terms
        return self._values[rule]
