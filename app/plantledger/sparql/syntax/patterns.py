"""Reads group graph patterns, and translates them to the algebra (18.2.2)."""

from abc import abstractmethod
from collections.abc import Sequence

from plantledger.rdf.terms import Term
from plantledger.sparql.algebra import (
    Bgp,
    Expression,
    Extend,
    Filter,
    InGraph,
    Join,
    Lateral,
    LeftJoin,
    Minus,
    Pattern,
    Place,
    Select,
    Service,
    Union,
    Values,
    Variable,
)
from plantledger.sparql.syntax.expressions import ExpressionReader, balanced
from plantledger.sparql.syntax.nesting import DEFAULT_MAX_DEPTH
from plantledger.sparql.syntax.terms import Context
from plantledger.sparql.syntax.triples import Block
from plantledger.sparql.traversal import in_scope

_NOT_TRIPLES = frozenset(
    {"{", "OPTIONAL", "LATERAL", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES"}
)
_AFTER_TRIPLES = _NOT_TRIPLES | {"FILTER", ".", "}"}


def joined(operands: Sequence[Pattern]) -> Pattern:
    """Their join, with no join directly inside it and no empty pattern."""
    flat: list[Pattern] = []
    for operand in operands:
        if isinstance(operand, Join):
            flat += operand.operands
        elif not isinstance(operand, Bgp) or operand.triples:
            flat.append(operand)
    if len(flat) > 1:
        return Join(tuple(flat), offset=flat[0].offset)
    return flat[0] if flat else Bgp()


class PatternReader(ExpressionReader):
    def __init__(
        self, text: str, context: Context, source: str, max_depth: int = DEFAULT_MAX_DEPTH
    ) -> None:
        super().__init__(text, context, source, max_depth)
        self.pattern_labels: set[str] = set()

    @abstractmethod
    def subquery(self) -> Select:
        """A SELECT inside braces."""

    def group(self) -> Pattern:
        start = self.start
        pattern, condition = self._group_and_condition()
        return pattern if condition is None else Filter(pattern, condition, offset=start)

    def _group_and_condition(self) -> tuple[Pattern, Expression | None]:
        """A group without its own FILTERs, and their conjunction."""
        start, outer, self.aggregates = self.start, self.aggregates, None
        conditions: list[Expression] = []
        self.open("{")
        pattern = self.subquery() if self.key == "SELECT" else self._elements(conditions)
        self.close("}")
        self.aggregates = outer
        return pattern, balanced("&&", conditions, start) if conditions else None

    def _elements(self, conditions: list[Expression]) -> Pattern:
        operands: list[Pattern] = []
        # What is in scope is worked out only for a BIND, and for each part once.
        scope, unseen = set[Variable](), list[Pattern]()
        labels: dict[str, Place] = {}
        while True:
            operands.append(self._triples_and_filters(conditions, labels))
            if self.key not in ("BIND", "VALUES"):
                labels = {}
            unseen.append(operands[-1])
            start = self.start
            if self.key == "}":
                return joined(operands)
            if self.accept("OPTIONAL"):
                right, condition = self._group_and_condition()
                operands = [LeftJoin(joined(operands), right, condition, offset=start)]
                unseen.append(right)
            elif self.accept("LATERAL"):
                operands = [Lateral(joined(operands), right := self.group(), offset=start)]
                unseen.append(right)
            elif self.accept("MINUS"):
                operands = [Minus(joined(operands), self.group(), offset=start)]
            elif self.accept("BIND"):
                scope.update(*map(in_scope, unseen))
                operands, unseen = [self.extended(joined(operands), scope, *self.assignment())], []
            else:
                operands.append(self._operand())
                unseen.append(operands[-1])
            self.accept(".")

    def _triples_and_filters(self, conditions: list[Expression], labels: dict[str, Place]) -> Bgp:
        """A FILTER does not end a basic graph pattern."""
        start, block = (
            self.start,
            Block(is_pattern=True, used_labels=self.pattern_labels, labels=labels),
        )
        while self.key != "}" and self.key not in _NOT_TRIPLES:
            if self.accept("FILTER"):
                conditions.append(self.constraint())
            else:
                self.same_subject(block)
                if self.key not in _AFTER_TRIPLES:
                    raise self.unexpected("'.' or '}'")
            self.accept(".")
        return Bgp(self.patterns_of(block), offset=start)

    def _operand(self) -> Pattern:
        start = self.start
        if self.accept("GRAPH"):
            return InGraph(self.variable_or_iri(), self.group(), offset=start)
        if self.accept("SERVICE"):
            silent = self.accept("SILENT")
            return Service(self.variable_or_iri(), self.group(), silent, offset=start)
        if self.key == "VALUES":
            return self.values()
        branches = [self.group()]
        while self.accept("UNION"):
            branches.append(self.group())
        return Union(tuple(branches), offset=start) if len(branches) > 1 else branches[0]

    def extended(
        self,
        pattern: Pattern,
        scope: set[Variable],
        expression: Expression,
        variable: Variable,
        start: int,
    ) -> Extend:
        """`scope` has the variables in scope in the pattern, and gains this one."""
        self.chain()
        if variable in scope:
            message = f"{variable} is in use already, so it cannot be given a value here"
            raise self.error(message, start, "choose another name")
        scope.add(variable)
        return Extend(pattern, variable, expression, offset=start)

    def values(self) -> Values:
        start = self.start
        self.expect("VALUES")
        variables: dict[Variable, None] = {}
        if single := self.kind == "variable":
            variables[self.variable()] = None
        else:
            self.open("(")
            while self.key != ")":
                at, variable = self.start, self.variable()
                if variable in variables:
                    raise self.error(f"VALUES names {variable} twice", at)
                variables[variable] = None
            self.close(")")
        rows = []
        self.open("{")
        while self.key != "}":
            rows.append((self._value(),) if single else self._row(len(variables)))
        self.close("}")
        return Values(tuple(variables), tuple(rows), offset=start)

    def _row(self, width: int) -> tuple[Term | None, ...]:
        start, row = self.start, []
        self.expect("(")
        while not self.accept(")"):
            row.append(self._value())
        if len(row) != width:
            raise self.error(f"this row has {len(row)} value(s) for {width} variable(s)", start)
        return tuple(row)

    def _value(self) -> Term | None:
        return None if self.accept("UNDEF") else self.term("an IRI, a literal or UNDEF")
