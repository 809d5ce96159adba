"""Reads the four forms of query, with their grouping and solution modifiers (18.2.4, 18.2.5)."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from plantledger.errors import ParseError
from plantledger.errors import Place as SourcePlace
from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import (
    Aggregate,
    Bgp,
    Call,
    DatasetClause,
    Expression,
    Extend,
    Filter,
    Group,
    Pattern,
    Place,
    Query,
    Select,
    SortKey,
    TriplePattern,
    Variable,
    is_variable,
)
from plantledger.sparql.syntax.expressions import balanced
from plantledger.sparql.syntax.nesting import DEFAULT_MAX_DEPTH
from plantledger.sparql.syntax.patterns import PatternReader, joined
from plantledger.sparql.syntax.terms import Context
from plantledger.sparql.syntax.tokens import UPDATE_VERBS
from plantledger.sparql.syntax.triples import Block
from plantledger.sparql.traversal import in_scope, is_hidden, operand_variables, substitute

_LARGEST_COUNT = 2**62 - 1  # So that SQL can add an OFFSET to a LIMIT.


def parse_query(
    text: str, context: Context, max_depth: int = DEFAULT_MAX_DEPTH, source: str = "query"
) -> Query:
    """Raises ParseError, or TooDeepError if brackets are nested more than `max_depth` deep."""
    reader = QueryReader(text, context, source, max_depth)
    return reader.whole(reader.query)


class _Column(NamedTuple):
    """An item of a SELECT clause. A plain variable has no expression."""

    expression: Expression | None
    variable: Variable
    start: int


class QueryReader(PatternReader):
    def query(self) -> Query:
        self.prologue()
        start = self.start
        self.aggregates = {}
        if self.key == "SELECT":
            distinct, columns = self._select_clause()
            dataset = self.dataset("FROM")
            query = Query("SELECT", self._selection(distinct, columns), dataset, offset=start)
        elif self.accept("ASK"):
            dataset = self.dataset("FROM")
            query = Query("ASK", self._projecting(self._where(), ()), dataset, offset=start)
        elif self.accept("CONSTRUCT"):
            query = self._construct(start)
        elif self.accept("DESCRIBE"):
            query = self._describe(start)
        elif self.key in UPDATE_VERBS:
            raise ParseError("this is an update, not a query", SourcePlace(self.source))
        else:
            raise self.unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        self.check_height(query)
        return query

    def subquery(self) -> Select:
        self.aggregates = {}
        return self._selection(*self._select_clause())

    def dataset(self, keyword: str) -> DatasetClause | None:
        """The FROM or USING clauses."""
        default: list[Term] = []
        named: list[Term] = []
        while self.accept(keyword):
            (named if self.accept("NAMED") else default).append(self.iri())
        return DatasetClause(tuple(default), tuple(named)) if default or named else None

    def _where(self) -> Pattern:
        self.accept("WHERE")
        return self.group()

    def _construct(self, start: int) -> Query:
        if self.key == "{":
            template = self._template()
            dataset, pattern = self.dataset("FROM"), self._where()
        else:
            # The template is the pattern too, so it is read once as each.
            dataset = self.dataset("FROM")
            self.expect("WHERE")
            brace, template = self.start, self._template()
            self.seek(brace)
            pattern = self.group()
        places = (place for triple in template for place in (triple.s, triple.p, triple.o))
        return Query(
            "CONSTRUCT", self._projecting(pattern, places), dataset, template, offset=start
        )

    def _template(self) -> tuple[TriplePattern, ...]:
        self.open("{")
        block = Block()
        if not self.accept("."):
            self.template_triples(block)
        self.close("}")
        return tuple(TriplePattern(s, str(p), o, offset=at) for s, p, o, at in block.triples)

    def _describe(self, start: int) -> Query:
        places = [] if self.accept("*") else [self.variable_or_iri()]
        while places and (self.kind == "variable" or self.at_iri()):
            places.append(self.variable_or_iri())
        dataset = self.dataset("FROM")
        pattern = self._where() if self.key in ("WHERE", "{") else Bgp()
        select = self._projecting(pattern, places or None)
        described = tuple(dict.fromkeys(places)) or select.variables
        return Query("DESCRIBE", select, dataset, described=described, offset=start)

    def _select_clause(self) -> tuple[bool, list[_Column]]:
        """Whether it is DISTINCT, as REDUCED may be, and the columns. `*` has none."""
        self.expect("SELECT")
        distinct, columns = self.accept("DISTINCT") or self.accept("REDUCED"), list[_Column]()
        if not self.accept("*"):
            while self.key == "(" or self.kind == "variable":
                if self.key == "(":
                    columns.append(_Column(*self.assignment()))
                else:
                    columns.append(_Column(None, "?" + self.token[1:], self.start))
                    self.take()
            if not columns:
                raise self.unexpected("a variable, (expression AS ?variable) or '*'")
        return distinct, columns

    def _selection(self, distinct: bool, columns: Sequence[_Column]) -> Select:
        start = self.start
        select, grouped = self._modified(self._where(), [column.variable for column in columns])
        pattern, scope = select.pattern, set(in_scope(select.pattern))
        if grouped:
            self._check_grouped(columns, scope)
        names: dict[Variable, None] = {}
        for expression, variable, at in columns:
            if expression is not None:
                if variable in names:
                    raise self.error(f"SELECT names {variable} twice", at)
                pattern = self.extended(pattern, scope, expression, variable, at)
            names[variable] = None
        variables = tuple(names) or _visible(scope)
        return Select(
            pattern, select.order, variables, distinct, select.skip, select.limit, offset=start
        )

    def _check_grouped(self, columns: Sequence[_Column], given: Iterable[Variable]) -> None:
        if not columns:
            raise self.error("SELECT * is not allowed with GROUP BY or an aggregate")
        known = set(given)
        for expression, variable, _ in columns:
            for used in _needed(variable if expression is None else expression):
                if used not in known:
                    message = f"the SELECT uses {used}, which is unbound after grouping"
                    hint = f"add it to GROUP BY, or use an aggregate such as SAMPLE({used})"
                    raise self.error(message, min(self.start, len(self.text.rstrip())), hint)
            known.add(variable)

    def _projecting(self, pattern: Pattern, places: Iterable[Place] | None) -> Select:
        """The pattern with its modifiers, projecting the variables among `places`, or all."""
        select, _ = self._modified(pattern, ())
        if places is None:
            return replace(select, variables=_visible(in_scope(select.pattern)))
        return replace(select, variables=tuple(dict.fromkeys(filter(is_variable, places))))

    def _modified(self, pattern: Pattern, selected: Collection[Variable]) -> tuple[Select, bool]:
        """All that follows the WHERE clause, with no projection, and whether it groups."""
        start, aggregates = self.start, self.aggregates
        assert aggregates is not None
        self.aggregates = None
        pattern, keys = self._group_by(pattern) if self.accept("GROUP") else (pattern, ())
        self.aggregates = aggregates
        having = [self.constraint()] if self.accept("HAVING") else []
        while having and self.at_constraint():
            having.append(self.constraint())
        order = self._order_by() if self.accept("ORDER") else []
        skip, limit = self._slice()
        if grouped := bool(keys or aggregates):
            # HAVING and ORDER BY see a sample of any variable that is not a key.
            loose = set(in_scope(pattern)).difference(keys, selected)
            samples = {
                variable: aggregates.setdefault(
                    Aggregate("SAMPLE", variable), self.hidden_variable()
                )
                for expression in (*having, *(key.expression for key in order))
                for variable in operand_variables(expression)
                if variable in loose
            }
            if samples:
                having = [substitute(condition, samples) for condition in having]
                order = [substitute(key, samples) for key in order]
            computed = tuple((variable, each) for each, variable in aggregates.items())
            pattern = Group(pattern, keys, computed, offset=start)
        if having:
            pattern = Filter(pattern, balanced("&&", having, start), offset=start)
        if self.key == "VALUES":
            pattern = joined([pattern, self.values()])
        return Select(pattern, tuple(order), (), False, skip, limit, offset=start), grouped

    def _group_by(self, pattern: Pattern) -> tuple[Pattern, tuple[Variable, ...]]:
        self.expect("BY")
        keys: dict[Variable, None] = {}
        scope = set(in_scope(pattern))
        while not keys or self.kind == "variable" or self.at_constraint():
            start, name = self.start, None
            if self.key == "(":
                self.open("(")
                key = self.expression()
                if self.accept("AS"):
                    start, name = self.start, self.variable()
                self.close(")")
            else:
                key = self._variable_or_constraint()
            if name and name != key:
                if name in scope and name not in keys:  # The key hides the pattern's variable.
                    hidden = {name: self.hidden_variable()}
                    pattern, key = substitute(pattern, hidden), substitute(key, hidden)
                    scope.remove(name)
                pattern = self.extended(pattern, scope, key, name, start)
            elif isinstance(key, str) and is_variable(key):
                name = key
            else:
                pattern = Extend(pattern, name := self.hidden_variable(), key, offset=start)
            keys[name] = None
        return pattern, tuple(keys)

    def _order_by(self) -> list[SortKey]:
        self.expect("BY")
        order: list[SortKey] = []
        while True:
            start, descending = self.start, self.key == "DESC"
            if self.accept("ASC") or self.accept("DESC"):
                order.append(SortKey(self.bracketed(), descending, offset=start))
            elif not order or self.kind == "variable" or self.at_constraint():
                order.append(SortKey(self._variable_or_constraint(), offset=start))
            else:
                return order

    def _variable_or_constraint(self) -> Expression:
        return self.variable() if self.kind == "variable" else self.constraint()

    def _slice(self) -> tuple[int, int | None]:
        counts: dict[str, int] = {}
        while (keyword := self.key) in ("LIMIT", "OFFSET") and keyword not in counts:
            self.take()
            if self.kind != "number" or not self.token.isdigit():
                raise self.unexpected("a whole number")
            counts[keyword] = min(int(self.take().lstrip("0")[:20] or 0), _LARGEST_COUNT)
        return counts.get("OFFSET", 0), counts.get("LIMIT")


def _needed(expression: Expression) -> Iterable[Variable]:
    """Its variables, but for those that it tests for being unbound."""
    if not isinstance(expression, Call):
        return operand_variables(expression)
    arguments = () if expression.function in ("BOUND", "COALESCE") else expression.arguments
    return [variable for argument in arguments for variable in _needed(argument)]


def _visible(scope: Iterable[Variable]) -> tuple[Variable, ...]:
    """What `*` stands for, in alphabetical order."""
    return tuple(sorted(variable for variable in scope if not is_hidden(variable)))
