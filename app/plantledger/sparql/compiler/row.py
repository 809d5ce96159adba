"""Lets expressions read the variables of a relation."""

import math
from collections.abc import Collection

from plantledger.rdf.terms import Term
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Variable
from plantledger.sparql.compiler.arrays import Arrays
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.relation import (
    Form,
    Relation,
    name,
)
from plantledger.sparql.traversal import (
    is_hidden,
)

_LONGEST_INLINED = 2000
# For this many rows, the cache of terms is quicker than a join with the dictionary.
_DECODED_IN_MEMORY = 10_000


class Row:
    """A relation's solution as an expression sees it. It notes which terms must be decoded."""

    def __init__(self, context: Context, relation: Relation) -> None:
        self.relation = relation
        self.options = context.work.options
        self.variables = [variable for variable in relation.columns if not is_hidden(variable)]
        self._work = context.work
        self._decoded: dict[Variable, str] = {}
        self._must_settle = relation.form is Form.QUERY and len(str(relation)) > _LONGEST_INLINED

    @property
    def rows(self) -> float:
        if self._must_settle:
            self.relation = self._work.settle(self.relation)
        return self.relation.rows if self.relation.form is Form.TABLE else math.inf

    def value(self, variable: Variable) -> ex.Value | None:
        if (column := self.relation.columns.get(variable)) is None:
            return None
        # DuckDB would compute the column anew wherever the expression names it.
        self._must_settle |= column.kind is not ex.Kind.INTEGER
        if column.kind is not None:
            return ex.Value(name(variable), column.kind)
        text = self._decoded.setdefault(variable, f"text_{len(self._decoded)}")
        return ex.Value(text, ex.Kind.RESOURCE if column.resource else ex.Kind.TERM)

    def id(self, variable: Variable) -> str | None:
        column = self.relation.columns.get(variable)
        return name(variable) if column and column.kind is None else None

    def is_resource(self, variable: Variable) -> bool:
        column = self.relation.columns.get(variable)
        return bool(column and column.resource)

    def id_of(self, term: Term) -> int:
        return self._work.id(term)

    @property
    def decoded(self) -> Collection[Variable]:
        """The variables whose terms the expressions compiled so far have asked for."""
        return self._decoded

    def table(self) -> str:
        """The relation, with the texts of the `decoded` variables."""
        table = self._work.settle(self.relation) if self._must_settle else self.relation
        if not self._decoded:
            return str(table)
        is_few = self._work.source.default.indexed and 0 < table.rows <= _DECODED_IN_MEMORY
        if is_few and isinstance(arrays := table.sql, Arrays):
            ids = {alias: arrays.values(name(v)) for v, alias in self._decoded.items()}
            return arrays.with_texts({alias: self._work.terms(each) for alias, each in ids.items()})
        joins, texts = [], []
        for variable, alias in self._decoded.items():
            column = self.relation.columns[variable]
            clause, text = self._work.decoding(f"r.{name(variable)}", column, alias)
            joins.append(clause)
            texts.append(f"{text} AS {alias}")
        # Without the OFFSET, DuckDB would evaluate a filter on every term that the ledger has.
        return f"(SELECT r.*, {', '.join(texts)} FROM {table} r {' '.join(joins)} OFFSET 0)"
