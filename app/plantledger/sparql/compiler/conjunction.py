"""Joins a block's operands: each time the one that promises the fewest rows, filtering early."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations
from typing import Self

from plantledger.sparql.algebra import Expression, Variable
from plantledger.sparql.compiler import equalities, estimates, scalars
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.joins import join, tightened
from plantledger.sparql.compiler.relation import EMPTY, RANK, UNIT, Form, Need, Relation
from plantledger.sparql.compiler.wording import Described
from plantledger.sparql.traversal import is_hidden, mentioned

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
    def of(cls, subject: str, relation: Relation) -> Self:
        estimate = Estimate(relation.rows, dict.fromkeys(relation.certain, relation.rows))
        return cls(subject, frozenset(relation.columns), estimate, lambda need: relation)

    @classmethod
    def from_table(cls, table: Relation, variables: Collection[Variable]) -> Self:
        """The different values that some variables have in a table."""
        shown = " ".join(sorted({variable for variable in variables if not is_hidden(variable)}))
        subject = f"the values of {shown} so far" if shown else "the values so far"
        return cls.of(subject, table.project(variables, distinct=True))


class Conjunction:
    """With a `cap`, no join is given more rows than that, so it may find only some solutions."""

    def __init__(
        self,
        context: Context,
        operands: list[Operand],
        filters: Sequence[Expression],
        need: Need,
        cap: int | None = None,
    ) -> None:
        self.is_partial = False
        self._cap = cap
        self._context = context
        self._work = context.work
        self._need = need
        self._waiting = sorted(operands, key=lambda o: (o.estimate.rows, sorted(o.variables)))
        self._scope = {variable for operand in operands for variable in operand.variables}
        self._filters = [(each, self._scope.intersection(mentioned(each))) for each in filters]
        self._is_single = len(operands) == 1
        self._parts: list[Relation] = []

    def relation(self) -> Relation:
        self._link_by_seeds()
        while self._waiting:
            part = self._connected(self._next_component())
            if self._waiting or self._parts:
                part = self._capped(part.project(self._wanted()))
                part = self._work.settle(part.project(part.columns, distinct=self._need.distinct))
            if part.is_empty:
                return EMPTY
            self._set_aside(part)
        while len(self._parts) > 1:
            self._combine()
        return self._filtered(self._parts.pop() if self._parts else UNIT, last=True)

    def _next_component(self) -> list[Operand]:
        """Operands that share variables. First come those that may bind what others look for."""
        waiting = self._waiting
        groups = estimates.components([operand.estimate for operand in waiting])
        sought = {variable for operand in waiting for variable in operand.estimate.distinct}

        def may_inform(members: list[int]) -> bool:
            bound = {variable for at in members for variable in waiting[at].estimate.distinct}
            return any(waiting[at].variables & sought - bound for at in members)

        return [waiting[at] for at in next(filter(may_inform, groups), groups[0])]

    def _set_aside(self, part: Relation) -> None:
        """If it turns out to bind what a waiting operand looks for, as a BIND does, it is one."""
        sought = {variable for operand in self._waiting for variable in operand.estimate.distinct}
        if shared := sought.intersection(part.columns):
            part = tightened(self._work, self._work.identify(part, shared), shared)
        if shared & part.certain:
            self._waiting.insert(0, Operand.of("the rows so far", part))
        else:
            self._parts.append(part)

    def _link_by_seeds(self) -> None:
        """Operands that share no variable may be linked by a seed, which spares a cross product."""
        for table in self._need.seeds:
            own = [operand.estimate for operand in self._waiting]
            if len(apart := estimates.components(own)) > 1 and (seed := self._seed(table, own)):
                linked = estimates.components([*own, seed.estimate])
                self._waiting += [seed] if len(linked) < len(apart) else []

    @staticmethod
    def _seed(table: Relation, operands: Sequence[Estimate]) -> Operand | None:
        bound = {variable for operand in operands for variable in operand.distinct}
        shared = [v for v in table.certain & bound if table.columns[v].kind is None]
        return Operand.from_table(table, shared) if shared else None

    def _connected(self, operands: list[Operand]) -> Relation:
        """The join of operands that are linked by shared variables."""
        operands, start = self._seeded(operands)
        first = operands.pop(start)
        self._waiting.remove(first)
        estimate = first.estimate
        relation = self._work.step("match", first.subject, partial(self._joined, UNIT, first))
        while operands and not relation.is_empty:
            # A join that binds nothing new is a cheaper filter than any expression.
            if not any(operand.variables <= relation.certain for operand in operands):
                relation = self._filtered(self._capped(relation))
            relation = self._work.settle(self._capped(relation))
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
        own = [self._as_start(operand) for operand in operands]
        seeds = [seed for table in self._need.seeds if (seed := self._seed(table, own))]
        if len(operands) == 1 and not self._filters:
            return operands, 0  # It uses the seeds itself, or the caller looks it up.
        if len(operands) == 1:  # A filter costs more than a join.
            seeds = [seed for seed in seeds if seed.estimate.rows < operands[0].estimate.rows / 2]
            best, start = min(seeds, key=lambda seed: seed.estimate.rows, default=None), 1
        else:
            best, (cost, start, _) = None, estimates.best_start(own)
            for seed in seeds:
                seeded_cost, seeded_start, _ = estimates.best_start([*own, seed.estimate])
                if seeded_cost < cost:
                    best, cost, start = seed, seeded_cost, seeded_start
        if best is None:
            return operands, start if len(operands) > 1 else 0
        self._waiting.append(best)
        return [*operands, best], start

    def _capped(self, relation: Relation) -> Relation:
        if self._cap is None or relation.rows <= self._cap:
            return relation
        some = Relation(f"(FROM {relation} LIMIT {self._cap})", relation.columns, self._cap)
        relation = self._work.store(some)
        self.is_partial |= relation.rows == self._cap
        return relation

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

    def _filtered(self, relation: Relation, *, last: bool = False) -> Relation:
        """Apply the filters whose variables have their final values."""
        unsettled = {v for operand in self._waiting for v in operand.variables}
        unsettled.update(variable for part in self._parts for variable in part.columns)
        unsettled -= relation.certain
        ready = [each for each in self._filters if last or each[1].isdisjoint(unsettled)]
        if not ready:
            return relation
        self._filters = [each for each in self._filters if each not in ready]
        conditions = [condition for condition, _ in ready]
        return scalars.filtered(self._context, relation, conditions, self._wanted())

    def _combine(self) -> None:
        """Join two parts: by a variable or an equality if they have one, else the smallest."""
        self._parts.sort(key=lambda part: part.rows)
        pairs = list(combinations(range(len(self._parts)), 2))
        conditions = [condition for condition, _ in self._filters]

        def linked(pair: tuple[int, int]) -> bool:
            a, b = (self._parts[index] for index in pair)
            return bool(a.columns.keys() & b.columns.keys() or equalities.equated(a, b, conditions))

        first, second = next(filter(linked, pairs), pairs[0])
        right, left = self._parts.pop(second), self._parts.pop(first)

        def joined() -> Relation:
            a, b = equalities.keyed(self._context, left, right, conditions)
            return join(self._work, a, b, self._wanted())

        relation = self._work.step("join", "the parts that share no variable", joined)
        relation = self._filtered(relation)
        self._parts.append(self._work.settle(relation) if self._parts else relation)
