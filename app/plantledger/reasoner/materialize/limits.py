"""Stops inference that does not end, or that concludes far too much."""

from collections import Counter

from plantledger.errors import RunawayError
from plantledger.rdf.terms import Term, abbreviate
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import InferenceRule

# Each round settles one more level of exceptions to exceptions.
MOST_ROUNDS = 20

# A rule that only inherits along the axioms always ends, and rightly concludes much from each fact.
_INHERITANCE_FACTOR = 20
# A pass takes time however little it finds, so each after the free ones has a minimum charge.
_FREE_PASSES = 200
_COST_OF_A_PASS = 10_000


class ConclusionBudget:
    """How many more conclusions, repeats included, each rule may draw in this commit."""

    def __init__(self, program: Program, limit: int) -> None:
        self._program = program
        self._limit = limit
        self._spent: Counter[InferenceRule] = Counter()
        self._passes: Counter[InferenceRule] = Counter()

    def _allowed(self, rule: InferenceRule) -> int:
        return self._limit * (1 if self._program.can_run_away(rule) else _INHERITANCE_FACTOR)

    def left(self, rule: InferenceRule) -> int:
        return self._allowed(rule) - self._spent[rule]

    def spend(self, rule: InferenceRule, conclusions: int) -> None:
        self._passes[rule] += 1
        least = _COST_OF_A_PASS if self._passes[rule] > _FREE_PASSES else 0
        self._spent[rule] += max(conclusions, least)

    def error(self, rule: InferenceRule, predicate: Term) -> RunawayError:
        return RunawayError(
            f"inference ran away: the rule {rule.name} passed {self._allowed(rule):,} conclusions "
            f"on the property {abbreviate(predicate)}, so nothing was changed",
            "max_inferred",
        )
