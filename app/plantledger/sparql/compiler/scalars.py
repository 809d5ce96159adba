"""FILTER and BIND: gives expressions the terms and the EXISTS results that they read."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from plantledger.rdf.terms import is_literal
from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_variable
from plantledger.sparql.compiler.blocks import has_exists, is_volatile
from plantledger.sparql.compiler.context import Context, Parameters
from plantledger.sparql.compiler.joins import join, left_join, semi_join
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
from plantledger.sparql.compiler.row import Row
from plantledger.sparql.traversal import (
    mentioned,
    with_children,
)

# From this many rows on, an expression is computed once for each value, if values repeat so often.
_MANY_ROWS, _REPEATS = 5000, 2.5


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

    plain = [without_exists(each) if has_exists(each) else each for each in expressions]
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
        (costly if has_exists(condition) else simple).append(condition)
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
    copies = {v: e for v, e in expressions.items() if isinstance(e, str) and e in relation.columns}
    if len(copies) == len(expressions) and row.relation.form is Form.TABLE:
        return row.relation.renamed({variable: variable for variable in columns} | copies)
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
    is_new = row.relation.columns.keys().isdisjoint(expressions)
    if is_new and (repeated := _repeated_values(context, row, plain)):
        computed = dict(zip(expressions, plain, strict=True))
        results = extended(replace(context, parameters=()), repeated, computed, repeated.columns)
        return join(context.work, row.relation, results, columns, row.relation.rows)
    select = f"(SELECT {select_list(values)} FROM {row.table()})"
    return Relation(select, columns, row.relation.rows)


def _repeated_values(
    context: Context, row: Row, expressions: Sequence[Expression]
) -> Relation | None:
    """The different values of the one variable that is read, if they are far fewer than rows."""
    if len(row.decoded) != 1 or row.relation.rows < _MANY_ROWS or is_volatile(expressions):
        return None
    [variable, *others] = {each for expression in expressions for each in mentioned(expression)}
    if others or variable not in row.relation.certain:
        return None
    row.relation = relation = context.work.settle(row.relation)
    if relation.form is Form.QUERY:
        return None
    counts = f"SELECT count(*), approx_count_distinct({name(variable)}) FROM {relation}"
    [(rows, values)] = context.work.db.rows(counts)
    if rows < max(_MANY_ROWS, values * _REPEATS):
        return None
    return context.work.store(relation.project([variable], distinct=True))


def _read_by(context: Context, expressions: Sequence[Expression]) -> list[Variable]:
    if not context.parameters:
        return []
    graph = context.graph_variables if any(map(has_exists, expressions)) else []
    return [*graph, *(variable for each in expressions for variable in mentioned(each))]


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
    if repeated := _repeated_values(context, row, plain):
        passing = _where(replace(context, parameters=()), repeated, plain, repeated.columns)
        return semi_join(context.work, row.relation, passing).project(wanted)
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
