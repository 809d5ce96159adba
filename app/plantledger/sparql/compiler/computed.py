"""Predicates whose triples are not stored, and are worked out for the query that asks."""

from collections.abc import Callable, Mapping

from plantledger.errors import InputError
from plantledger.rdf.paths import predicates
from plantledger.rdf.terms import RDF, RDFS, SESAME, Term, abbreviate
from plantledger.relational import Graph, sql
from plantledger.relational.hierarchy import Nearest
from plantledger.sparql.algebra import Node, PathPattern, Service, TriplePattern, is_variable
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.relation import EMPTY, Column, Need, Relation, name, select_list
from plantledger.sparql.traversal import children

COMPUTED_PREDICATES: Mapping[Term, Callable[[Graph, Mapping[str, str], bool], str]] = {
    SESAME.directType: Nearest(RDF.type, RDFS.subClassOf),
    SESAME.directSubClassOf: Nearest(RDFS.subClassOf, RDFS.subClassOf),
    SESAME.directSubPropertyOf: Nearest(RDFS.subPropertyOf, RDFS.subPropertyOf),
}
"""Each gives a bracketed query for its `(s, o)`. It gets the graph, a query for the wanted ids at
each end that is bound, and whether the graph has the inferences."""

# A guess at the rows with no end bound, high enough that other patterns are matched first.
_UNBOUND_ROWS = 1e9


def computed_in(node: Node) -> str | None:
    """The name of a computed predicate that is used outside any SERVICE, if there is one."""
    match node:
        case Service():
            return None
        case TriplePattern(p=path) | PathPattern(path=path):
            return next((abbreviate(p) for p in predicates(path) if p in COMPUTED_PREDICATES), None)
    inner = (computed_in(child) for child in children(node) if not isinstance(child, str))
    return next(filter(None, inner), None)


class ComputedScan:
    """A triple pattern with a computed predicate. Stored triples that have it match too."""

    def __init__(self, pattern: TriplePattern, context: Context) -> None:
        if context.graph_variables:
            raise InputError(
                f"{abbreviate(pattern.p)} cannot be asked of a GRAPH that is a variable",
                hint="name the graph, or move the pattern out of GRAPH",
            )
        self._pattern = pattern
        self._context = context
        self._ends = {"s": pattern.s, "o": pattern.o}

    def estimate(self) -> Estimate:
        has_subject, has_object = (not is_variable(end) for end in self._ends.values())
        rows = 1 if has_subject else 1000 if has_object else _UNBOUND_ROWS
        return Estimate(rows, dict.fromkeys(filter(is_variable, self._ends.values()), rows))

    def relation(self, need: Need) -> Relation:
        work, active = self._context.work, self._context.graph
        if not (triples := work.source.named if active else work.source.default):
            return EMPTY
        graph = Graph(
            work.db, triples.dataset.graph(work.id(active)) if active else triples.dataset
        )
        ends = {at: ids for at, end in self._ends.items() if (ids := self._wanted(end, need))}
        computed = COMPUTED_PREDICATES[self._pattern.p](graph, ends, triples.inferred)
        tests = [f"{at} IN {ids}" for at, ids in ends.items()]
        if self._pattern.s == self._pattern.o:
            tests.append("s = o")
        values = {end: at for at, end in self._ends.items() if end in need.variables}
        select = f"""(
            SELECT {select_list(values)} FROM ({computed} UNION {graph.pairs(self._pattern.p)})
            WHERE {" AND ".join(tests) or "true"}
        )"""
        return work.store(Relation(select, dict.fromkeys(values, Column()), self.estimate().rows))

    def _wanted(self, end: Term, need: Need) -> str | None:
        """The ids that one end can have, in brackets, if they are known."""
        work = self._context.work
        if not is_variable(end):
            return sql.id_list([work.id(end)])
        seed = need.seed_of(end)
        return f"(SELECT {name(end)} FROM {work.store(seed)})" if seed else None
