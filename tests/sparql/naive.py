"""The algebra evaluated word for word as the specification defines it, to compare with."""

from plantledger.rdf.terms import XSD, literal
from plantledger.sparql import algebra as a
from plantledger.sparql import expressions as ex
from plantledger.sparql.traversal import with_children


class Naive:
    """`given` are the variables of an enclosing EXISTS, which act as constants."""

    def __init__(self, graphs, graph=None, given=None, prebound=None):
        self.graphs, self.graph = graphs, graph
        self.prebound = prebound or {}
        self.given = {**self.prebound, **(given or {})}

    def solutions(self, pattern):
        return getattr(self, type(pattern).__name__.lower())(pattern)

    def bgp(self, bgp):
        found = [dict(self.given)]
        for t in bgp.triples:
            if isinstance(t, a.TriplePattern):
                places, rows = (t.s, t.p, t.o), self.graphs[self.graph]
            else:
                ends = {self.given.get(end, end) for end in (t.s, t.o)}
                constants = {end for end in ends if not a.is_variable(end)}
                places, rows = (t.s, t.o), self.pairs(t.path, constants)
            found = joined(found, [m for row in rows if (m := matched(places, row)) is not None])
        return found

    def pairs(self, path, constants):
        triples = self.graphs[self.graph]
        if isinstance(path, str):
            return [(s, o) for s, p, o in triples if p == path]
        if path.kind == "negated":
            return [(s, o) for s, p, o in triples if p not in path.steps]
        parts = [self.pairs(step, constants) for step in path.steps]
        if path.kind == "inverse":
            return [(o, s) for s, o in parts[0]]
        if path.kind == "alternative":
            return [pair for part in parts for pair in part]
        if path.kind == "sequence":
            found = parts[0]
            for part in parts[1:]:
                found = [(s, o) for s, via in found for start, o in part if start == via]
            return found
        found = set(parts[0])
        while path.kind != "zeroOrOne" and (
            new := {(s, o) for s, via in found for start, o in found if start == via} - found
        ):
            found |= new
        nodes = {node for s, _, o in triples for node in (s, o)} | constants
        return list(found if path.kind == "oneOrMore" else found | {(n, n) for n in nodes})

    def join(self, join):
        found = [{}]
        for operand in join.operands:
            found = joined(found, self.solutions(operand))
        return found

    def union(self, union):
        return [row for operand in union.operands for row in self.solutions(operand)]

    def leftjoin(self, optional):
        right, found = self.solutions(optional.right), []
        for row in self.solutions(optional.left):
            pairs = joined([row], right)
            found += [p for p in pairs if self.holds(optional.condition, p)] or [row]
        return found

    def minus(self, minus):
        right = self.solutions(minus.right)
        return [
            row
            for row in self.solutions(minus.left)
            if not any(row.keys() & other.keys() and joined([row], [other]) for other in right)
        ]

    def filter(self, filter):
        return [row for row in self.solutions(filter.pattern) if self.holds(filter.condition, row)]

    def extend(self, extend):
        found = []
        for row in self.solutions(extend.pattern):
            value = self.value(extend.expression, row)
            found += joined([row], [{extend.variable: value} if value else {}])
        return found

    def values(self, values):
        rows = [zip(values.variables, row, strict=True) for row in values.rows]
        return joined([self.given], [{v: term for v, term in row if term} for row in rows])

    def ingraph(self, pattern):
        found = []
        for name in self.graphs:
            if name and (named := matched([pattern.graph], [name])) is not None:
                inner = Naive(self.graphs, name, self.given, self.prebound)
                found += joined(inner.solutions(pattern.pattern), [named])
        return found

    def group(self, group):
        """Only COUNT."""
        groups = {} if group.keys else {(): []}
        for row in self.solutions(group.pattern):
            groups.setdefault(tuple((k, row[k]) for k in group.keys if k in row), []).append(row)

        def count(aggregate, rows):
            values = [row.get(aggregate.argument) if aggregate.argument else 1 for row in rows]
            values = [value for value in values if value]
            return literal(str(len(set(values) if aggregate.distinct else values)), XSD.integer)

        return [
            {**dict(key), **{v: count(aggregate, rows) for v, aggregate in group.aggregates}}
            for key, rows in groups.items()
        ]

    def select(self, select):
        """Sorts only by variables, and only terms that sort as their texts do."""
        given = {v: term for v, term in self.given.items() if v in select.variables}
        rows = Naive(self.graphs, self.graph, given, self.prebound).solutions(select.pattern)
        for key in reversed(select.order):
            rows.sort(key=lambda row: sortable(row.get(key.expression)), reverse=key.descending)
        rows = [tuple((v, row[v]) for v in select.variables if v in row) for row in rows]
        rows = list(dict.fromkeys(rows)) if select.distinct else rows
        return joined([self.given], [dict(row) for row in rows[select.skip :][: select.limit]])

    def value(self, expression, row):
        def decided(part):
            if not isinstance(part, a.Exists):
                return with_children(part, decided)
            inner = Naive(self.graphs, self.graph, row, self.prebound)
            found = bool(inner.solutions(part.pattern)) != part.negated
            return literal(str(found).lower(), XSD.boolean)

        return ex.evaluator(decided(expression), ex.Options())({**self.given, **row})

    def holds(self, condition, row):
        return condition is None or ex.holds(self.value(condition, row))


def sortable(term):
    return (0, "") if term is None else (1 + term.startswith('"'), term)


def matched(places, terms):
    row = {}
    for place, term in zip(places, terms, strict=True):
        if (row.setdefault(place, term) if a.is_variable(place) else place) != term:
            return None
    return row


def joined(left, right):
    return [x | y for x in left for y in right if all(x[v] == y[v] for v in x.keys() & y.keys())]
