"""Turns an expression into a Python function of a solution."""

import random
import threading
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import TypeAlias

from plantledger.errors import InputError
from plantledger.rdf.numbers import DOUBLE, Number
from plantledger.rdf.terms import XSD, Term, literal
from plantledger.rdf.values import FALSE, TRUE, canonical_form, term_of
from plantledger.sparql.algebra import Call, Exists, Expression, Variable, is_constant, is_variable
from plantledger.sparql.expressions.exact import functions, operators
from plantledger.sparql.expressions.exact.arguments import ExpressionError, truth
from plantledger.sparql.expressions.exact.budget import Budget
from plantledger.sparql.expressions.exact.membership import Members

Solution: TypeAlias = Mapping[Variable, Term | None]
Evaluator: TypeAlias = Callable[[Solution], Term | None]
"""Gives None for an error."""

_BOOLEANS = {True: TRUE, False: FALSE, None: None}

# One computed string may take this share of a query's memory.
_STRINGS_IN_MEMORY = 64


def _now() -> Term:
    return literal(datetime.now(UTC).isoformat(), XSD.dateTime)


@dataclass(frozen=True)
class Options:
    written: bool = False
    """Whether constants and constructed literals stay as written, rather than canonical."""
    longest: int = 64 << 20
    """The size of the longest string that may be computed."""
    now: Term = field(default_factory=_now, compare=False)
    """What NOW gives. Make new options for each query."""
    stopped: threading.Event | None = None
    """Once it is set, SQL's calls of Python fail, so that an interrupt is soon noticed."""

    @classmethod
    def within(cls, memory: int, stopped: threading.Event | None = None) -> "Options":
        """For a query that may use this many bytes."""
        return cls(longest=memory // _STRINGS_IN_MEMORY, stopped=stopped)

    def shown(self, term: Term) -> Term:
        return term if self.written else canonical_form(term)


def evaluator(expression: Expression, options: Options) -> Evaluator:
    """Raises InputError for a call that cannot be evaluated."""
    budget = Budget(options.longest)
    evaluate = _Builder(options, budget).build(expression)

    def accounted(solution: Solution) -> Term | None:
        result = evaluate(solution)
        budget.keep(len(result or ""))
        return result

    return accounted


def holds(term: Term | None) -> bool:
    """Whether a FILTER with this value keeps the solution."""
    return truth(term) is True


@dataclass(frozen=True)
class _Builder:
    options: Options
    budget: Budget

    def build(self, expression: Expression) -> Evaluator:
        if isinstance(expression, Exists):
            raise InputError("EXISTS cannot be used here")
        if not isinstance(expression, Call):
            if is_variable(expression):
                return lambda solution: solution.get(expression)
            constant = self.options.shown(expression)
            return lambda _: constant
        functions.check_call(expression)
        name = expression.function
        arguments = list(map(self.build, expression.arguments))
        if name == "IN" and all(map(is_constant, listed := expression.arguments[1:])):
            return partial(
                _among, arguments[0], Members([self.options.shown(str(t)) for t in listed])
            )
        if name in _FORMS:
            return partial(_FORMS[name], arguments)
        if name == "NOW":
            return self.build(canonical_form(self.options.now))
        if name in _VOLATILE:
            return lambda _: _VOLATILE[name]()
        return self._call(name, arguments)

    def _call(self, name: str, arguments: Sequence[Evaluator]) -> Evaluator:
        function, check_size = functions.lookup(name), self.budget.check_size
        if name in functions.BUDGETED:
            function = partial(function, self.budget)

        def call(solution: Solution) -> Term | None:
            terms = []
            for argument in arguments:
                if (term := argument(solution)) is None:
                    return None
                terms.append(term)
            try:
                result = function(*terms)
            except (ExpressionError, ArithmeticError):
                return None
            term = self.options.shown(result) if isinstance(result, str) else term_of(result)
            check_size(len(term))
            return term

        return call


def _decided_by(decisive: bool, truths: Iterable[bool | None]) -> Term | None:
    """One decisive operand settles `||` or `&&`, even if another is an error."""
    result: bool | None = not decisive
    for each in truths:
        if each is decisive:
            return _BOOLEANS[decisive]
        if each is None:
            result = None
    return _BOOLEANS[result]


def _connective(decisive: bool, operands: Sequence[Evaluator], solution: Solution) -> Term | None:
    return _decided_by(decisive, (truth(operand(solution)) for operand in operands))


def _not(operands: Sequence[Evaluator], solution: Solution) -> Term | None:
    value = truth(operands[0](solution))
    return None if value is None else _BOOLEANS[not value]


def _in(operands: Sequence[Evaluator], solution: Solution) -> Term | None:
    sought = operands[0](solution)
    return _decided_by(True, (_equal(sought, member(solution)) for member in operands[1:]))


def _among(operand: Evaluator, members: Members, solution: Solution) -> Term | None:
    sought = operand(solution)
    return _decided_by(True, (_equal(sought, member) for member in members.deciding(sought)))


def _equal(a: Term | None, b: Term | None) -> bool | None:
    try:
        return operators.equal(a, b) if a and b else None
    except ExpressionError:
        return None


def _if(operands: Sequence[Evaluator], solution: Solution) -> Term | None:
    value = truth(operands[0](solution))
    return None if value is None else operands[1 if value else 2](solution)


def _coalesce(operands: Sequence[Evaluator], solution: Solution) -> Term | None:
    return next(filter(None, (operand(solution) for operand in operands)), None)


_FORMS: dict[str, Callable[[Sequence[Evaluator], Solution], Term | None]] = {
    "||": partial(_connective, True),
    "&&": partial(_connective, False),
    "!": _not,
    "IN": _in,
    "IF": _if,
    "COALESCE": _coalesce,
    "BOUND": lambda operands, solution: _BOOLEANS[operands[0](solution) is not None],
}
_VOLATILE: dict[str, Callable[[], Term]] = {
    "RAND": lambda: term_of(Number(DOUBLE, random.random())),
    "UUID": lambda: f"<{uuid.uuid4().urn}>",
    "STRUUID": lambda: literal(str(uuid.uuid4())),
    "BNODE": lambda: f"_:b{uuid.uuid4().hex}",
}
