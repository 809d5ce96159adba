"""Naive evaluation: runs every rule on all facts, in memory, until nothing new follows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product

from plantledger.errors import RuleError
from plantledger.rdf.terms import OWL, Term, Triple, is_literal
from plantledger.reasoner.language.evaluation import evaluate
from plantledger.reasoner.language.rules import Expression, InferenceRule, Pattern, is_variable
from plantledger.reasoner.materialize.limits import MOST_ROUNDS

Match = Mapping[str, Term]


class TripleIndex:
    """Triples and, separately, lemmas, indexed by every combination of their terms."""

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self._index: defaultdict[tuple[object, ...], set[Triple]] = defaultdict(set)
        for triple in triples:
            self.add(triple)

    @property
    def triples(self) -> set[Triple]:
        return self._index[False, None, None, None]

    def add(self, triple: Triple, *, lemma: bool = False) -> bool:
        """False if it was there."""
        if (lemma, *triple) in self._index:
            return False
        for places in product(*((term, None) for term in triple)):
            self._index[lemma, *places].add(triple)
        return True

    def matches(self, patterns: Sequence[Pattern], match: Match) -> Iterator[Match]:
        """The ways to extend a match to all of some patterns."""
        if not patterns:
            yield match
            return
        first = min(patterns, key=lambda pattern: len(self.candidates(pattern, match)))
        rest = [pattern for pattern in patterns if pattern is not first]
        for triple in self.candidates(first, match):
            wider = dict(match)
            pairs = zip(first.places, triple, strict=True)
            if all(wider.setdefault(place, term) == term for place, term in pairs):
                yield from self.matches(rest, wider)

    def candidates(self, pattern: Pattern, match: Match) -> set[Triple]:
        places = (match.get(place) if is_variable(place) else place for place in pattern.places)
        return self._index.get((pattern.lemma, *places), set())


def close(rules: Sequence[InferenceRule], given: Collection[Triple]) -> TripleIndex:
    """The closure. Each round tests UNLESS against the round before, until two rounds agree."""
    before = TripleIndex(given)
    for _ in range(MOST_ROUNDS):
        facts = _fixpoint(rules, TripleIndex(given), before)
        exceptions = (pattern for rule in rules for pattern in rule.unless)
        if all(facts.candidates(each, {}) == before.candidates(each, {}) for each in exceptions):
            return facts
        before = facts
    raise RuleError("inference cannot settle: a conclusion leads to its own exception")


def _fixpoint(
    rules: Sequence[InferenceRule], facts: TripleIndex, exceptions: TripleIndex
) -> TripleIndex:
    growing = True
    while growing:
        growing = False
        for rule in rules:
            if head := rule.head:
                for triple in set(_conclusions(rule, head, facts, exceptions)):
                    growing |= facts.add(triple, lemma=head.lemma)
    return facts


def matches(rule: InferenceRule, facts: TripleIndex, exceptions: TripleIndex) -> Iterator[Match]:
    for match in facts.matches(rule.body, {}):
        values = dict(match)
        if all(_passes(expression, values) for expression in rule.expressions) and not any(
            any(exceptions.matches([pattern], values)) for pattern in rule.unless
        ):
            yield values


def is_storable(triple: Triple) -> bool:
    s, p, o = triple
    return not is_literal(s) and not (p == OWL.sameAs and s == o)


def _conclusions(
    rule: InferenceRule, head: Pattern, facts: TripleIndex, exceptions: TripleIndex
) -> Iterator[Triple]:
    for match in matches(rule, facts, exceptions):
        s, p, o = (match.get(place, place) for place in head.places)
        if head.lemma or is_storable((s, p, o)):
            yield s, p, o


def _passes(expression: Expression, values: dict[str, Term]) -> bool:
    """A BIND's result is entered in `values`."""
    result = _result(expression, tuple(values[name] for name in expression.variables))
    if result and expression.target:
        return values.setdefault(expression.target, result) == result
    return bool(result)


@lru_cache(maxsize=100_000)
def _result(expression: Expression, arguments: tuple[Term, ...]) -> Term | None:
    return evaluate(expression, [arguments])[0]
