"""The built-in functions that can be translated to SHACL (ISO 10303-11, clause 15)."""

from collections.abc import Callable, Sequence

from plantledger.express import expressions as ex
from plantledger.express.logic import aggregates
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import UntranslatableError
from plantledger.express.logic.instances import Instances
from plantledger.express.logic.operators import Operators, members
from plantledger.express.logic.values import Case, Scalar, Value

_TEMPLATES = {"abs": "ABS({0})", "length": "STRLEN({0})"}


def call(
    operators: Operators, type_name: Callable[[str], str], name: str, arguments: Sequence[Value]
) -> Value:
    def plain(value: Value) -> Value:
        return v.bind(value, operators.instances.unwrap)

    match name, arguments:
        case "exists", [value]:
            return v.just(v.certain(v.holds(value)))
        case "nvl", [value, substitute]:
            return value + v.when(f.negation(v.holds(value)), substitute)
        case ex.AS_SET, [value]:
            return v.bind(plain(value), lambda datum: v.just(aggregates.as_set(members(datum))))
        case "typeof", [value]:
            return v.just(v.Types(value))
        case "sizeof" | "hiindex" | "loindex", [value]:
            return [each for case in plain(value) for each in _measure(operators, name, case)]
        case "usedin", [value, role]:
            return _used_in(operators.instances, type_name, value, role)
        case "value_in", [aggregate, value]:
            return operators.apply("in", value, aggregate)
        case "odd", [value]:
            return operators.apply("=", operators.apply("mod", value, v.constant(2)), v.constant(1))
        case _, [value] if template := _TEMPLATES.get(name):
            term = operators.term
            return v.bind(plain(value), lambda d: v.just(Scalar(f.Operation(template, (term(d),)))))
    raise UntranslatableError(f"it uses {name}")


def _measure(operators: Operators, name: str, case: Case) -> Value:
    aggregate = members(case.datum)
    value = v.just(v.Size(aggregate, case.steps))
    if name == "loindex":
        value = v.constant(aggregate.first)
    elif name == "hiindex" and aggregate.first != 1:
        value = operators.apply("+", value, v.constant(aggregate.first - 1))
    return v.bind([case], lambda _: value)


def _used_in(
    instances: Instances, type_name: Callable[[str], str], value: Value, role: Value
) -> Value:
    text = v.constant_of(role)
    if text == "":
        return v.bind(value, instances.used_anywhere)
    if not isinstance(text, str) or "." not in text:
        raise UntranslatableError("it computes the role for USEDIN")
    qualified, _, attribute = text.lower().rpartition(".")
    if (entity := type_name(qualified)) not in instances.schema.entities:
        return v.bind(value, lambda _: v.just(v.Members(())))
    return v.bind(value, lambda datum: instances.used_in(datum, entity, attribute))
