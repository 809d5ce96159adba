"""The constraint components of SHACL Core (section 4), one query for all checks of a kind.

Each query reads `reached` and `described`, and gives (number, focus, value, path): the check
that failed, and ids, with 0 for none.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

from plantledger.rdf.terms import lexical
from plantledger.relational import expressions
from plantledger.relational.literals import compare
from plantledger.relational.sql import table
from plantledger.validator.plan.planner import VALUE_TESTS, Check
from plantledger.validator.sql.conditions import Conditions
from plantledger.validator.sql.views import View

_LEAST = ("minCount", "qualifiedMinCount", "hasValue")
_MOST = ("maxCount", "qualifiedMaxCount")


class Components:
    def __init__(self, view: View, conditions: Conditions) -> None:
        self._view = view
        self._conditions = conditions
        self.described_states: set[int] = set()
        """The states whose nodes the queries so far look up in `described`."""

    def failures(self, checks: Sequence[Check], states: Collection[int]) -> Iterator[str]:
        """The queries for those checks that can fail, given which states were reached."""
        kinds: list[tuple[Collection[str], Callable[[Sequence[Check]], str]]] = [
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

    def _tests(self, checks: Sequence[Check]) -> tuple[str, str]:
        """The value nodes of each check, and the condition for one to pass."""
        tests: dict[str, int] = {}
        rows = []
        for check in checks:
            test = tests.setdefault(self._conditions.passes(check.constraint), len(tests))
            rows.append((check.state, check.number, test))
            self.described_states.add(check.state)
        values = f"reached JOIN {table('state, number, test', rows)} c USING (state)"
        return f"{values} JOIN described n USING (node)", _chosen(list(tests))

    def _values(self, checks: Sequence[Check]) -> str:
        values, passes = self._tests(checks)
        return f"SELECT c.number, focus, node, 0 FROM {values} WHERE NOT {passes}"

    def _counts(self, checks: Sequence[Check]) -> str:
        states = table("state, number", ((check.state, check.number) for check in checks))
        return _out_of_bounds(checks, f"reached JOIN {states} c USING (state)")

    def _qualified_counts(self, checks: Sequence[Check]) -> str:
        values, passes = self._tests(checks)
        return _out_of_bounds(checks, f"{values} WHERE {passes}")

    def _languages(self, checks: Sequence[Check]) -> str:
        states = table("state, number", ((check.state, check.number) for check in checks))
        return f"""
            SELECT number, focus, 0, 0 FROM (
                SELECT number, focus, lower({expressions.language("text")}) AS tag
                FROM reached JOIN {states} USING (state) JOIN terms ON id = node
            ) WHERE tag IS NOT NULL GROUP BY number, focus, tag HAVING count(*) > 1
        """

    def _overlaps(self, checks: Sequence[Check]) -> str:
        # A value of both properties is seen twice, and a value of only one of them once.
        rows = (
            (state, check.number, 2 if check.constraint.parameter == "disjoint" else 1)
            for check in checks
            for state in (check.state, check.other)
        )
        return f"""
            SELECT number, focus, node, 0
            FROM reached JOIN {table("state, number, wrong", rows)} USING (state)
            GROUP BY number, focus, node, wrong HAVING count(*) = wrong
        """

    def _orders(self, checks: Sequence[Check]) -> str:
        rows = [
            (check.state, check.other, check.number, int(check.constraint.parameter == "lessThan"))
            for check in checks
        ]
        self.described_states.update(state for row in rows for state in row[:2])
        a, b = self._conditions.ordered("a"), self._conditions.ordered("b")
        return f"""
            SELECT c.number, own.focus, own.node, 0
            FROM reached own JOIN {table("state, other, number, strictly", rows)} c USING (state)
            JOIN reached paired ON paired.state = c.other AND paired.focus = own.focus
            JOIN described a ON a.node = own.node JOIN described b ON b.node = paired.node
            WHERE NOT if(strictly = 1, {compare(a, "<", b)}, {compare(a, "<=", b)})
        """

    def _closed(self, checks: Sequence[Check]) -> str:
        ids = self._view.ids
        states = table("state, number", ((check.state, check.number) for check in checks))
        allowed = ((check.number, ids[p]) for check in checks for p in check.constraint.members)
        return f"""
            SELECT number, focus, o, p FROM (
                SELECT DISTINCT number, focus, s, p, o
                FROM reached JOIN {states} USING (state) JOIN {self._view.triples} ON s = node
            ) ANTI JOIN {table("number, p", allowed)} USING (number, p)
        """


def _chosen(conditions: Sequence[str], first: int = 0) -> str:
    """The condition that the column `test` numbers, found by halving: there can be hundreds."""
    if len(conditions) == 1:
        return f"({conditions[0]})"
    half = len(conditions) // 2
    lower, upper = _chosen(conditions[:half], first), _chosen(conditions[half:], first + half)
    return f"CASE WHEN test < {first + half} THEN {lower} ELSE {upper} END"


def _bounds(check: Check) -> tuple[int, int]:
    """The least and the most values that a check allows; -1 for no limit."""
    parameter, value = check.constraint.parameter, check.constraint.value
    if parameter in _LEAST:
        return 1 if parameter == "hasValue" else int(lexical(value)), -1
    return 0, int(lexical(value)) if parameter in _MOST else -1


def _out_of_bounds(checks: Sequence[Check], counted: str) -> str:
    """`counted` is the rest of a query, from its FROM on, with a row for each value that counts."""
    rows = ((check.number, check.unit, *_bounds(check)) for check in checks)
    # Each focus node also gets a row that counts for nothing, so that having no value shows.
    return f"""
        WITH bounds AS {table("number, unit, least!, most!", rows)}
        SELECT number, focus, 0, 0 FROM (
            SELECT number, focus, sum(weight) AS total FROM (
                SELECT c.number, focus, 1 AS weight FROM {counted} UNION ALL
                SELECT number, focus, 0 FROM reached JOIN bounds ON state = unit AND least > 0
            ) GROUP BY number, focus
        ) JOIN bounds USING (number) WHERE total < least OR total > most AND most >= 0
    """
