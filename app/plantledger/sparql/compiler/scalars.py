"""FILTER and BIND: gives expressions the terms and the EXISTS results that they read."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from plantledger.rdf.terms import Term, is_literal
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_variable
from plantledger.sparql.compiler.context import Context, Parameters
from plantledger.sparql.compiler.joins import left_join, semi_join
from plantledger.sparql.compiler.relation import (
    Column,
    Form,
    Need,
    Relation,
    fresh,
    listed,
    name,
    select_list,
)
from plantledger.sparql.traversal import (
    is_hidden,
    mentioned,
    operand_variables,
    walk,
    with_children,
)

_LONGEST_INLINED = 2000


class Row:
    """A relation's solution as an expression sees it. It notes which terms must be decoded."""

    def __init__(self, context: Context, relation: Relation) -> None:
        self.relation = relation
        self.options = context.work.options
        self.variables = [variable for variable in relation.columns if not is_hidden(variable)]
        self._work = context.work
        self._decoded: dict[Variable, str] = {}
        self._must_settle = len(relation.sql) > _LONGEST_INLINED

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

    def table(self) -> str:
        """The relation, with the texts that the expressions compiled so far have asked for."""
        table = self._work.settle(self.relation) if self._must_settle else self.relation
        if not self._decoded:
            return str(table)
        joins, texts = [], []
        for variable, alias in self._decoded.items():
            column = self.relation.columns[variable]
            clause, text = self._work.decoding(f"r.{name(variable)}", column, alias)
            joins.append(clause)
            texts.append(f"{text} AS {alias}")
        # Without the OFFSET, DuckDB would evaluate a filter on every term that the ledger has.
        return f"(SELECT r.*, {', '.join(texts)} FROM {table} r {' '.join(joins)} OFFSET 0)"


def prepared(
    context: Context, relation: Relation, expressions: Sequence[Expression]
) -> tuple[Row, list[Expression]]:
    """A row with all that the expressions read, and those with a variable for each EXISTS."""
    relation = context.supply(relation, _read_by(context, expressions))

    def without_exists(expression: Expression) -> Expression:
        nonlocal relation
        if isinstance(expression, Exists):
            mark = fresh("exists")
            marked = partial(_marked, context, relation, expression, mark)
            relation = context.work.step("EXISTS", None, marked)
            bound = Call("BOUND", (mark,))
            return Call("!", (bound,)) if expression.negated else bound
        return with_children(expression, without_exists)

    plain = [without_exists(each) if _has_exists(each) else each for each in expressions]
    return Row(context, relation), plain


def filtered(
    context: Context,
    relation: Relation,
    conditions: Iterable[Expression],
    wanted: Collection[Variable],
) -> Relation:
    """The solutions that meet all conditions. Those with an EXISTS come last, as they cost most."""
    simple: list[Expression] = []
    costly: list[Expression] = []
    for condition in conditions:
        (costly if _has_exists(condition) else simple).append(condition)
    step, wanted = context.work.step, {*wanted, *context.keys}
    if simple:
        kept = {*wanted, *(variable for each in costly for variable in mentioned(each))}
        relation = step("FILTER", simple, partial(_where, context, relation, simple, kept))
    for condition in costly:
        if test := _bare_exists(condition):
            operation = "FILTER NOT EXISTS" if test.negated else "FILTER EXISTS"
            relation = step(operation, None, partial(_where_exists, context, relation, test))
        else:
            kept = {*relation.columns, *wanted}
            where = partial(_where, context, relation, [condition], kept)
            relation = step("FILTER", condition, where)
    return relation


def extended(
    context: Context,
    relation: Relation,
    expressions: Mapping[Variable, Expression],
    wanted: Collection[Variable],
) -> Relation:
    """Bind new variables to expressions, none of which reads another of them."""
    if not all(isinstance(expression, str) for expression in expressions.values()):
        relation = context.work.settle(relation)
    row, plain = prepared(context, relation, list(expressions.values()))
    columns = row.relation.keeping({*wanted, *context.keys})
    values = {variable: name(variable) for variable in columns}
    for variable, expression in zip(expressions, plain, strict=True):
        if not isinstance(expression, str):
            value = ex.value(expression, row)
            columns[variable], values[variable] = Column(False, value.kind), value.sql
        elif not is_variable(expression):
            id = context.work.id(expression)
            columns[variable] = Column(resource=not is_literal(expression), local=id < 0)
            values[variable] = f"({id})::INTEGER"
        elif column := row.relation.columns.get(expression):
            columns[variable], values[variable] = column, name(expression)
    return Relation(
        f"(SELECT {select_list(values)} FROM {row.table()})", columns, row.relation.rows
    )


def equated(
    left: Relation, right: Relation, conditions: Iterable[Expression]
) -> tuple[Expression, Expression] | None:
    """The two sides of a condition `a = b`, where one reads only `left` and one only `right`."""

    def reads_only(expression: Expression, relation: Relation, other: Relation) -> bool:
        read = set(operand_variables(expression))
        return bool(read) and read <= relation.columns.keys() - other.columns.keys()

    for condition in conditions:
        if isinstance(condition, Call) and condition.function in ("=", "SAMETERM"):
            for a, b in (condition.arguments, condition.arguments[::-1]):
                if reads_only(a, left, right) and reads_only(b, right, left):
                    return None if _has_exists(condition) else (a, b)
    return None


def keyed(
    context: Context, left: Relation, right: Relation, conditions: Iterable[Expression]
) -> tuple[Relation, Relation]:
    """If the two are `equated`, gives both a new variable on which all such pairs agree."""
    if left.certain & right.certain or not (sides := equated(left, right, conditions)):
        return left, right
    key = fresh("hash")

    def with_key(relation: Relation, expression: Expression) -> Relation:
        row = Row(context, relation)
        hashed = f"hash({ex.join_key(ex.value(expression, row))}) AS {name(key)}"
        columns = row.relation.columns
        select = f"(SELECT {listed(columns)}, {hashed} FROM {row.table()})"
        return Relation(select, {**columns, key: Column()}, row.relation.rows)

    return with_key(left, sides[0]), with_key(right, sides[1])


def _read_by(context: Context, expressions: Sequence[Expression]) -> list[Variable]:
    if not context.parameters:
        return []
    graph = context.graph_variables if any(map(_has_exists, expressions)) else []
    return [*graph, *(variable for each in expressions for variable in mentioned(each))]


def _has_exists(expression: Expression) -> bool:
    return any(isinstance(node, Exists) for node in walk(expression))


def _bare_exists(condition: Expression) -> Exists | None:
    if isinstance(condition, Call) and condition.function == "!":
        inner = _bare_exists(condition.arguments[0])
        return inner and replace(inner, negated=not inner.negated)
    return condition if isinstance(condition, Exists) else None


def _where(
    context: Context,
    relation: Relation,
    conditions: Sequence[Expression],
    wanted: Collection[Variable],
) -> Relation:
    row, plain = prepared(context, relation, conditions)
    if row.relation.is_empty:
        return row.relation
    tests = " AND ".join(f"({ex.condition(each, row)})" for each in plain)
    columns = row.relation.keeping(wanted)
    select = f"(SELECT {listed(columns)} FROM {row.table()} WHERE {tests})"
    return Relation(select, columns, row.relation.rows)


def _where_exists(context: Context, relation: Relation, test: Exists) -> Relation:
    relation = context.supply(relation, _read_by(context, [test]))
    outer, matches = _matches(context, relation, test)
    return semi_join(context.work, outer, matches, anti=test.negated)


def _marked(context: Context, relation: Relation, test: Exists, mark: Variable) -> Relation:
    """Bind `mark` in the solutions for which the pattern has a match."""
    outer, matches = _matches(context, relation, test)
    found = matches.project(matches.columns, distinct=True)
    select = f"(SELECT *, 1 AS {name(mark)} FROM {found})"
    marks = Relation(select, {**found.columns, mark: Column()}, found.rows)
    return left_join(context.work, outer, marks, [*outer.columns, mark])


def _matches(context: Context, relation: Relation, test: Exists) -> tuple[Relation, Relation]:
    """The relation as a table of parameters, and those of their keys that the pattern matches."""
    shared = relation.keeping({*mentioned(test), *context.graph_variables})
    parameters = Parameters.of(context.work, relation, shared)
    if parameters.table.is_empty:
        return parameters.table, parameters.table
    inner = replace(context, parameters=(parameters,))
    matches = inner.evaluate(test.pattern, Need(inner.keys, distinct=True))
    return parameters.table, matches.project(inner.keys)
