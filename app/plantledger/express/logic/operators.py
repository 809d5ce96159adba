"""The operators of EXPRESS on symbolic values (ISO 10303-11, clause 12)."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from plantledger.express import syntax as sx
from plantledger.express.logic import aggregates
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import Formula, Term, UntranslatableError
from plantledger.express.logic.instances import Instances
from plantledger.express.logic.values import Datum, Members, Scalar, Size, Truth, Types, Value

_ARITHMETIC = {
    "+": "({0} + {1})",
    "-": "({0} - {1})",
    "*": "({0} * {1})",
    "/": "({0} / {1})",
    "div": "FLOOR({0} / {1})",
    "mod": "({0} - {1} * FLOOR({0} / {1}))",
}
_WILDCARDS = {
    "@": "[A-Za-z]",
    "^": "[A-Z]",
    "?": ".",
    "&": ".*",
    "*": ".*",
    "#": "[0-9]",
    "$": "[^ ]*",
}
_NUMERIC = ("integer", "real", "number", "generic")
_HIGHEST_POWER = 4


def negate(outcome: Truth) -> Truth:
    return Truth(outcome.false, outcome.true)


def both(a: Truth, b: Truth) -> Truth:
    return Truth(f.conjunction([a.true, b.true]), f.disjunction([a.false, b.false]))


def either(a: Truth, b: Truth) -> Truth:
    return negate(both(negate(a), negate(b)))


def differ(a: Truth, b: Truth) -> Truth:
    return either(both(a, negate(b)), both(negate(a), b))


_LOGICAL = {"and": both, "or": either, "xor": differ}


class Operators:
    """Applies operators. `type_name` finds the declaration for a string like 'SCHEMA.ENTITY'."""

    def __init__(self, instances: Instances, type_name: Callable[[str], str]) -> None:
        self.instances, self._type_name = instances, type_name

    def apply(self, operator: str, left: Value, right: Value) -> Value:
        if operator in _LOGICAL:
            return v.just(_LOGICAL[operator](v.truth(left), v.truth(right)))
        if operator in ("<>", ":<>:"):
            return v.just(negate(self.test("=", left, right)))
        if operator in ("=", ":=:", "<", "<=", ">", ">=", "in", "like"):
            return v.just(self.test(operator.strip(":"), left, right))
        if operator in (*_ARITHMETIC, "**"):
            left, right = self._plain(left), self._plain(right)
            return v.bind(left, lambda a: v.bind(right, partial(self._compute, operator, a)))
        raise UntranslatableError(f"it uses the operator {operator}")

    def _plain(self, value: Value) -> Value:
        return v.bind(value, self.instances.unwrap)

    def term(self, datum: Datum) -> Term:
        return aggregates.count(datum) if isinstance(datum, Size) else v.scalar(datum).term

    # Tests

    def test(self, relation: str, left: Value, right: Value) -> Truth:
        left, right = self._plain(left), self._plain(right)
        test = {"in": self._member, "like": self._like}.get(relation) or partial(
            self._compare, relation
        )
        return v.decide(left, lambda a: v.decide(right, partial(test, a)))

    def _compare(self, relation: str, a: Datum, b: Datum) -> Truth:
        match a, b:
            case Size(members), Scalar(f.Constant(_, int() | Decimal() as bound)):
                return v.certain(_size_is(members, relation, bound))
            case Scalar(f.Constant()), Size():
                return self._compare(f.MIRRORED[relation], b, a)
            case (Truth(), _) | (_, Truth()) if relation == "=":
                return negate(differ(v.truth(v.just(a)), v.truth(v.just(b))))
            case Members(), Members() | Types() if relation == "<=":
                missing = aggregates.select(a, lambda e: f.negation(self._member(e, b).true))
                return negate(v.certain(aggregates.at_least(missing, 1)))
            case Members() | Types(), Members() if relation == ">=":
                return self._compare("<=", b, a)
            case (Members(), Members(())) | (Members(()), Members()) if relation == "=":
                return v.certain(_size_is(aggregates.union(a, b), "=", 0))
            case (Members() | Types(), _) | (_, Members() | Types()):
                raise UntranslatableError("it compares whole aggregates")
        left, right = self.term(a), self.term(b)
        if relation == "=":
            numbers = any(self._kind(each) in _NUMERIC for each in (a, b))
            return v.certain(f.compare("=" if numbers else "is", left, right))
        if any(self._kind(each) in ("enumeration", "logical", "select") for each in (a, b)):
            raise UntranslatableError("it orders values that are neither numbers nor text")
        return Truth(f.compare(relation, left, right), f.compare(f.OPPOSITE[relation], left, right))

    def _kind(self, datum: Datum) -> str:
        if not isinstance(datum, Scalar):
            return "number"
        if isinstance(datum.term, f.Constant) and isinstance(datum.term.value, str):
            return "string"
        base = self.instances.schema.underlying(datum.type) if datum.type else None
        return "entity" if isinstance(base, sx.Reference) else base.kind if base else "generic"

    def _member(self, element: Datum, whole: Datum) -> Truth:
        if isinstance(whole, Types):
            name = v.constant_of(v.just(element))
            if not isinstance(name, str):
                raise UntranslatableError("it computes the name of a type")
            wanted = self._type_name(name)
            found = v.decide(whole.of, lambda datum: self.instances.has_type(datum, wanted))
            # TYPEOF(?) is the empty set, rather than `?`.
            return Truth(found.true, f.disjunction([found.false, f.negation(v.holds(whole.of))]))
        others = aggregates.elements(members(whole))
        return v.certain(self.test("=", v.just(element), others).true)

    def _like(self, text: Datum, pattern: Datum) -> Truth:
        wanted = v.constant_of(v.just(pattern))
        if not isinstance(wanted, str):
            raise UntranslatableError("it computes the pattern for LIKE")
        return v.certain(f.Compare("~", self.term(text), f.Constant.of(_regex(wanted))))

    # Computation

    def _compute(self, operator: str, a: Datum, b: Datum) -> Value:
        if isinstance(a, Members | Types) or isinstance(b, Members | Types):
            return self._combine(operator, a, b)
        x, y = v.constant_of(v.just(a)), v.constant_of(v.just(b))
        if isinstance(x, str) and isinstance(y, str) and operator == "+":
            return v.constant(x + y)
        if isinstance(x, int | Decimal) and isinstance(y, int | Decimal) and operator in "+-*":
            return v.constant({"+": x + y, "-": x - y, "*": x * y}[operator])
        terms = self.term(a), self.term(b)
        if "string" in (self._kind(a), self._kind(b)):
            return v.just(Scalar(f.Operation("CONCAT({0}, {1})", terms), sx.SimpleType("string")))
        if operator != "**":
            divides = operator in ("/", "div", "mod")
            zero = f.compare("=", terms[1], f.Constant.of(0)) if divides else f.FALSE
            return v.when(
                f.negation(zero), v.just(Scalar(f.Operation(_ARITHMETIC[operator], terms)))
            )
        if not isinstance(y, int) or not 1 <= y <= _HIGHEST_POWER:
            raise UntranslatableError("it raises a number to a power")
        return v.just(Scalar(f.Operation(f"({' * '.join(['{0}'] * y)})", terms[:1])))

    def _combine(self, operator: str, a: Datum, b: Datum) -> Value:
        if isinstance(a, Types) and operator == "*":
            a, b = b, a
        if isinstance(b, Types) and operator in "*-":
            unstated = v.holds(b.of, lambda datum: f.negation(self.instances.is_stated(datum)))
            return v.when(f.negation(unstated), self._filter(operator, members(a), b))
        left, right = (each if isinstance(each, Members) else _single(each) for each in (a, b))
        if operator == "+":
            return v.just(aggregates.union(left, right))
        return self._filter(operator, left, right)

    def _filter(self, operator: str, left: Members, right: Datum) -> Value:
        def keep(element: Datum) -> Formula:
            found = self._member(element, right).true
            return found if operator == "*" else f.negation(found)

        return v.just(aggregates.select(left, keep))


def members(datum: Datum) -> Members:
    if isinstance(datum, Types):
        raise UntranslatableError("it goes through the whole result of TYPEOF")
    if not isinstance(datum, Members):
        raise UntranslatableError("it takes a single value as an aggregate")
    return datum


def _single(datum: Datum) -> Members:
    return aggregates.of([v.just(v.scalar(datum))])


def _size_is(aggregate: Members, relation: str, bound: int | Decimal) -> Formula:
    reaches = partial(aggregates.at_least, aggregate, math.ceil(bound))
    passes = partial(aggregates.at_least, aggregate, math.floor(bound) + 1)
    if relation == "=":
        return f.conjunction([reaches(), f.negation(passes())])
    limit = reaches() if relation in (">=", "<") else passes()
    return limit if relation in (">=", ">") else f.negation(limit)


def _regex(pattern: str) -> str:
    def translate(match: re.Match[str]) -> str:
        negated, escaped, character = match.groups()
        if negated:
            raise UntranslatableError("it negates part of a pattern for LIKE")
        if not escaped and character in _WILDCARDS:
            return _WILDCARDS[character]
        return f"\\{character}" if character in r".\?*+{}()[]|^$" else character

    return "^" + re.sub(r"(!)?(\\)?(.)", translate, pattern, flags=re.S) + "$"
