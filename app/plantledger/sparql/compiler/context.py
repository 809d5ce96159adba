"""What a pattern is evaluated under: the active graph, and variables that are bound from outside.

EXISTS, `GRAPH ?g` and pre-bound variables all ask for a pattern's solutions once for each row of
some table. We find them for all rows at once. The table's variables are *parameters*. A relation
that has a column for a parameter holds the solutions for each of its values, and a relation that
has none holds for all of them.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, Self

from plantledger.sparql.algebra import Pattern, Place, Variable, is_variable
from plantledger.sparql.compiler.joins import join
from plantledger.sparql.compiler.relation import Column, Need, Relation, fresh, name
from plantledger.sparql.compiler.workspace import Workspace


class Evaluator(Protocol):
    def __call__(self, pattern: Pattern, context: "Context", need: Need) -> Relation: ...


@dataclass(frozen=True)
class Parameters:
    """A table of the values that some variables take. It may have other columns, and repeats."""

    table: Relation
    keys: Mapping[Variable, Variable]
    """For each variable a column that is never unbound: its own, or a copy with 0 for unbound."""

    @classmethod
    def of(cls, work: Workspace, relation: Relation, variables: Collection[Variable]) -> Self:
        table = work.identify(relation, variables)
        keys = {v: v if c.certain else fresh("key") for v, c in table.keeping(variables).items()}
        if copies := {key: variable for variable, key in keys.items() if key != variable}:
            added = ", ".join(f"coalesce({name(v)}, 0) AS {name(k)}" for k, v in copies.items())
            columns = {**table.columns, **dict.fromkeys(copies, Column())}
            table = Relation(f"(SELECT *, {added} FROM {table})", columns, table.rows)
        return cls(work.store(table), keys)

    def supplying(
        self, variables: Iterable[Variable], bound: Collection[Variable]
    ) -> list[Variable]:
        """The columns to join with a relation that has `bound`, so that it sees `variables`."""
        missing = [v for v in variables if v in self.keys and (v not in bound or self.keys[v] != v)]
        present = [key for key in self.keys.values() if key in bound]
        return [*missing, *(self.keys[v] for v in missing), *present] if missing else []


@dataclass(frozen=True)
class Context:
    work: Workspace
    evaluator: Evaluator
    graph: Place | None = None
    """None is the default graph. A variable is one of the parameters."""
    few_graphs: Collection[int] = ()
    """The ids of the only graphs that such a variable is wanted for, if they are few."""
    parameters: tuple[Parameters, ...] = ()
    everywhere: frozenset[Variable] = frozenset()
    """The parameters that a subquery sees even if it does not project them."""

    def evaluate(self, pattern: Pattern, need: Need) -> Relation:
        return self.evaluator(pattern, self, need)

    @cached_property
    def keys(self) -> frozenset[Variable]:
        """The columns that say which values of the parameters a solution belongs to."""
        return frozenset(key for each in self.parameters for key in each.keys.values())

    @property
    def graph_variables(self) -> list[Variable]:
        return [self.graph] if self.graph and is_variable(self.graph) else []

    def supply(self, relation: Relation, variables: Collection[Variable]) -> Relation:
        """Give a relation the values of those variables that are parameters, or their keys."""
        for each in self.parameters:
            bound = relation.certain
            columns = each.supplying(variables, bound)
            keys = [key for key in each.keys.values() if key in variables or key in bound]
            if columns or not bound.issuperset(keys):
                values = each.table.project([*columns, *keys], distinct=True)
                relation = join(self.work, relation, values)
        return relation

    def keys_of(self, relation: Relation) -> list[Variable]:
        return [variable for variable in relation.columns if variable in self.keys]

    def in_subquery(self, projected: Collection[Variable]) -> Self:
        visible = {*projected, *self.everywhere}
        parameters = (
            replace(each, keys={v: key for v, key in each.keys.items() if v in visible})
            for each in self.parameters
        )
        return replace(self, parameters=tuple(each for each in parameters if each.keys))
