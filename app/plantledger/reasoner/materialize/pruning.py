"""Specialises rules on the axioms: which kinds of fact each pattern could match."""

from collections.abc import Mapping, Set

from plantledger.rdf.terms import RDF, Term
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import Pattern, Rule, is_variable
from plantledger.reasoner.materialize.statistics import ANY_FACT, ANY_LEMMA, UNTOLD, Ends, Kind


class Prospects:
    """Holds for as long as `ends` stays as it is. `named` classes are never `UNTOLD`."""

    def __init__(self, program: Program, ids: Mapping[Term, int], named: Set[int], ends: Ends):
        self._schema = program.schema
        self._ids = ids
        self._named = named
        self._ends = ends
        self._values: dict[Rule, dict[str, Set[int]]] = {}
        self._kinds: dict[tuple[Rule, Pattern], Set[Kind]] = {}

    def has_axioms(self, rule: Rule) -> bool:
        """False if the axioms that a rule needs are missing, or have no term in common."""
        return all(self._known_values(rule).values())

    def kinds(self, rule: Rule, pattern: Pattern) -> Set[Kind]:
        if (rule, pattern) not in self._kinds:
            self._kinds[rule, pattern] = self._find_kinds(self._known_values(rule), pattern)
        return self._kinds[rule, pattern]

    def _find_kinds(self, values: Mapping[str, Set[int]], pattern: Pattern) -> Set[Kind]:
        def options(place: str) -> Set[int] | None:
            return values.get(place) if is_variable(place) else {self._ids[place]}

        if (properties := options(pattern.p)) is None:
            return {ANY_LEMMA if pattern.lemma else ANY_FACT}
        if pattern.p == RDF.type and (classes := options(pattern.o)) is not None:
            untold = () if classes <= self._named else (UNTOLD,)
            return {(self._ids[RDF.type], each) for each in (*classes, *untold)}
        return {(-p if pattern.lemma else p, 0) for p in properties}

    def _known_values(self, rule: Rule) -> Mapping[str, Set[int]]:
        """For those variables that the axioms confine to a few terms, the terms."""
        if rule not in self._values:
            values = self._values[rule] = {}
            for pattern in filter(self._schema.__contains__, rule.body):
                (kind,) = self._find_kinds({}, pattern)
                for name, place in (("s", pattern.s), ("o", pattern.o)):
                    if (terms := self._ends.get(kind, name)) is not None:
                        so_far = (
                            values.get(place, terms) if is_variable(place) else {self._ids[place]}
                        )
                        values[place] = so_far & terms
        return self._values[rule]
