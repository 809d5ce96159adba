"""Joins a block's operands: each time the one that promises the fewest rows, filtering early."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from plantledger.sparql.algebra import Expression, Variable
from plantledger.sparql.compiler import estimates, scalars
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.joins import join
from plantledger.sparql.compiler.relation import EMPTY, RANK, UNIT, Form, Need, Relation
from plantledger.sparql.compiler.wording import Described
from plantledger.sparql.traversal import mentioned

_FILTER_KEEPS = 0.3


@dataclass(frozen=True, eq=False)
class Operand:
    """`variables` are all those in scope. `evaluate` uses the seeds only if it `takes_seeds`."""

    subject: Described
    variables: frozenset[Variable]
    estimate: Estimate
    evaluate: Callable[[Need], Relation]
    takes_seeds: bool = False

    @classmethod
    def from_table(cls, table: Relation, variables: Collection[Variable]) -> "Operand":
        """The different values that some variables have in a table."""
        values = table.project(variables, distinct=True)
        estimate = Estimate(table.rows, dict.fromkeys(values.certain, table.rows))
        named = f"the values of {' '.join(v for v in values.columns if v[1] != '.')} so far"
        return cls(named, frozenset(values.columns), estimate, lambda need: values)


class Conjunction:
    def __init__(
        self, context: Context, operands: list[Operand], filters: Sequence[Expression], need: Need
    ) -> None:
        self._context = context
        self._work = context.work
        self._need = need
        self._waiting = sorted(operands, key=lambda o: (o.estimate.rows, sorted(o.variables)))
        self._scope = {variable for operand in operands for variable in operand.variables}
        self._filters = [(each, self._scope.intersection(mentioned(each))) for each in filters]
        self._is_single = len(operands) == 1
        self._parts: list[Relation] = []

    def relation(self) -> Relation:
        operands = list(self._waiting)
        for members in estimates.components([operand.estimate for operand in operands]):
            part = self._connected([operands[index] for index in members])
            if part.is_empty:
                return EMPTY
            self._parts.append(part)
        while len(self._parts) > 1:
            self._combine()
        return self._filtered(self._parts.pop() if self._parts else UNIT, finally_=True)

    def _connected(self, operands: list[Operand]) -> Relation:
        """The join of operands that are linked by shared variables."""
        operands, start = self._seeded(operands)
        first = operands.pop(start)
        self._waiting.remove(first)
        estimate, relation = first.estimate, UNIT
        relation = self._work.step("match", first.subject, partial(self._joined, UNIT, first))
        while operands and not relation.is_empty:
            if any(variables <= relation.certain for _, variables in self._filters):
                # A join that binds nothing new is a cheaper filter than any expression.
                if not any(operand.variables <= relation.certain for operand in operands):
                    relation = self._filtered(relation)
            relation = self._work.settle(relation)
            estimate = estimate.resized(relation.rows)
            following = operands.pop(
                estimates.best_next(estimate, [each.estimate for each in operands]) or 0
            )
            self._waiting.remove(following)
            estimate = estimate.joined(following.estimate)
            joined = partial(self._joined, relation, following, estimate.rows)
            relation = self._work.step("join", following.subject, joined)
        return self._filtered(relation)

    def _seeded(self, operands: list[Operand]) -> tuple[list[Operand], int]:
        """The operands, with a seed if that makes their join cheaper, and which to start from."""
        bound = {variable for operand in operands for variable in operand.estimate.distinct}
        seeds = []
        # A single operand is left to use the seeds itself, or to be looked up by the caller.
        if len(operands) > 1 or any(variables <= bound for _, variables in self._filters):
            for table in self._need.seeds:
                shared = [v for v in table.certain & bound if table.columns[v].kind is None]
                seeds += [Operand.from_table(table, shared)] if shared else []
        if len(operands) <= 2 and not seeds and not self._filters:
            return operands, 0
        choices = [operands, *([*operands, seed] for seed in seeds)]
        costs = [estimates.best_start([self._as_start(o) for o in each]) for each in choices]
        best = min(range(len(choices)), key=lambda index: costs[index][0])
        if len(operands) == 1 and seeds and not best and seeds[0].estimate.rows < costs[0][0] / 2:
            return self._with_seed(choices[1]), 1
        return self._with_seed(choices[best]) if best else operands, costs[best][1]

    def _with_seed(self, operands: list[Operand]) -> list[Operand]:
        self._waiting.append(operands[-1])
        return operands

    def _as_start(self, operand: Operand) -> Estimate:
        """Its estimate after the filters that need no other operand."""
        estimate = operand.estimate
        own = sum(bool(v) and v <= estimate.distinct.keys() for _, v in self._filters)
        return replace(estimate, rows=estimate.rows * _FILTER_KEEPS**own) if own else estimate

    def _joined(self, relation: Relation, operand: Operand, rows: float | None = None) -> Relation:
        wanted, seeds = self._wanted(), self._need.seeds
        if operand.takes_seeds and relation is not UNIT:
            if relation.form is Form.SCAN and relation.rows < operand.estimate.rows:
                relation = self._work.store(relation)
            seeds = (relation, *seeds) if relation.form is Form.TABLE else seeds
        if relation.is_empty:
            return EMPTY
        # The order of a sorted subquery survives only if nothing is joined with it.
        variables = wanted.union(relation.columns) - (set() if self._is_single else {RANK})
        need = Need(variables, self._need.distinct, seeds)
        if relation is UNIT and not (self._waiting or self._filters or self._parts):
            need = self._need
        other = operand.evaluate(need)
        joined = join(
            self._work, relation, other, need.variables if relation is UNIT else wanted, rows
        )
        drops = len(joined.columns) < len({*relation.columns, *other.columns})
        if self._need.distinct and drops and self._waiting:
            return joined.project(wanted, distinct=True)
        return joined

    def _wanted(self) -> frozenset[Variable]:
        """The variables that something has yet to read."""
        return self._need.variables.union(
            *(operand.variables for operand in self._waiting),
            *(variables for _, variables in self._filters),
            *(part.columns for part in self._parts),
            self._context.keys,
        )

    def _filtered(self, relation: Relation, *, finally_: bool = False) -> Relation:
        """Apply the filters whose variables have their final values."""
        unsettled = {v for operand in self._waiting for v in operand.variables}
        unsettled.update(variable for part in self._parts for variable in part.columns)
        unsettled -= relation.certain
        ready = [each for each in self._filters if finally_ or each[1].isdisjoint(unsettled)]
        if not ready:
            return relation
        self._filters = [each for each in self._filters if each not in ready]
        conditions = [condition for condition, _ in ready]
        return scalars.filtered(self._context, relation, conditions, self._wanted())

    def _combine(self) -> None:
        """Join two parts: by a variable or an equality if they have one, else the smallest."""
        self._parts = sorted(map(self._work.settle, self._parts), key=lambda part: part.rows)
        pairs = list(combinations(range(len(self._parts)), 2))
        conditions = [condition for condition, _ in self._filters]

        def linked(pair: tuple[int, int]) -> bool:
            a, b = (self._parts[index] for index in pair)
            return bool(a.columns.keys() & b.columns.keys() or scalars.equated(a, b, conditions))

        first, second = next(filter(linked, pairs), pairs[0])
        right, left = self._parts.pop(second), self._parts.pop(first)

        def joined() -> Relation:
            a, b = scalars.keyed(self._context, left, right, conditions)
            return join(self._work, a, b, self._wanted())

        relation = self._work.step("join", "the parts that share no variable", joined)
        self._parts.append(self._filtered(relation))
