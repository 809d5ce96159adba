"""Grouping, and the solution modifiers: ORDER BY, projection, DISTINCT, OFFSET and LIMIT."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from plantledger.sparql import expressions as ex
from plantledger.sparql.algebra import Group, Select, Variable
from plantledger.sparql.compiler import scalars
from plantledger.sparql.compiler.arrays import Count
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.joins import join, semi_join, union
from plantledger.sparql.compiler.relation import (
    EMPTY,
    RANK,
    UNIT,
    Column,
    Need,
    Relation,
    listed,
    name,
    select_list,
)
from plantledger.sparql.compiler.sorting import sliced
from plantledger.sparql.traversal import in_scope, is_hidden, mentioned


def grouped(group: Group, context: Context, need: Need) -> Relation:
    read = {*group.keys, *(v for _, aggregate in group.aggregates for v in mentioned(aggregate))}
    aggregates = [aggregate for _, aggregate in group.aggregates]
    if any(each.argument is None and each.distinct for each in aggregates):
        read.update(variable for variable in in_scope(group.pattern) if not is_hidden(variable))
    if any(each.function == "GROUP_CONCAT" for each in aggregates):
        read.add(RANK)  # It keeps the order of a sorted subquery, as users expect.
    ignores_repeats = all(a.distinct or a.function in ("MIN", "MAX", "SAMPLE") for a in aggregates)
    seeds = tuple(seed.project(group.keys) for seed in need.seeds)
    relation = context.evaluate(group.pattern, Need(frozenset(read), ignores_repeats, seeds))
    relation = context.supply(relation, group.keys)
    operation = "GROUP BY" if group.keys else "aggregate"
    return context.work.step(
        operation, [*group.keys, *aggregates], partial(_aggregated, context, relation, group)
    )


def selected(select: Select, context: Context, need: Need) -> Relation:
    """If it is sorted and `need` has RANK, the result has that too."""
    inner = context.in_subquery(select.variables)
    is_sliced = bool(select.skip) or select.limit is not None
    is_ranked = RANK in need.variables
    order = select.order if is_sliced or is_ranked else ()
    projected = {v for v in select.variables if select.distinct or v in need.variables}
    read = projected.union(*(mentioned(key) for key in order), [RANK] * (is_ranked and not order))
    first = None if select.limit is None or select.distinct else select.skip + select.limit
    seeds = () if is_sliced else tuple(seed.project(select.variables) for seed in need.seeds)
    ignores_repeats = select.distinct or (need.distinct and not is_sliced) or first == 1
    wants = Need(frozenset(read), ignores_repeats, seeds, first, order if first else ())
    relation = inner.evaluate(select.pattern, wants)
    if inner.parameters:
        relation = inner.supply(relation, projected)

    step, kept = context.work.step, {*projected, *inner.keys}
    late_distinct = select.distinct and (not read <= projected | {RANK} or RANK in relation.columns)
    if select.distinct and not late_distinct:
        relation = step("DISTINCT", None, partial(relation.project, kept, distinct=True))
    if late_distinct:
        relation = step("ORDER BY", order, partial(sliced, inner, relation, order, {*kept, RANK}))
        relation = step("DISTINCT", None, partial(_first_of_each, relation))
        order = ()
    kept.update([RANK] * is_ranked)
    if not order and not is_sliced:
        return relation.project(kept)
    cut = partial(sliced, inner, relation, order, kept, select.skip, select.limit)
    bounds = [f"OFFSET {select.skip}"] * bool(select.skip)
    bounds += [f"LIMIT {select.limit}"] * (select.limit is not None)
    if order:
        return step("ORDER BY", [*order, *bounds], cut)
    return step(" ".join(bounds), None, cut)


def _first_of_each(relation: Relation) -> Relation:
    if RANK not in relation.columns:
        return relation.project(relation.columns, distinct=True)
    values = {v: f"min({name(v)})" if v == RANK else name(v) for v in relation.columns}
    select = f"(SELECT {select_list(values)} FROM {relation} GROUP BY ALL HAVING count(*) > 0)"
    return Relation(select, relation.columns, relation.rows)


def _aggregated(context: Context, relation: Relation, group: Group) -> Relation:
    groups = _groups(context, relation, group)
    if group.keys or not (keys := context.keys_of(groups)):
        return groups
    # With no GROUP BY there is a group even for those values of the parameters with no solution.
    groups = context.work.store(groups)
    others = semi_join(context.work, context.supply(UNIT, keys), groups.project(keys), anti=True)
    nothing = _groups(replace(context, parameters=()), EMPTY, group)
    return union(context.work, [groups, join(context.work, others, nothing)])


def _groups(context: Context, relation: Relation, group: Group) -> Relation:
    is_listed = any(each.function == "GROUP_CONCAT" for _, each in group.aggregates)
    if is_listed and RANK not in relation.columns and not relation.is_empty:
        # Decoding shuffles the rows, and a list is expected in the order of its VALUES.
        numbered = f"(SELECT *, row_number() OVER () AS {name(RANK)} FROM {relation})"
        relation = Relation(numbered, {**relation.columns, RANK: Column()}, relation.rows)
    arguments = [each.argument for _, each in group.aggregates if each.argument is not None]
    row, plain = scalars.prepared(context, relation, arguments)
    columns = row.relation.keeping({*group.keys, *context.keys})
    if counted := _counted_in_memory(row.relation, columns, group):
        return counted
    values = {variable: name(variable) for variable in columns}
    grouping = f"GROUP BY {listed(columns)}" if columns else "GROUP BY ()"
    if group.keys and not columns:
        grouping += " HAVING count(*) > 0"
    rows = row.relation.rows if columns else 1
    remaining = iter(plain)
    for variable, aggregate in group.aggregates:
        call = replace(aggregate, argument=aggregate.argument and next(remaining))
        value = ex.aggregate(call, row, order=row.id(RANK))
        columns[variable], values[variable] = Column(False, value.kind), value.sql
    return Relation(f"(SELECT {select_list(values)} FROM {row.table()} {grouping})", columns, rows)


def _counted_in_memory(
    relation: Relation, keys: Mapping[Variable, Column], group: Group
) -> Relation | None:
    """The groups, if the rows are in memory and the aggregates only count rows or variables."""
    counts, columns = {}, dict(keys)
    for variable, aggregate in group.aggregates:
        match aggregate.function, aggregate.argument:
            case "COUNT", None if not aggregate.distinct:
                counts[name(variable)] = Count(None, distinct=False)
            case "COUNT", str(argument) if argument in relation.columns:
                counts[name(variable)] = Count(name(argument), aggregate.distinct)
            case _:
                return None
        columns[variable] = Column(False, ex.Kind.INTEGER)
    if len(keys) > 2 or (group.keys and not keys) or not (arrays := relation.arrays()):
        return None
    return Relation.of(arrays.counted([*map(name, keys)], counts), columns)
