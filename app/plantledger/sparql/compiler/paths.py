"""The paths `p*`, `p+` and `p?`, followed from whichever end is bound."""

from collections.abc import Collection

from plantledger.rdf.paths import ComplexPath, PropertyPath
from plantledger.sparql.algebra import Bgp, PathPattern, Place, TriplePattern, Variable, is_variable
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.joins import join, semi_join, union
from plantledger.sparql.compiler.relation import (
    Column,
    Need,
    Relation,
    fresh,
    name,
    select_list,
)
from plantledger.sparql.compiler.scans import Scan

# Guesses: how many nodes a path reaches from one, and how much dearer it is to start from all.
_REACHED = 20
_UNSEEDED = 1000
_MANY_EDGES, _FEW_PAIRS, _SHORT_WALK = 30_000, 20, 1000


class Repetition:
    """`anchored` has the variables that another pattern binds to nodes of the active graph."""

    def __init__(
        self, pattern: PathPattern, context: Context, anchored: Collection[Variable]
    ) -> None:
        assert isinstance(pattern.path, ComplexPath)
        self._pattern = pattern
        self._context = context
        self._work = context.work
        self._anchored = anchored
        self._repeats = pattern.path.kind != "zeroOrOne"
        self._may_be_empty = _may_be_empty(pattern.path)
        self._step = _repeated(pattern.path) if self._repeats else pattern.path.steps[0]
        self._origin, self._node, self._next = fresh("origin"), fresh("node"), fresh("next")

    def estimate(self) -> Estimate:
        ends = [end for end in (self._pattern.s, self._pattern.o) if is_variable(end)]
        if len(ends) < 2:
            return Estimate(_REACHED if ends else 1, dict.fromkeys(ends, _REACHED))
        nodes = _UNSEEDED * self._work.source.statistics.total.s
        return Estimate(nodes * _REACHED, dict.fromkeys(ends, nodes))

    def relation(self, need: Need) -> Relation:
        start, end, step = self._pattern.s, self._pattern.o, self._step
        forwards, backwards = self._starts(start, need), self._starts(end, need)
        if backwards and (not forwards or backwards.rows < forwards.rows):
            start, end, step, forwards = end, start, ComplexPath("inverse", (step,)), backwards
        if forwards and is_variable(start) and not self._is_node(start) and not self._is_node(end):
            forwards = self._in_graph(forwards) if self._may_be_empty else forwards
        with self._work.unplanned():
            return self._named(self._pairs(step, forwards), start, end)

    def _starts(self, end: Place, need: Need) -> Relation | None:
        """The values that one end can have, if they are known."""
        if not is_variable(end):
            return self._work.values([self._origin], [[end]])
        if not (seed := need.seed_of(end)):
            return None
        return self._work.store(_renamed(seed, {self._origin: end}, distinct=True))

    def _is_node(self, end: Place) -> bool:
        """Whether a path of length zero may stand on its value without looking in the graph."""
        return not is_variable(end) or end in self._anchored or end in self._context.keys

    def _pairs(self, step: PropertyPath, starts: Relation | None) -> Relation:
        """Each origin with each node that it leads to, once."""
        origin, node, following = self._origin, self._node, self._next
        graphs = {graph: graph for graph in self._context.graph_variables}
        if starts and graphs:
            starts = self._work.store(self._context.supply(starts, graphs))
        if starts and starts.is_empty:
            return starts
        one_step = Bgp((PathPattern(node, step, following),))
        standing = starts and _renamed(starts, {origin: origin, node: origin, **graphs})
        seeds = (self._work.store(standing),) if standing and not self._repeats else ()
        edges = self._context.evaluate(one_step, Need(frozenset([node, following]), True, seeds))
        edges = self._work.settle(edges)
        if standing and self._repeats and self._may_be_empty:
            return self._closed(standing, edges)
        if standing:
            stepped = join(self._work, standing, edges, [origin, following, *graphs], standing.rows)
            pairs = _renamed(stepped, {origin: origin, node: following, **graphs})
        else:
            pairs = _renamed(edges, {origin: node, node: following, **graphs})
        pairs = self._closed(pairs, edges) if self._repeats else pairs
        if self._may_be_empty:
            standing = standing or _renamed(self._nodes(), {origin: origin, node: origin, **graphs})
            pairs = union(self._work, [pairs, standing])
        elif self._repeats:
            return pairs
        return pairs.project(pairs.columns, distinct=True)

    def _closed(self, pairs: Relation, edges: Relation) -> Relation:
        """The pairs, and all that further edges lead to."""
        if pairs.is_empty or edges.is_empty:
            return pairs
        node, graphs = name(self._node), self._context.graph_variables
        values = {v: f"walked.{name(v)}" for v in pairs.columns}
        values[self._node] = f"edge.{name(self._next)}"
        joined = " AND ".join(f"edge.{c} = walked.{c}" for c in (node, *map(name, graphs)))
        columns = {**pairs.columns, self._node: Column(local=pairs.columns[self._node].local)}
        if not graphs and edges.searchable and (arrays := pairs.arrays()):
            names = map(name, (self._origin, self._node, self._next))
            if closed := arrays.closed(edges.searchable, *names):
                return Relation.of(closed, columns)

        def walk(edge: str, definition: str = "") -> str:
            onward = f"SELECT {select_list(values)} FROM walked JOIN {edge} edge ON {joined}"
            walked = f"walked AS (FROM {pairs} UNION {onward})"
            return f"WITH RECURSIVE {definition} {walked} FROM walked"

        if edges.lookup and edges.rows > _MANY_EDGES and pairs.rows <= _FEW_PAIRS:
            # Looking up each step beats hashing all edges, unless the walk turns out long.
            short = f"({walk(edges.lookup([self._node], pairs.rows))} LIMIT {_SHORT_WALK})"
            if (walked := self._work.store(Relation(short, columns, 1))).rows < _SHORT_WALK:
                return walked
        hashed = walk("edges", f"edges AS MATERIALIZED (FROM {edges}),")
        return Relation(f"({hashed})", columns, pairs.rows)

    def _ends(self) -> list[Relation]:
        """The subjects and the objects of the active graph."""
        predicate, other = fresh("predicate"), fresh("other")
        wanted = [self._origin, *self._context.graph_variables]
        patterns = ((self._origin, predicate, other), (other, predicate, self._origin))
        return [Scan(TriplePattern(*each), self._context).relation(wanted) for each in patterns]

    def _nodes(self) -> Relation:
        nodes = union(self._work, self._ends())
        return nodes.project(nodes.columns, distinct=True)

    def _in_graph(self, starts: Relation) -> Relation:
        starts = self._work.store(self._context.supply(starts, self._context.graph_variables))
        absent = starts
        for ends in self._ends():
            present = self._work.store(semi_join(self._work, absent, ends))
            absent = self._work.store(semi_join(self._work, absent, present, anti=True))
        return self._work.store(semi_join(self._work, starts, absent, anti=True))

    def _named(self, pairs: Relation, start: Place, end: Place) -> Relation:
        """The pairs as solutions of the pattern."""
        if pairs.is_empty:
            return pairs
        if start == end or not is_variable(end):
            value = name(self._origin) if start == end else self._work.id(end)
            select = f"(FROM {pairs} WHERE {name(self._node)} = {value})"
            pairs = Relation(select, pairs.columns, pairs.rows)
        ends = {start: self._origin, end: self._node}
        names = {v: column for v, column in ends.items() if is_variable(v)}
        return _renamed(pairs, {**names, **{v: v for v in self._context.graph_variables}})


def _renamed(
    relation: Relation, names: dict[Variable, Variable], *, distinct: bool = False
) -> Relation:
    if relation.is_empty:
        return relation
    return relation.renamed(names).project(names, distinct=distinct)


def _may_be_empty(path: PropertyPath) -> bool:
    if isinstance(path, str) or path.kind == "negated":
        return False
    if path.kind in ("zeroOrMore", "zeroOrOne"):
        return True
    return (any if path.kind == "alternative" else all)(map(_may_be_empty, path.steps))


def _repeated(path: PropertyPath) -> PropertyPath:
    """A path that leads to the same nodes if it is repeated, without repetitions at its top."""
    if isinstance(path, str) or path.kind == "negated":
        return path
    if path.kind == "sequence" and not _may_be_empty(path):
        return path
    steps = tuple(map(_repeated, path.steps))
    if path.kind == "inverse":
        return ComplexPath("inverse", steps)
    return ComplexPath("alternative", steps) if len(steps) > 1 else steps[0]
