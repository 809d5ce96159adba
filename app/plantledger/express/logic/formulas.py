"""First-order formulas over paths in a graph, with constructors that simplify as they build."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from plantledger.express.layout import Path
from plantledger.rdf.terms import literal

_LARGEST = 1500
_LONGEST_PATH = 6  # pySHACL refuses much longer ones.
_RELATIONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "is": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "is": "is"}


class UntranslatableError(Exception):
    """A rule uses something that SHACL cannot say. The message names it."""


class FormulaNode:
    @property
    def children(self) -> Iterable["FormulaNode"]:
        return ()

    @cached_property
    def free(self) -> frozenset["Variable"]:
        return frozenset().union(*(child.free for child in self.children))

    @cached_property
    def size(self) -> int:
        return 1 + sum(child.size for child in self.children)


class Term(FormulaNode):
    pass


class Formula(FormulaNode):
    pass


class Variable(Term):
    @cached_property
    def free(self) -> frozenset["Variable"]:
        return frozenset([self])


THIS = Variable()


@dataclass(frozen=True)
class Constant(Term):
    """An IRI or a literal, with its Turtle in `text`. `value` is `None` for an IRI."""

    text: str
    value: bool | int | Decimal | str | None = field(default=None, compare=False)

    @staticmethod
    def of(value: bool | int | Decimal | str) -> "Constant":
        return Constant(literal(value) if isinstance(value, str) else str(value).lower(), value)


@dataclass(frozen=True)
class Operation(Term):
    """A SPARQL expression, with `{0}` and so on for its operands."""

    template: str
    operands: tuple[Term, ...]

    @property
    def children(self) -> Iterable[FormulaNode]:
        return self.operands


@dataclass(frozen=True)
class Count(Term):
    """The number of values of `variable` for which the formula `witness` is true."""

    variable: Variable
    witness: Formula

    @property
    def children(self) -> Iterable[FormulaNode]:
        return (self.witness,)


@dataclass(frozen=True)
class Connective(Formula):
    parts: tuple[Formula, ...]

    @property
    def children(self) -> Iterable[FormulaNode]:
        return self.parts


class And(Connective):
    pass


class Or(Connective):
    pass


@dataclass(frozen=True)
class AtLeast(Connective):
    least: int


@dataclass(frozen=True)
class Not(Formula):
    part: Formula

    @property
    def children(self) -> Iterable[FormulaNode]:
        return (self.part,)


@dataclass(frozen=True)
class Some(Formula):
    """At least `least` of the nodes along `path` from `origin`, as `variable`, satisfy `body`."""

    variable: Variable
    origin: Term
    path: Path
    body: Formula
    least: int = 1

    @property
    def children(self) -> Iterable[FormulaNode]:
        return self.origin, self.body

    @cached_property
    def free(self) -> frozenset[Variable]:
        return self.origin.free | (self.body.free - {self.variable})


@dataclass(frozen=True)
class Compare(Formula):
    """Compares two terms: by value (= < <= > >=), as terms (`is`), or with a pattern (`~`)."""

    relation: str
    left: Term
    right: Term

    @property
    def children(self) -> Iterable[FormulaNode]:
        return self.left, self.right


@dataclass(frozen=True)
class IsA(Formula):
    term: Term
    class_: str

    @property
    def children(self) -> Iterable[FormulaNode]:
        return (self.term,)


TRUE: Formula = And(())
FALSE: Formula = Or(())


def _join(kind: type[And | Or], parts: Iterable[Formula], decisive: Formula) -> Formula:
    kept: list[Formula] = []
    size = 0
    for part in parts:
        if part == decisive:
            return decisive
        for each in part.parts if isinstance(part, kind) else (part,):
            if each not in kept:
                kept.append(each)
                size += each.size
        if size > _LARGEST:
            raise UntranslatableError("it is too large once its functions are written out")
    if any(isinstance(part, Not) and part.part in kept for part in kept):
        return decisive
    return kept[0] if len(kept) == 1 else kind(tuple(kept))


def conjunction(parts: Iterable[Formula]) -> Formula:
    return _join(And, parts, FALSE)


def disjunction(parts: Iterable[Formula]) -> Formula:
    return _join(Or, parts, TRUE)


def negation(formula: Formula) -> Formula:
    if formula in (TRUE, FALSE):
        return FALSE if formula == TRUE else TRUE
    return formula.part if isinstance(formula, Not) else Not(formula)


def at_least(least: int, parts: Iterable[Formula]) -> Formula:
    parts = list(parts)
    least -= parts.count(TRUE)
    parts = [part for part in parts if part not in (TRUE, FALSE)]
    if not 1 <= least <= len(parts):
        return TRUE if least < 1 else FALSE
    if least in (1, len(parts)):
        return disjunction(parts) if least == 1 else conjunction(parts)
    return AtLeast(tuple(parts), least)


def some(variable: Variable, origin: Term, path: Path, body: Formula, least: int = 1) -> Formula:
    """Builds a `Some`, moving out what does not use `variable` so that more fits SHACL Core."""
    if body == FALSE:
        return FALSE
    parts = body.parts if isinstance(body, And) else (body,)
    outside = [part for part in parts if variable not in part.free]
    body = conjunction(part for part in parts if variable in part.free)
    if (
        isinstance(body, Some)
        and least == body.least == 1
        and body.origin is variable
        and variable not in body.body.free
        and len(path + body.path) <= _LONGEST_PATH
    ):
        variable, path, body = body.variable, path + body.path, body.body
    return conjunction([*outside, Some(variable, origin, path, body, least)])


def exists(
    origin: Term, path: Path, body: Callable[[Variable], Formula] = lambda _: TRUE
) -> Formula:
    variable = Variable()
    return some(variable, origin, path, body(variable))


def compare(relation: str, left: Term, right: Term) -> Formula:
    if not isinstance(left, Constant):
        return Compare(relation, left, right)
    if not isinstance(right, Constant):
        return Compare(MIRRORED[relation], right, left)
    a, b = (
        (left.text, right.text) if None in (left.value, right.value) else (left.value, right.value)
    )
    return (
        TRUE if isinstance(a, str) == isinstance(b, str) and _RELATIONS[relation](a, b) else FALSE
    )
