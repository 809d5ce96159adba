"""Writes the algebra as SPARQL text that means the same."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from plantledger.rdf.paths import path_text
from plantledger.rdf.terms import XSD, Term, abbreviate, literal
from plantledger.sparql.algebra import (
    Aggregate,
    Bgp,
    Call,
    Exists,
    Expression,
    Extend,
    Filter,
    Group,
    InGraph,
    Join,
    Lateral,
    LeftJoin,
    Minus,
    Node,
    PathPattern,
    Pattern,
    Place,
    Query,
    Select,
    Service,
    SortKey,
    TriplePattern,
    Union,
    Values,
    Variable,
    is_variable,
)
from plantledger.sparql.syntax.terms import number
from plantledger.sparql.traversal import in_scope, is_hidden, mentioned, operands_of, walk

_NUMBER = re.compile(r"[+-]?([0-9]*\.)?[0-9]+([eE][+-]?[0-9]+)?")
_BOOLEANS = {literal(word, XSD.boolean): word for word in ("true", "false")}
_COMPARISON, _UNARY, _PRIMARY = 3, 6, 7
_PRECEDENCE = {"||": 1, "&&": 2, "+": 4, "-": 4, "*": 5, "/": 5} | dict.fromkeys(
    ("=", "!=", "<", "<=", ">", ">="), _COMPARISON
)


def write(tree: Node | Place, prefixes: Mapping[str, str] | None = None) -> str:
    """The text of a query, or of any part of one, on one line. A pattern is in braces.

    `prefixes` shorten IRIs for people to read, and are not declared.
    """
    writer = _Writer(tree, prefixes or {})
    match tree:
        case Query():
            return writer.query(tree)
        case TriplePattern() | PathPattern():
            return writer.triple(tree)
        case Aggregate():
            return writer.aggregate(tree)
        case SortKey():
            return writer.sort_key(tree)
        case str() | Call() | Exists():
            return writer.expression(tree)
    assert isinstance(tree, Pattern)
    return writer.group(tree)


class _Writer:
    def __init__(self, tree: Node | Place, prefixes: Mapping[str, str]) -> None:
        self._tree = tree
        self._prefixes = prefixes
        self._inline: dict[Variable, Aggregate] = {}

    def query(self, query: Query) -> str:
        words = [f"BASE {base}" for base in _bases(query)][:1]
        head, body = self._select(query.select, columns=query.form == "SELECT")
        if query.form == "CONSTRUCT":
            head = f"CONSTRUCT {_braced([f'{self.triple(t)} .' for t in query.template])}"
        elif query.form == "DESCRIBE":
            head = f"DESCRIBE {' '.join(map(self._place, query.described)) or '*'}"
        words.append(head or query.form)
        if dataset := query.dataset:
            words += [f"FROM {self._place(graph)}" for graph in dataset.default]
            words += [f"FROM NAMED {self._place(graph)}" for graph in dataset.named or ()]
        return " ".join([*words, body])

    def _select(self, select: Select, columns: bool = True) -> tuple[str, str]:
        """The SELECT clause, if `columns` are wanted, and the text from WHERE on."""
        pattern, computed = _computed_columns(select) if columns else (select.pattern, {})
        match pattern:
            case Filter(Group() as group, condition):
                pattern, having = group, [condition]
            case _:
                having = []
        after = []
        if isinstance(pattern, Group):
            self._inline.update(pattern.aggregates)
            if pattern.keys:
                after.append(f"GROUP BY {' '.join(map(self._place, pattern.keys))}")
            pattern = pattern.pattern
        after += [f"HAVING ({self.expression(condition)})" for condition in having]
        if select.order:
            after.append(f"ORDER BY {' '.join(map(self.sort_key, select.order))}")
        after += [] if select.limit is None else [f"LIMIT {select.limit}"]
        after += [f"OFFSET {select.skip}"] if select.skip else []
        body = " ".join(["WHERE", self.group(pattern), *after])
        if not columns:
            return "", body
        items = [self._column(name, computed.get(name, name)) for name in select.variables]
        if not items and set(in_scope(select.pattern)) - self._blank:
            items = [f"(1 AS {self._stem}0)"]  # SPARQL cannot project nothing.
        return f"SELECT {'DISTINCT ' * select.distinct}{' '.join(items) or '*'}", body

    def _column(self, variable: Variable, expression: Expression) -> str:
        name, value = self._place(variable), self.expression(expression)
        return name if value == name else f"({value} AS {name})"

    def sort_key(self, key: SortKey) -> str:
        return f"{'DESC' if key.descending else 'ASC'}({self.expression(key.expression)})"

    # Graph patterns.

    def group(self, pattern: Pattern) -> str:
        if isinstance(pattern, Group):
            pattern = Select(pattern, (), in_scope(pattern))
        if isinstance(pattern, Select):
            outer, self._inline = self._inline, {}
            clauses = self._select(pattern)
            self._inline = outer
            return _braced(clauses)
        if isinstance(pattern, Filter):
            return self._filtered(pattern.pattern, pattern.condition)
        return _braced(self._elements(pattern))

    def _filtered(self, pattern: Pattern, condition: Expression | None) -> str:
        elements = self._elements(pattern)
        tests = operands_of("&&", condition) if condition else ()
        return _braced([*elements, *(f"FILTER ({self.expression(test)})" for test in tests)])

    def _elements(self, pattern: Pattern) -> list[str]:
        """The contents of a group that has no FILTER of its own."""
        match pattern:
            case Bgp(triples):
                return [f"{self.triple(triple)} ." for triple in triples]
            case Join(operands):
                elements = self._elements(operands[0])
                for before, operand in pairwise(operands):
                    # Without braces these would take in what stands before them.
                    apart = isinstance(operand, LeftJoin | Lateral | Minus | Extend | Join)
                    apart |= isinstance(operand, Bgp) and isinstance(before, Bgp)
                    elements += [self.group(operand)] if apart else self._elements(operand)
                return elements
            case LeftJoin(left, right, condition):
                return [*self._elements(left), f"OPTIONAL {self._filtered(right, condition)}"]
            case Lateral(left, right):
                return [*self._elements(left), f"LATERAL {self.group(right)}"]
            case Minus(left, right):
                return [*self._elements(left), f"MINUS {self.group(right)}"]
            case Extend(inner, variable, expression):
                bind = f"BIND ({self.expression(expression)} AS {self._place(variable)})"
                return [*self._elements(inner), bind]
            case Union(operands):
                return [" UNION ".join([self.group(operand) for operand in operands])]
            case InGraph(graph, inner):
                return [f"GRAPH {self._place(graph)} {self.group(inner)}"]
            case Service(endpoint, inner, silent):
                return [f"SERVICE {'SILENT ' * silent}{self._place(endpoint)} {self.group(inner)}"]
            case Values(variables, rows):
                return [f"VALUES {self._row(variables)} {_braced([self._row(r) for r in rows])}"]
        return [self.group(pattern)]

    def triple(self, triple: TriplePattern | PathPattern) -> str:
        if isinstance(triple, TriplePattern):
            verb = self._place(triple.p)
        else:
            verb = path_text(triple.path, self._prefixes)
        return f"{self._place(triple.s)} {verb} {self._place(triple.o)}"

    def _row(self, places: Sequence[Place | None]) -> str:
        return f"({' '.join(self._place(place) if place else 'UNDEF' for place in places)})"

    # Expressions.

    def expression(self, expression: Expression, least: int = 0) -> str:
        """It is in brackets if its operator has a precedence below `least`."""
        if isinstance(expression, str):
            aggregate = self._inline.get(expression)
            return self.aggregate(aggregate) if aggregate else self._place(expression)
        if isinstance(expression, Exists):
            return f"{'NOT ' * expression.negated}EXISTS {self.group(expression.pattern)}"
        text, precedence = self._call(expression)
        return f"({text})" if precedence < least else text

    def _call(self, call: Call) -> tuple[str, int]:
        name, arguments = call.function, call.arguments
        if name in ("&&", "||"):
            level = _PRECEDENCE[name]
            operands = [self.expression(each, level) for each in operands_of(name, call)]
            return f" {name} ".join(operands), level
        if name in ("!", "+", "-") and len(arguments) == 1:
            operand = self.expression(arguments[0], _PRIMARY)
            # Next to a number, a sign would become part of it.
            return f"{name}({operand})" if _NUMBER.match(operand) else name + operand, _UNARY
        if level := _PRECEDENCE.get(name, 0):
            left = self.expression(arguments[0], level + (level == _COMPARISON))
            return f"{left} {name} {self.expression(arguments[1], level + 1)}", level
        if name == "IN":
            sought = self.expression(arguments[0], _COMPARISON + 1)
            return f"{sought} IN {self._arguments(arguments[1:])}", _COMPARISON
        listed = self._arguments(arguments[:1] if name == "IRI" else arguments)
        return abbreviate(name, self._prefixes) + listed, _PRIMARY

    def _arguments(self, arguments: Sequence[Expression]) -> str:
        return f"({', '.join([self.expression(argument) for argument in arguments])})"

    def aggregate(self, aggregate: Aggregate) -> str:
        inside = "*" if aggregate.argument is None else self.expression(aggregate.argument)
        if aggregate.function == "GROUP_CONCAT":
            inside += f"; SEPARATOR={literal(aggregate.separator)}"
        return f"{aggregate.function}({'DISTINCT ' * aggregate.distinct}{inside})"

    # Terms and variables.

    def _place(self, place: Place) -> str:
        if is_hidden(place):
            return ("_:v" if place in self._blank else self._stem) + re.sub(r"\W", "_", place[2:])
        return place if is_variable(place) else self._term(place)

    def _term(self, term: Term) -> str:
        if (digits := _NUMBER.match(term, 1)) and number(digits[0]) == term:
            return digits[0]
        return _BOOLEANS.get(term) or abbreviate(term, self._prefixes)

    @cached_property
    def _stem(self) -> str:
        """How the names of hidden variables start, and no other variable's does."""
        names = mentioned(self._tree)
        return "?_" + "_" * max((len(n) - 1 - len(n[1:].lstrip("_")) for n in names), default=0)

    @cached_property
    def _blank(self) -> set[Variable]:
        """The hidden variables that can be blank nodes: all their uses are in one pattern."""
        parts = list(walk(self._tree))
        uses = Counter(part for part in parts if isinstance(part, str) and is_hidden(part))
        blank: set[Variable] = set()
        for bgp in (part for part in parts if isinstance(part, Bgp)):
            here = Counter(end for triple in bgp.triples for end in (triple.s, triple.o))
            blank.update(end for end, count in here.items() if uses[end] == count)
        return blank


def _computed_columns(select: Select) -> tuple[Pattern, dict[Variable, Expression]]:
    """The pattern without those last `Extend`s that the SELECT clause can state, and these."""
    pattern, computed = select.pattern, {}
    for variable in reversed(select.variables):
        if isinstance(pattern, Extend) and pattern.variable == variable:
            computed[variable] = pattern.expression
            pattern = pattern.pattern
    return pattern, computed


def _bases(query: Query) -> Iterator[Expression]:
    for part in walk(query):
        if isinstance(part, Call) and part.function == "IRI":
            yield from part.arguments[1:]


def _braced(parts: Sequence[str]) -> str:
    return " ".join(["{", *parts, "}"])
