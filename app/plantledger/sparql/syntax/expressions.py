"""Reads expressions. An aggregate is set aside, and a hidden variable takes its place."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence

from plantledger.rdf.terms import language, lexical, literal
from plantledger.sparql.algebra import Aggregate, Call, Exists, Expression, Pattern, Variable
from plantledger.sparql.syntax.functions import AGGREGATES, ARITIES, SYNONYMS
from plantledger.sparql.syntax.terms import number
from plantledger.sparql.syntax.triples import TripleReader

_DIRECTION = re.compile(r"\w--(ltr|rtl)")
_COMPARISONS = frozenset({"=", "!=", "<", "<=", ">", ">="})
_CALLS = frozenset({*ARITIES, *SYNONYMS, *AGGREGATES, "EXISTS", "NOT"})


def balanced(operator: str, operands: Sequence[Expression], offset: int = 0) -> Expression:
    """`&&` or `||` of the operands. Both are associative, so thousands make a low tree."""
    if len(operands) == 1:
        return operands[0]
    middle = (len(operands) + 1) // 2
    halves = (operands[:middle], operands[middle:])
    return Call(operator, tuple(balanced(operator, h, offset) for h in halves), offset=offset)


class ExpressionReader(TripleReader, ABC):
    aggregates: dict[Aggregate, Variable] | None = None
    """Those of the query that is being read; None where there may be none."""

    @abstractmethod
    def group(self) -> Pattern:
        """A group graph pattern, in its braces."""

    def at_constraint(self) -> bool:
        return self.key == "(" or self.key in _CALLS or self.at_iri()

    def constraint(self) -> Expression:
        """An expression in brackets, or a call."""
        if self.at_iri():
            start = self.start
            return self._iri_call(self.iri(), start)
        return self.call() if self.key in _CALLS else self.bracketed()

    def bracketed(self) -> Expression:
        self.open("(")
        expression = self.expression()
        self.close(")")
        return expression

    def assignment(self) -> tuple[Expression, Variable, int]:
        """`(expression AS ?variable)`, and where the variable is."""
        self.open("(")
        expression = self.expression()
        self.expect("AS")
        start, variable = self.start, self.variable()
        self.close(")")
        return expression, variable, start

    def expression(self) -> Expression:
        start, alternatives = self.start, []
        while True:
            conditions = [self._comparison()]
            while self.accept("&&"):
                conditions.append(self._comparison())
            alternatives.append(balanced("&&", conditions, start))
            if not self.accept("||"):
                return balanced("||", alternatives, start)

    def _comparison(self) -> Expression:
        start, left = self.start, self._sum()
        if self.kind == "iri" and not self.strict:  # No IRI can stand here, so `<` is an operator.
            self.shorten("<=" if self.token[1] == "=" else "<")
        if self.key in _COMPARISONS:
            return Call(self.take(), (left, self._sum()), offset=start)
        if self.key not in ("IN", "NOT"):
            return left
        negated = self.accept("NOT")
        self.expect("IN")
        call = Call("IN", (left, *self._arguments()), offset=start)
        return Call("!", (call,), offset=start) if negated else call

    def _sum(self) -> Expression:
        start, left = self.start, self._product(self._unary())
        while True:
            if self.key in ("+", "-"):
                operator, right = self.take(), self._unary()
            elif self.kind == "number" and self.token[0] in "+-":
                # In `?a -1` the sign is part of the number's token.
                operator, right = self.token[0], number(self.take()[1:])
            else:
                return left
            self.chain()
            left = Call(operator, (left, self._product(right)), offset=start)

    def _product(self, left: Expression) -> Expression:
        while self.key in ("*", "/"):
            self.chain()
            start = self.start
            left = Call(self.take(), (left, self._unary()), offset=start)
        return left

    def _unary(self) -> Expression:
        operators = []
        while self.key == "!":
            self.chain()
            operators.append((self.start, self.take()))
        if self.key in ("+", "-"):
            operators.append((self.start, self.take()))
        operand = self._primary()
        for start, operator in reversed(operators):
            operand = Call(operator, (operand,), offset=start)
        return operand

    def _primary(self) -> Expression:
        if self.kind == "variable":
            return self.variable()
        if self.key == "(":
            return self.bracketed()
        if self.key in _CALLS:
            return self.call()
        if self.text.startswith("<<(", self.start):
            return self._triple_term()
        start, is_iri, term = self.start, self.at_iri(), self.term("an expression")
        if (tag := language(term)) and (direction := _DIRECTION.match(self.text, self.start - 1)):
            self.seek(direction.end())
            texts = (lexical(term), tag, direction[1])
            return Call("STRLANGDIR", tuple(map(literal, texts)), offset=start)
        return self._iri_call(term, start) if is_iri and self.key == "(" else term

    def _triple_term(self) -> Call:
        start = self.start
        self.seek(start + len("<<"))
        self.open("(")
        parts = self._primary(), self.predicate() if self.token == "a" else self._primary()
        call = Call("TRIPLE", (*parts, self._primary()), offset=start)
        self.close(")")
        self.expect(">")
        self.expect(">")
        return call

    def _iri_call(self, function: str, start: int) -> Call:
        return Call(function, self._arguments(), offset=start)

    def _arguments(self) -> tuple[Expression, ...]:
        self.open("(")
        if self.key == "DISTINCT":
            raise self.error("DISTINCT is allowed only in a built-in aggregate, such as COUNT")
        arguments = [] if self.key == ")" else [self.expression()]
        while self.accept(","):
            arguments.append(self.expression())
        self.close(")")
        return tuple(arguments)

    def call(self) -> Expression:
        """A built-in function, an aggregate or an EXISTS."""
        start, name = self.start, SYNONYMS.get(self.key, self.key)
        if name in AGGREGATES:
            return self._aggregate()
        if name in ("NOT", "EXISTS"):
            negated = self.accept("NOT")
            self.expect("EXISTS")
            return Exists(self.group(), negated, offset=start)
        self.take()
        if name == "BOUND":
            self.open("(")
            variable = self.variable()
            self.close(")")
            return Call(name, (variable,), offset=start)
        arguments, (fewest, most) = self._arguments(), ARITIES[name]
        if most is not None and not fewest <= len(arguments) <= most:
            counts = most if fewest == most else f"{fewest} or {most}"
            raise self.error(f"{name} takes {counts} argument(s), not {len(arguments)}", start)
        if name == "IRI" and self._base:
            arguments += (f"<{self._base}>",)
        return Call(name, arguments, offset=start)

    def _aggregate(self) -> Variable:
        start, name, found = self.start, self.key, self.aggregates
        if found is None:
            hint = "an aggregate belongs in SELECT, HAVING or ORDER BY, and not inside another"
            raise self.error(f"{name} is not allowed here", hint=hint)
        self.take()
        self.open("(")
        self.aggregates = None
        distinct, separator = self.accept("DISTINCT"), " "
        argument = None if name == "COUNT" and self.accept("*") else self.expression()
        if name == "GROUP_CONCAT" and self.accept(";"):
            self.expect("SEPARATOR")
            self.expect("=")
            separator = self.string()
        self.aggregates = found
        self.close(")")
        aggregate = Aggregate(name, argument, distinct, separator, offset=start)
        self.check_height(aggregate)
        return found.setdefault(aggregate, self.hidden_variable())
