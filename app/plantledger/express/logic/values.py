"""Symbolic values. An expression's value is a list of cases, each with its own conditions.

Where no case applies, the value is `?`, which is how EXPRESS writes the indeterminate value.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from plantledger.express import syntax as sx
from plantledger.express.layout import Path
from plantledger.express.logic import formulas as f
from plantledger.express.logic.formulas import Formula, Term, UntranslatableError, Variable

_MOST_CASES = 200


@dataclass(frozen=True)
class PathBinding:
    """Binds a variable to what lies along a path."""

    variable: Variable
    origin: Term
    path: Path


@dataclass(frozen=True)
class Scalar:
    """An instance or a simple value. `stated` is true if it is known to have an entity type."""

    term: Term
    type: sx.Type | None = None
    stated: bool = False


@dataclass(frozen=True)
class Truth:
    true: Formula
    false: Formula


@dataclass(frozen=True)
class ElementSource:
    """Elements of an aggregate: one for each node along `path`, or one if the path is empty."""

    origin: Term
    path: Path
    element: Callable[[Term], "Value"]


@dataclass(frozen=True)
class Members:
    """An aggregate. `head` is set if it is a whole RDF list, and `first` is its lowest index.

    It is not `countable` if its sources may yield an element twice.
    """

    sources: tuple[ElementSource, ...]
    kind: str = "bag"
    head: Term | None = None
    first: int = 1
    countable: bool = True


@dataclass(frozen=True)
class Size:
    """The result of SIZEOF. Unlike other numbers, SHACL Core can compare it with a constant."""

    members: Members
    steps: tuple[PathBinding | Formula, ...]


@dataclass(frozen=True)
class Types:
    of: "Value"


@dataclass(frozen=True)
class EntityValue:
    """The result of an entity constructor, such as `point(1, 2)`."""

    attributes: dict[str, "Value"]


Datum: TypeAlias = Scalar | Truth | Members | Size | Types | EntityValue


@dataclass(frozen=True)
class Case:
    """The value is `datum` if these steps can be taken and these conditions hold."""

    steps: tuple[PathBinding | Formula, ...]
    datum: Datum


Value: TypeAlias = list[Case]


def just(datum: Datum) -> Value:
    return [Case((), datum)]


def constant(value: bool | int | Decimal | str) -> Value:
    return just(Scalar(f.Constant.of(value)))


def constant_of(value: Value) -> object:
    match value:
        case [Case((), Scalar(f.Constant(_, known)))]:
            return known
    return None


def when(step: PathBinding | Formula, value: Value) -> Value:
    if step in (f.TRUE, f.FALSE):
        return value if step == f.TRUE else []
    return [Case((step, *case.steps), case.datum) for case in value]


def follow(origin: Term, path: Path, then: Callable[[Term], Value]) -> Value:
    variable = Variable()
    return when(PathBinding(variable, origin, path), then(variable))


def bind(value: Value, then: Callable[[Datum], Value]) -> Value:
    cases = [Case(a.steps + b.steps, b.datum) for a in value for b in then(a.datum)]
    if len(cases) > _MOST_CASES:
        raise UntranslatableError("it is too large once its functions are written out")
    return cases


def under(steps: Iterable[PathBinding | Formula], body: Formula) -> Formula:
    for step in reversed(list(steps)):
        if isinstance(step, PathBinding):
            body = f.some(step.variable, step.origin, step.path, body)
        else:
            body = f.conjunction([step, body])
    return body


def holds(value: Value, test: Callable[[Datum], Formula] = lambda _: f.TRUE) -> Formula:
    """The formula that is true if the value is not `?`, and passes the test."""
    return f.disjunction(under(case.steps, test(case.datum)) for case in value)


def decide(value: Value, test: Callable[[Datum], Truth]) -> Truth:
    """Applies a three-valued test, whose result for `?` is UNKNOWN."""
    tested = [(case.steps, test(case.datum)) for case in value]
    return Truth(
        f.disjunction(under(steps, outcome.true) for steps, outcome in tested),
        f.disjunction(under(steps, outcome.false) for steps, outcome in tested),
    )


def certain(formula: Formula) -> Truth:
    return Truth(formula, f.negation(formula))


def truth(value: Value) -> Truth:
    def test(datum: Datum) -> Truth:
        if isinstance(datum, Truth):
            return datum
        term = scalar(datum).term
        return Truth(*(f.compare("=", term, f.Constant.of(each)) for each in (True, False)))

    return decide(value, test)


def scalar(datum: Datum) -> Scalar:
    if not isinstance(datum, Scalar):
        raise UntranslatableError("it takes an aggregate or a made-up instance as a single value")
    return datum
