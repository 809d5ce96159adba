"""Applies the steps of a block: FILTER, BIND, MINUS, OPTIONAL and LATERAL."""

from dataclasses import replace
from functools import partial

from plantledger.sparql.algebra import (
    Call,
    Extend,
    Filter,
    Lateral,
    LeftJoin,
    Minus,
    Pattern,
)
from plantledger.sparql.compiler import blocks, equalities, joins, scalars
from plantledger.sparql.compiler.blocks import Step
from plantledger.sparql.compiler.context import Context, Parameters
from plantledger.sparql.compiler.relation import RANK, Column, Form, Need, Relation, fresh, name
from plantledger.sparql.traversal import mentioned, operands_of


def applied(step: Step, relation: Relation, context: Context, need: Need) -> Relation:
    work = context.work
    if step.volatile:  # It is computed anew for each value of the parameters.
        relation = context.supply(relation, context.keys)
    match operator := step.operator:
        case Filter(_, condition):
            return scalars.filtered(context, relation, [condition], need.variables)
        case Extend():
            return work.step("BIND", operator, partial(_extend, operator, relation, context, need))
        case Minus():
            return work.step("MINUS", None, partial(_minus, step, operator, relation, context))
        case LeftJoin():
            optional = partial(_optional, step, operator, relation, context, need)
            return work.step("OPTIONAL", None, optional)
        case Lateral(_, right):
            lateral = partial(_lateral, step, right, relation, context, need)
            return work.step("LATERAL", None, lateral)


def _extend(extend: Extend, relation: Relation, context: Context, need: Need) -> Relation:
    variable, wanted = extend.variable, need.variables
    relation = context.supply(relation, [variable])
    if variable not in relation.columns:
        return scalars.extended(context, relation, {variable: extend.expression}, wanted)
    # It is a parameter, so the new value must agree with the given one.
    new = fresh("value")
    relation = scalars.extended(context, relation, {new: extend.expression}, wanted)
    either = Call("COALESCE", (variable, new))
    agrees = Call("SAMETERM", (either, Call("COALESCE", (new, variable))))
    kept = Call("||", (Call("!", (Call("BOUND", (new,)),)), agrees))
    relation = scalars.filtered(context, relation, [kept], {*wanted, new})
    if variable in relation.certain:
        return relation
    return scalars.extended(context, relation, {variable: either}, wanted)


def _lateral(
    step: Step, pattern: Pattern, left: Relation, context: Context, need: Need
) -> Relation:
    read, everywhere = {*mentioned(pattern), *context.graph_variables}, context.everywhere
    left = context.supply(left, read)
    if step.volatile:  # Equal rows must not share their random values, so each gets a number.
        row = fresh("row")
        numbered = f"(SELECT *, (row_number() OVER ())::INTEGER AS {name(row)} FROM {left})"
        left = Relation(numbered, {**left.columns, row: Column(resource=True)}, left.rows)
        read, everywhere = read | {row}, everywhere | {row}
    parameters = Parameters.of(context.work, left, left.keeping(read))
    if parameters.table.is_empty:
        return parameters.table
    inner = replace(context, parameters=(parameters,), everywhere=everywhere)
    wanted = step.binds & need.variables.union(left.columns)
    right = inner.evaluate(pattern, Need(wanted, need.distinct)).project(wanted | inner.keys)
    return joins.join(context.work, parameters.table, right, need.variables | context.keys)


def _right_side(
    step: Step, pattern: Pattern, left: Relation, context: Context, need: Need
) -> tuple[Relation, Relation]:
    """Both sides of an OPTIONAL or a MINUS, the right one for the values that the left one has."""
    work = context.work
    left = context.supply(left, [*step.variables, *context.graph_variables])
    left = joins.tightened(work, work.settle(work.identify(left, step.binds)), step.binds)
    if left.is_empty:
        return left, left
    seeds = (left.project(step.binds),) if left.form is not Form.QUERY else ()
    shared = step.binds.intersection(left.columns)
    right = context.evaluate(pattern, Need(need.variables | shared, need.distinct, seeds))
    right = right.project(need.variables | shared | context.keys)
    return context.supply(left, context.keys_of(right)), right


def _minus(step: Step, minus: Minus, left: Relation, context: Context) -> Relation:
    if not step.binds:
        return left
    left, right = _right_side(step, minus.right, left, context, Need(step.binds, True))
    return joins.minus(context.work, left, right, step.binds)


def _optional(
    step: Step, optional: LeftJoin, left: Relation, context: Context, need: Need
) -> Relation:
    pattern, conditions = optional.right, []
    own = blocks.certain(pattern)
    for condition in operands_of("&&", optional.condition) if optional.condition else ():
        outer = left.columns.keys() & set(mentioned(condition)) - own
        if outer or blocks.is_volatile([condition]):
            conditions.append(condition)
        else:
            pattern = Filter(pattern, condition)
    read = need.variables.union(*map(mentioned, conditions)) - {RANK}
    left, right = _right_side(step, pattern, left, context, Need(read, need.distinct))
    if not conditions:
        return joins.left_join(context.work, left, right, need.variables)
    left, right = equalities.keyed(context, left, right, conditions)

    def matching(pairs: Relation) -> Relation:
        return scalars.filtered(context, pairs, conditions, pairs.columns)

    return joins.left_join(context.work, left, right, need.variables, matching)
