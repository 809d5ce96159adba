"""Compiles a rule's body to an SQL join."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from plantledger.ledger import TempTable
from plantledger.rdf.terms import PL
from plantledger.reasoner.language.rules import Expression, InferenceRule, Pattern, is_variable
from plantledger.reasoner.materialize.neighbourhood import NeighbourhoodCache
from plantledger.reasoner.materialize.statistics import ANY_FACT, ANY_LEMMA, PredicateStatistics
from plantledger.reasoner.materialize.workspace import Workspace
from plantledger.relational import CLOSURE, expressions
from plantledger.relational.dictionary import ids_where
from plantledger.relational.sql import id_list

_TERM_TESTS = {
    "ISIRI": expressions.is_iri,
    "ISURI": expressions.is_iri,
    "ISBLANK": expressions.is_blank,
    "ISLITERAL": expressions.is_literal,
}

# Joined to one pattern at a time, an anchor may pair each of its rows with every member of a class.
# Past this many rows, it waits for the whole body, which costs no more than running the rule.
_MOST_EARLY_ROWS = 300


class Anchor(NamedTuple):
    """A pattern, and a table in which it has about `size` matches, if that is known."""

    pattern: Pattern
    table: object
    size: int = 0


class Join:
    """The matches of a rule's body. Pattern number n reads `sources[n]`, or else all facts.

    `anchor` is one more pattern and its table, joined under the alias `anchor`: for instance the
    rule's head and some triples to prove. Without `exceptions`, the rule's UNLESS is ignored.
    Making a join may run statements, to evaluate the rule's FILTERs and BINDs.
    """

    def __init__(
        self,
        work: Workspace,
        rule: InferenceRule,
        sources: Mapping[int, object] | None = None,
        anchor: Anchor | None = None,
        *,
        exceptions: bool = True,
    ) -> None:
        self._work = work
        self._rule = rule
        self._tables: list[str] = []
        self._conditions: list[str] = []
        self._columns: dict[str, str] = {}
        late = anchor if anchor and anchor.size > _MOST_EARLY_ROWS else None
        for number, pattern in enumerate(rule.body):
            table = (sources or {}).get(number, work.table_for(pattern))
            self._add(f"t{number}", pattern, _narrowed(work, pattern, table, late))
            if anchor:
                self._confine(f"t{number}", pattern)
        if anchor and not late:
            self._add("anchor", anchor.pattern, anchor.table)
        for number, expression in enumerate(rule.expressions):
            self._apply(f"e{number}", expression)
        if late:
            self._add_last(late)
        for pattern in rule.unless if exceptions else ():
            if work.statistics.has(work.kinds(rule, pattern)):
                self._exclude(pattern)

    def select(self, columns: str) -> str:
        tables = f"FROM {', '.join(self._tables)}" if self._tables else ""
        return f"SELECT {columns} {tables} WHERE {' AND '.join(self._conditions) or 'true'}"

    def column(self, place: str) -> str:
        return self._columns[place] if is_variable(place) else str(self._work.ids[place])

    def triple(self, pattern: Pattern) -> tuple[str, str, str]:
        s, p, o = map(self.column, pattern.places)
        return s, f"-({p})" if pattern.lemma else p, o

    def conclusions(self, extra: str) -> str:
        """A query for the head's `s`, `p` and `o`, and more columns."""
        assert self._rule.head
        s, p, o = self.triple(self._rule.head)
        return self.select(f"{s} AS s, {p} AS p, {o} AS o, {extra}")

    def premises(self) -> str:
        """The ids of the matched facts, in one flat list."""
        ids = (column for pattern in self._rule.body for column in self.triple(pattern))
        return f"[{', '.join(ids)}]::INTEGER[]"

    def latest(self) -> str:
        """The highest step among the matched facts."""
        return f"greatest({', '.join(['0', *(f't{n}.step' for n in range(len(self._rule.body)))])})"

    def _add(self, alias: str, pattern: Pattern, table: object) -> None:
        self._tables.append(f"{table} {alias}")
        self._conditions += _matching(self._work, alias, pattern, self._columns)

    def _confine(self, alias: str, pattern: Pattern) -> None:
        """List the properties that the axioms allow for a variable one.

        Otherwise the anchor may first be joined with all the facts that have its object.
        """
        kinds = self._work.kinds(self._rule, pattern)
        if is_variable(pattern.p) and kinds.isdisjoint((ANY_FACT, ANY_LEMMA)):
            in_use = (kind[0] for kind in kinds if self._work.statistics.has({kind}))
            self._conditions.append(f"{alias}.p IN {id_list(in_use)}")

    def _add_last(self, anchor: Anchor) -> None:
        """One comparison of lists keeps the planner from joining on a part of the variables."""
        own: dict[str, str] = {}
        self._tables.append(f"{anchor.table} anchor")
        self._conditions += _matching(self._work, "anchor", anchor.pattern, own)
        if shared := sorted(own.keys() & self._columns.keys()):
            left = ", ".join(own[name] for name in shared)
            right = ", ".join(self._columns[name] for name in shared)
            self._conditions.append(f"[{left}] = [{right}]")

    def _exclude(self, pattern: Pattern) -> None:
        if pattern.p == PL.withdrawn and pattern.s in self._rule.bound:
            # Most rules have several of these, and a correlated subquery is slow to plan.
            withdrawn = CLOSURE.where(f"p = {self._work.ids[PL.withdrawn]}", "s")
            self._conditions.append(f"{self._columns[pattern.s]} NOT IN {withdrawn}")
            return
        # The pattern's own variables stand for anything, even if it is also the anchor.
        bound = {name: self._columns[name] for name in self._rule.bound}
        conditions = " AND ".join(_matching(self._work, "unless", pattern, bound))
        table = self._work.table_for(pattern)
        self._conditions.append(f"NOT EXISTS (FROM {table} unless WHERE {conditions})")

    def _apply(self, alias: str, expression: Expression) -> None:
        if not expression.target and (test := self._in_sql(expression)):
            self._conditions.append(test)
            return
        work, arguments = self._work, self._arguments(expression)
        table = work.computed.covering(self._rule, expression, arguments, work.limit)
        self._tables.append(f"{table} {alias}")
        self._conditions.append(f"{alias}.result <> 0")
        for number, name in enumerate(expression.variables):
            self._conditions.append(f"{alias}.a{number} = {self._columns[name]}")
        if expression.target:
            self._conditions += _binding(expression.target, f"{alias}.result", self._columns)

    def _in_sql(self, expression: Expression) -> str | None:
        columns = [self.column(place) for place in expression.arguments]
        if expression.function == "SAMETERM":
            return f"{columns[0]} {'<>' if expression.negated else '='} {columns[1]}"
        if test := _TERM_TESTS.get(expression.function or ""):
            wanted = f"{'NOT' if expression.negated else ''} {test('text')}"
            return f"{columns[0]} IN {ids_where(wanted)}"
        return None

    def _arguments(self, expression: Expression) -> str:
        """A query for an expression's arguments. If one axiom binds them all, only that is read."""
        for pattern in self._rule.body:
            if (
                pattern in self._work.program.schema
                and {*expression.variables} <= pattern.variables
            ):
                axioms = Join(self._work, InferenceRule("", "", (pattern,), None))
                return axioms.select(axioms._numbered(expression.variables))
        return self.select(self._numbered(expression.variables))

    def _numbered(self, names: Sequence[str]) -> str:
        return ", ".join(f"{self._columns[name]} AS a{n}" for n, name in enumerate(names)) or "0"


def _narrowed(work: Workspace, pattern: Pattern, table: object, anchor: Anchor | None) -> object:
    """The rows of a table in which each of a pattern's variables has a value from the anchor."""
    if not anchor:
        return table
    theirs: dict[str, str] = {}
    ours: dict[str, str] = {}
    anchors = " AND ".join(_matching(work, "anchor", anchor.pattern, theirs))
    conditions = [*_matching(work, "fact", pattern, ours)]
    conditions += (
        f"{column} IN (SELECT {theirs[name]} FROM {anchor.table} anchor WHERE {anchors})"
        for name, column in ours.items()
        if name in theirs
    )
    return f"(FROM {table} fact WHERE {' AND '.join(conditions)})"


def _matching(
    work: Workspace, alias: str, pattern: Pattern, bound: dict[str, str]
) -> Iterator[str]:
    """The conditions for a row to match a pattern. Its new variables are entered in `bound`."""
    sign = "-" if pattern.lemma else ""
    if is_variable(pattern.p):
        yield f"{alias}.p {'<' if pattern.lemma else '>'} 0"
    for name, place in zip("spo", pattern.places, strict=True):
        minus = sign if name == "p" else ""
        if is_variable(place):
            yield from _binding(place, f"({minus}{alias}.{name})", bound)
        else:
            yield f"{alias}.{name} = {minus}{work.ids[place]}"


def _binding(variable: str, column: str, bound: dict[str, str]) -> Iterator[str]:
    if bound.setdefault(variable, column) != column:
        yield f"{column} = {bound[variable]}"


def joins_using(
    work: Workspace,
    rule: InferenceRule,
    table: TempTable,
    statistics: PredicateStatistics,
    *,
    exceptions: bool = True,
) -> Iterator[Join]:
    """Joins that together give every match using a fact of `table`, which `statistics` counts."""
    if work.can_match(rule):
        for number, pattern in enumerate(rule.body):
            if statistics.has(work.kinds(rule, pattern)):
                yield Join(work, rule, {number: table}, exceptions=exceptions)


def joins_concluding(
    work: Workspace,
    goals: TempTable,
    statistics: PredicateStatistics,
    neighbourhood: NeighbourhoodCache | None = None,
) -> Iterator[tuple[InferenceRule, Join]]:
    """For each rule that may conclude one of the `goals`, the matches that do.

    `statistics` counts the goals, and a `neighbourhood` must cover them.
    """
    for rule in work.program.inferences:
        assert rule.head
        if work.can_match(rule) and statistics.has(work.kinds(rule, rule.head)):
            sources = neighbourhood.sources(rule) if neighbourhood else {}
            if sources is not None:
                anchor = Anchor(rule.head, goals, statistics.size(work.kinds(rule, rule.head)))
                yield rule, Join(work, rule, sources, anchor)
