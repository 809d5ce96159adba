"""Stops a closure that runs away."""

from collections import Counter

from plantledger.errors import RunawayError
from plantledger.rdf.terms import Term, abbreviate
from plantledger.reasoner.language.program import Program
from plantledger.reasoner.language.rules import Rule

# Each round settles one more level of exceptions to exceptions.
MOST_ROUNDS = 20

# Inheritance gives an honest plant many conclusions a fact, and cannot feed on itself.
_INHERITANCE_FACTOR = 20
# A pass costs time however little it finds, so after the first few it counts as some conclusions.
_FREE_PASSES = 200
_COST_OF_A_PASS = 10_000


class Budget:
    """How many more conclusions, repeats included, each rule may draw in this commit."""

    def __init__(self, program: Program, limit: int) -> None:
        self._program = program
        self._limit = limit
        self._spent: Counter[Rule] = Counter()
        self._passes: Counter[Rule] = Counter()

    def _allowed(self, rule: Rule) -> int:
        return self._limit * (1 if self._program.can_run_away(rule) else _INHERITANCE_FACTOR)

    def left(self, rule: Rule) -> int:
        return self._allowed(rule) - self._spent[rule]

    def spend(self, rule: Rule, conclusions: int) -> None:
        self._passes[rule] += 1
        least = _COST_OF_A_PASS if self._passes[rule] > _FREE_PASSES else 0
        self._spent[rule] += max(conclusions, least)

    def error(self, rule: Rule, predicate: Term) -> RunawayError:
        return RunawayError(
            f"inference ran away: the rule {rule.name} passed {self._allowed(rule):,} conclusions "
            f"on the property {abbreviate(predicate)}, so nothing was changed",
            "max_inferred",
        )
