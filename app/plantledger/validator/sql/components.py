"""The constraint components of SHACL Core (section 4), one query for all checks of a kind.

Each query gives `(number, focus, value, path)`: the check that failed, and ids, with 0 for none.
It reads the value nodes from `reached`, and what is known of each from `described`, which the
caller defines with `Conditions.nodes`.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

from plantledger.ledger import TempTable
from plantledger.rdf.terms import lexical
from plantledger.relational import TERMS, expressions
from plantledger.relational.literals import compare
from plantledger.relational.sql import table
from plantledger.validator.plan.planner import VALUE_TESTS, ShapeCheck
from plantledger.validator.sql.conditions import Conditions
from plantledger.validator.sql.views import DataView

_LEAST = ("minCount", "qualifiedMinCount", "hasValue")
_MOST = ("maxCount", "qualifiedMaxCount")


class Components:
    def __init__(self, view: DataView, conditions: Conditions, reached: TempTable) -> None:
        self._reached = reached
        self._view = view
        self._conditions = conditions
        self.described_states: set[int] = set()
        """The states whose nodes the queries so far look up in `described`."""

    def failures(self, checks: Sequence[ShapeCheck], states: Collection[int]) -> Iterator[str]:
        """The queries for those checks that can fail, given which states were reached."""
        kinds: list[tuple[Collection[str], Callable[[Sequence[ShapeCheck]], str]]] = [
            ({*VALUE_TESTS, "property"}, self._values),
            ({"minCount", "maxCount"}, self._counts),
            ({"qualifiedMinCount", "qualifiedMaxCount", "hasValue"}, self._qualified_counts),
            ({"uniqueLang"}, self._languages),
            ({"equals", "disjoint"}, self._overlaps),
            ({"lessThan", "lessThanOrEquals"}, self._orders),
            ({"closed"}, self._closed),
        ]
        live = [
            check
            for check in checks
            if check.state in states or check.other in states or _bounds(check)[0]
        ]
        for parameters, write in kinds:
            if alike := [check for check in live if check.constraint.parameter in parameters]:
                yield write(alike)

    def _tests(self, checks: Sequence[ShapeCheck]) -> tuple[str, str]:
        """The value nodes of each check, and the condition for one to pass."""
        tests: dict[str, int] = {}
        rows = []
        for check in checks:
            test = tests.setdefault(self._conditions.passes(check.constraint), len(tests))
            rows.append((check.state, check.number, test))
            self.described_states.add(check.state)
        values = f"{self._reached} JOIN {table('state, number, test', rows)} c USING (state)"
        return f"{values} JOIN described n USING (node)", _chosen(list(tests))

    def _values(self, checks: Sequence[ShapeCheck]) -> str:
        values, passes = self._tests(checks)
        return f"SELECT c.number, focus, node, 0 FROM {values} WHERE NOT {passes}"

    def _counts(self, checks: Sequence[ShapeCheck]) -> str:
        return self._out_of_bounds(checks, self._value_nodes(checks))

    def _qualified_counts(self, checks: Sequence[ShapeCheck]) -> str:
        values, passes = self._tests(checks)
        return self._out_of_bounds(checks, f"{values} WHERE {passes}")

    def _languages(self, checks: Sequence[ShapeCheck]) -> str:
        return f"""
            SELECT number, focus, 0, 0 FROM (
                SELECT number, focus, lower({expressions.language("text")}) AS tag
                FROM {self._value_nodes(checks)} JOIN {TERMS} ON id = node
            ) WHERE tag IS NOT NULL GROUP BY number, focus, tag HAVING count(*) > 1
        """

    def _overlaps(self, checks: Sequence[ShapeCheck]) -> str:
        # A value of both properties is seen twice, and a value of only one of them once.
        rows = (
            (state, check.number, 2 if check.constraint.parameter == "disjoint" else 1)
            for check in checks
            for state in (check.state, check.other)
        )
        return f"""
            SELECT number, focus, node, 0
            FROM {self._reached} JOIN {table("state, number, wrong", rows)} USING (state)
            GROUP BY number, focus, node, wrong HAVING count(*) = wrong
        """

    def _orders(self, checks: Sequence[ShapeCheck]) -> str:
        rows = [
            (check.state, check.other, check.number, int(check.constraint.parameter == "lessThan"))
            for check in checks
        ]
        self.described_states.update(state for row in rows for state in row[:2])
        a, b = self._conditions.ordered("a"), self._conditions.ordered("b")
        return f"""
            SELECT c.number, own.focus, own.node, 0
            FROM {self._reached} own
            JOIN {table("state, other, number, strictly", rows)} c USING (state)
            JOIN {self._reached} paired ON paired.state = c.other AND paired.focus = own.focus
            JOIN described a ON a.node = own.node JOIN described b ON b.node = paired.node
            WHERE NOT if(strictly = 1, {compare(a, "<", b)}, {compare(a, "<=", b)})
        """

    def _closed(self, checks: Sequence[ShapeCheck]) -> str:
        allowed = ((c.number, self._view.id(p)) for c in checks for p in c.constraint.members)
        return f"""
            SELECT number, focus, o, p FROM (
                SELECT DISTINCT number, focus, s, p, o
                FROM {self._value_nodes(checks)} JOIN {self._view.dataset} ON s = node
            ) ANTI JOIN {table("number, p", allowed)} USING (number, p)
        """

    def _value_nodes(self, checks: Sequence[ShapeCheck]) -> str:
        states = table("state, number", ((check.state, check.number) for check in checks))
        return f"{self._reached} JOIN {states} c USING (state)"

    def _out_of_bounds(self, checks: Sequence[ShapeCheck], counted: str) -> str:
        """`counted` follows FROM, and has a row for each value that counts."""
        rows = ((check.number, check.unit, *_bounds(check)) for check in checks)
        # Each focus node also gets a row of weight 0, so that one with no values is counted too.
        return f"""
            WITH bounds AS {table("number, unit, least!, most!", rows)}
            SELECT number, focus, 0, 0 FROM (
                SELECT number, focus, sum(weight) AS total FROM (
                    SELECT c.number, focus, 1 AS weight FROM {counted}
                    UNION ALL SELECT number, focus, 0
                    FROM {self._reached} JOIN bounds ON state = unit AND least > 0
                ) GROUP BY number, focus
            ) JOIN bounds USING (number) WHERE total < least OR total > most AND most >= 0
        """


def _chosen(conditions: Sequence[str], first: int = 0) -> str:
    """Picks the condition at the index in the column `test` by bisection: there can be hundreds."""
    if len(conditions) == 1:
        return f"({conditions[0]})"
    half = len(conditions) // 2
    lower, upper = _chosen(conditions[:half], first), _chosen(conditions[half:], first + half)
    return f"CASE WHEN test < {first + half} THEN {lower} ELSE {upper} END"


def _bounds(check: ShapeCheck) -> tuple[int, int]:
    """The least and the most values that a check allows; -1 for no limit."""
    parameter, value = check.constraint.parameter, check.constraint.value
    if parameter in _LEAST:
        return 1 if parameter == "hasValue" else int(lexical(value)), -1
    return 0, int(lexical(value)) if parameter in _MOST else -1
