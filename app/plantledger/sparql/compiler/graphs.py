"""GRAPH: a pattern in one named graph, or in each of them."""

from dataclasses import replace

from plantledger.sparql.algebra import (
    InGraph,
    TriplePattern,
    Variable,
    is_variable,
)
from plantledger.sparql.compiler import joins, scalars
from plantledger.sparql.compiler.context import Context, Parameters
from plantledger.sparql.compiler.relation import EMPTY, RANK, Need, Relation, fresh, name
from plantledger.sparql.compiler.scans import Scan

_FEW_GRAPHS = 3


def in_graph(pattern: InGraph, context: Context, need: Need) -> Relation:
    work, graph = context.work, pattern.graph
    if not is_variable(graph):
        exists = not _graph_names(context, fresh("graph"), graph).is_empty
        return (
            replace(context, graph=graph, few_graphs=()).evaluate(pattern.pattern, need)
            if exists
            else EMPTY
        )
    names = _graph_names(context, graph, None)
    for seed in (seed for seed in need.seeds if graph in seed.certain):
        names = work.store(joins.semi_join(work, names, seed.project([graph])))
    if names.is_empty:
        return EMPTY
    # Inside the braces the variable is unbound, so the scans bind another one.
    active = fresh("graph")
    names = scalars.extended(replace(context, parameters=()), names, {active: graph}, [graph])
    names = work.store(names)
    is_few = names.rows <= _FEW_GRAPHS
    inner = replace(
        context,
        graph=active,
        few_graphs=work.db.column(f"SELECT {name(graph)} FROM {names}") if is_few else (),
        parameters=(*context.parameters, Parameters(names, {active: active})),
        everywhere=context.everywhere | {active},
    )
    wanted = need.variables - {RANK} | {graph}
    relation = inner.evaluate(pattern.pattern, Need(wanted, need.distinct, need.seeds))
    return context.supply(joins.join(work, relation, names, wanted), [graph])


def _graph_names(context: Context, variable: Variable, only: str | None) -> Relation:
    """The named graphs of the dataset, or the one of them that has a name."""
    work, listed = context.work, context.work.source.listed_graphs
    if listed is not None:
        return work.values([variable], [[each] for each in set(listed) if only in (None, each)])
    anything = TriplePattern(fresh("s"), fresh("p"), fresh("o"))
    quads = Scan(anything, replace(context, graph=only or variable, few_graphs=())).relation(
        [variable]
    )
    return work.store(quads.project([variable], distinct=True))
