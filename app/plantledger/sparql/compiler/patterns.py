"""Evaluates each kind of graph pattern."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from plantledger.rdf.paths import ComplexPath
from plantledger.sparql.algebra import (
    Extend,
    Group,
    InGraph,
    LeftJoin,
    PathPattern,
    Pattern,
    Select,
    Service,
    TriplePattern,
    Union,
    Values,
    Variable,
    is_variable,
)
from plantledger.sparql.compiler import blocks, estimates, joins, modifiers, scalars
from plantledger.sparql.compiler.blocks import Block, Step
from plantledger.sparql.compiler.computed import COMPUTED_PREDICATES, ComputedScan
from plantledger.sparql.compiler.conjunction import Conjunction, Operand
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.graphs import in_graph
from plantledger.sparql.compiler.paths import Repetition
from plantledger.sparql.compiler.relation import RANK, Form, Need, Relation
from plantledger.sparql.compiler.scans import Scan
from plantledger.sparql.compiler.sorting import sliced
from plantledger.sparql.compiler.steps import applied
from plantledger.sparql.traversal import mentioned

_TRIAL_ROWS = 200


def evaluate(pattern: Pattern, context: Context, need: Need) -> Relation:
    """The pattern's solutions, with the variables that are needed and the parameters' keys."""
    known = {seed.sql for seed in need.seeds}
    tables = (each.table.project(each.keys) for each in context.parameters)
    seeds = (*need.seeds, *(table for table in tables if table.sql not in known))
    need = replace(need, variables=need.variables | context.keys, seeds=seeds)
    match pattern:
        case Union(branches):
            return _union(branches, context, need)
        case Values(variables, rows):
            return context.supply(context.work.values(variables, rows), variables)
        case InGraph():
            return in_graph(pattern, context, need)
        case Group():
            return modifiers.grouped(pattern, context, need)
        case Select():
            return modifiers.selected(pattern, context, need)
        case Service():
            raise AssertionError("a SERVICE is replaced by its solutions before it gets here")
    return _block(blocks.flatten(pattern), context, need)


def _block(block: Block, context: Context, need: Need) -> Relation:
    steps = _useful(block.steps, need)
    # What is read after the join of the operands, and after each step.
    wanted = [need.variables]
    for step in reversed(steps):
        wanted.insert(0, wanted[0] | step.variables)
    distinct = need.distinct and not any(step.volatile for step in steps)
    cut = _cut_point(block, steps, context, need)
    first = need.first if cut == 0 and not need.order else None
    relation = _joined(
        block, context, Need(wanted[0], distinct, need.seeds, first) if steps else need
    )
    for at, step in enumerate(steps):
        if at == cut:
            kept = partial(sliced, context, relation, need.order, wanted[at], 0, need.first)
            relation = context.work.step("keep the first", f"{need.first:,}", kept)
        if relation.is_empty:
            break
        relation = applied(step, relation, context, Need(wanted[at + 1], distinct))
    return relation


def _useful(steps: Sequence[Step], need: Need) -> list[Step]:
    """Without the BINDs that nothing reads."""
    useful: list[Step] = []
    read = set(need.variables)
    for step in reversed(steps):
        if not isinstance(step.operator, Extend) or step.binds & read:
            useful.insert(0, step)
            read |= step.variables
    return useful


def _cut_point(block: Block, steps: Sequence[Step], context: Context, need: Need) -> int | None:
    """The first step before which a LIMIT can be applied, as the rest drop and reorder nothing."""
    if need.first is None or context.parameters:
        return None
    sorted_by = {variable for key in need.order for variable in mentioned(key)}
    sorted_by -= block.certain
    cut = None
    for at in reversed(range(len(steps))):
        step = steps[at]
        if not isinstance(step.operator, LeftJoin | Extend) or step.binds & sorted_by:
            break
        cut = at if isinstance(step.operator, LeftJoin) else cut
    return None if blocks.is_volatile(key.expression for key in need.order) else cut


def _joined(block: Block, context: Context, need: Need) -> Relation:
    read = {variable for condition in block.filters for variable in mentioned(condition)}
    if len(block.operands) == 1 and isinstance(group := block.operands[0], Group):
        groups = context.evaluate(group, Need(need.variables | read, seeds=need.seeds))
        return scalars.filtered(context, groups, block.filters, need.variables)
    operands = _operands(block, context)
    for each in context.parameters:
        if columns := each.supplying(read | block.certain, block.certain):
            operands.append(Operand.from_table(each.table, columns))
    if not context.parameters and (found := _from_sample(operands, block, context, need)):
        return found
    return Conjunction(context, operands, block.filters, need).relation()


def _from_sample(
    operands: list[Operand], block: Block, context: Context, need: Need
) -> Relation | None:
    """If any few solutions will do, a small part of each join is likely to lead to enough."""
    if need.first is None or need.order or len(operands) < 2:
        return None
    cap = _TRIAL_ROWS + need.first
    if min(operand.estimate.rows for operand in operands) < 10 * cap:
        return None
    trial = Conjunction(context, operands, block.filters, need, cap)

    def tried() -> Relation:
        first = sliced(context, trial.relation(), (), need.variables, limit=need.first)
        return context.work.store(first)

    found = context.work.step("try a sample", None, tried)
    return found if found.rows == need.first or not trial.is_partial else None


def _operands(block: Block, context: Context) -> list[Operand]:
    triples = (each for each in block.operands if isinstance(each, TriplePattern))
    anchored = {place for triple in triples for place in (triple.s, triple.o)}
    return [_operand(each, context, anchored) for each in block.operands]


def _operand(pattern: blocks.Operand, context: Context, anchored: set[Variable]) -> Operand:
    variables = frozenset(blocks.scope_of(pattern))
    if not isinstance(pattern, TriplePattern | PathPattern):
        rows = _rows(pattern, context)
        estimate = Estimate(rows, dict.fromkeys(blocks.certain(pattern), rows))
        run = partial(context.evaluate, pattern)
        return Operand(pattern, variables, estimate, run, not isinstance(pattern, Values))
    match pattern:
        case TriplePattern(_, p) if p in COMPUTED_PREDICATES:
            computed = ComputedScan(pattern, context)
            return Operand(pattern, variables, computed.estimate(), computed.relation, True)
        case PathPattern(s, ComplexPath(kind), o) if kind != "negated":
            path = Repetition(pattern, context, anchored)
            is_open = is_variable(s) and is_variable(o)
            return Operand(pattern, variables, path.estimate(), path.relation, is_open)
    scan = Scan(pattern, context)
    estimate = scan.estimate()
    estimate = replace(estimate, distinct={v: estimate.distinct[v] for v in variables})
    return Operand(pattern, variables, estimate, lambda need: scan.relation(need.variables))


def _rows(pattern: Pattern, context: Context) -> float:
    """A guess at the number of solutions."""
    match pattern:
        case Union(branches):
            return sum(_rows(branch, context) for branch in branches)
        case Values(_, rows):
            return len(rows)
        case InGraph(_, inner):
            return _rows(inner, context)
        case Group(inner, keys):
            return _rows(inner, context) if keys else 1
        case Select(inner, limit=limit):
            return min(_rows(inner, context), float("inf") if limit is None else limit)
    operands = [operand.estimate for operand in _operands(blocks.flatten(pattern), context)]
    total = 1.0
    for members in estimates.components(operands):
        total *= estimates.best_start([operands[index] for index in members])[2].rows
    return total


def _union(branches: Sequence[Pattern], context: Context, need: Need) -> Relation:
    def branch(pattern: Pattern) -> Relation:
        relation = context.evaluate(
            pattern, Need(need.variables - {RANK}, need.distinct, need.seeds)
        )
        return _narrowed(context, relation.project(need.variables), need)

    relations = [context.work.step("branch", None, partial(branch, each)) for each in branches]
    if keys := {key for relation in relations for key in context.keys_of(relation)}:
        relations = [context.supply(relation, keys) for relation in relations]
    return joins.union(context.work, relations)


def _narrowed(context: Context, relation: Relation, need: Need) -> Relation:
    """A scan, looked up by a seed that is much smaller."""
    for seed in need.seeds if relation.form is Form.SCAN else ():
        shared = [v for v in seed.certain & relation.certain if seed.columns[v].kind is None]
        if shared and seed.rows * 10 < relation.rows:
            return joins.semi_join(context.work, relation, seed.project(shared))
    return relation
