"""Finds the rules whose UNLESS patterns some new or deleted facts can match."""

from collections.abc import Callable, Iterator, Set
from functools import cache

from plantledger.rdf.terms import PL
from plantledger.reasoner.language.rules import InferenceRule, Pattern
from plantledger.reasoner.materialize.statistics import FactKind, PredicateStatistics
from plantledger.reasoner.materialize.workspace import EVERYTHING, FEW, Workspace


def touched_exceptions(
    work: Workspace, changed: object, has_any: Callable[[Set[FactKind]], bool]
) -> Iterator[tuple[InferenceRule, Pattern]]:
    """The UNLESS patterns that the table `changed` can match. `has_any` tells its kinds of fact.

    Nearly every rule has several for `pl:withdrawn`. One of those matters only if the things whose
    mark changed have the kinds of fact that the rule asks of its variable.
    """

    @cache
    def facts_with_marked(place: str) -> PredicateStatistics:
        marked = f"SELECT s FROM {changed} WHERE p = {work.ids[PL.withdrawn]}"
        return PredicateStatistics(
            work.count_kinds(EVERYTHING.where(f"{place} IN ({marked})"), FEW)
        )

    def may_bind(rule: InferenceRule, variable: str) -> bool:
        return all(
            facts_with_marked(place).has(work.kinds(rule, pattern))
            for pattern in rule.body
            for place, name in (("s", pattern.s), ("o", pattern.o))
            if name == variable
        )

    for rule in work.program.inferences:
        touched = [pattern for pattern in rule.unless if has_any(work.kinds(rule, pattern))]
        for pattern in touched if touched and work.can_match(rule) else ():
            if pattern.p != PL.withdrawn or may_bind(rule, pattern.s):
                yield rule, pattern
