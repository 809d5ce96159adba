"""The matches of one triple pattern."""

from collections.abc import Collection, Mapping

from plantledger.rdf.paths import ComplexPath
from plantledger.relational import sql
from plantledger.sparql.algebra import PathPattern, Place, TriplePattern, Variable, is_variable
from plantledger.sparql.compiler.context import Context
from plantledger.sparql.compiler.estimates import Estimate
from plantledger.sparql.compiler.index import End, Matches
from plantledger.sparql.compiler.relation import EMPTY, Column, Form, Relation, name, select_list

_ROW_GROUP = 16_384


class Scan:
    """A triple pattern, or a negated property set, in the active graph."""

    def __init__(self, pattern: TriplePattern | PathPattern, context: Context) -> None:
        self._work = work = context.work
        self._triples = work.source.named if context.graph else work.source.default
        self._excluded: list[int] = []
        places: dict[str, Place] = {"s": pattern.s, "o": pattern.o}
        if isinstance(pattern, PathPattern):
            assert isinstance(pattern.path, ComplexPath)
            self._excluded = [work.id(step) for step in pattern.path.steps if isinstance(step, str)]
        else:
            places["p"] = pattern.p
        if context.graph:
            places["g"] = context.graph
        self._graphs = context.few_graphs
        self._variables = {at: place for at, place in places.items() if is_variable(place)}
        self._ids = {at: work.id(term) for at, term in places.items() if not is_variable(term)}
        self._is_empty = self._triples is None or any(id < 0 for id in self._ids.values())

    def estimate(self) -> Estimate:
        if self._is_empty:
            return Estimate(0, dict.fromkeys(self._variables.values(), 1))
        counts = self._work.source.estimate(self._ids)
        distinct = {v: getattr(counts, at, 1) for at, v in self._variables.items()}
        return Estimate(counts.triples, distinct)

    def relation(self, wanted: Collection[Variable]) -> Relation:
        if self._is_empty:
            return EMPTY
        first: dict[Variable, str] = {}
        for at, variable in self._variables.items():
            first.setdefault(variable, at)
        values = {variable: at for variable, at in first.items() if variable in wanted}
        resources = {variable for at, variable in self._variables.items() if at != "o"}
        columns = {variable: Column(resource=variable in resources) for variable in values}
        rows = self.estimate().rows
        tests = [f"{at} = {first[v]}" for at, v in self._variables.items() if at != first[v]]
        if self._graphs:
            tests.append(f"g IN {sql.id_list(self._graphs)}")
        if self._excluded:
            tests.append(f"p NOT IN {sql.id_list(self._excluded)}")
        # Objects alone are quicker to read, and to count, where they are sorted.
        by_object = "s" not in self._ids and ("o" in self._ids or [*values.values()] == ["o"])
        equalities = [f"{at} = {id}" for at, id in self._ids.items()]
        whole = self._select(values, [*equalities, *tests], by_object)

        def lookup(keys: Collection[Variable], few: float) -> str:
            # DuckDB takes an equality to leave few rows, and a range to leave many. It hashes the
            # side that it thinks smaller, and skips those blocks of the other that cannot match.
            ranges = [f"{at} > {id - 1} AND {at} < {id + 1}" for at, id in self._ids.items()]
            has_subject, has_object = (self._variables.get(at) in keys for at in "so")
            if by_object and "o" in self._ids:
                from_copy = not has_subject or few * _ROW_GROUP > rows
            else:
                from_copy = has_object and not has_subject and "s" not in self._ids
            return self._select(values, [*ranges, *tests], from_copy)

        return Relation(whole, columns, rows, Form.SCAN, lookup, None if tests else self._matches())

    def _matches(self) -> Matches | None:
        if self._triples is None or "p" not in self._ids:
            return None
        ends: tuple[End, End] = ("s", "o")
        places = {at: self._ids.get(at) or name(self._variables[at]) for at in ends}
        return self._work.source.matches(self._triples, self._ids["p"], places)

    def _select(self, values: Mapping[Variable, str], tests: list[str], by_object: bool) -> str:
        assert self._triples
        source = self._work.source
        table = source.triples(self._triples, self._ids.get("p"), by_object=by_object)
        return f"(SELECT {select_list(values)} FROM {table} WHERE {' AND '.join(tests) or 'true'})"
