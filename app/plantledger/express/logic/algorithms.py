"""Inlines EXPRESS functions: their branches, and loops that search, collect or count."""

from collections.abc import Sequence
from dataclasses import replace

from plantledger.express import expressions as ex
from plantledger.express import syntax as sx
from plantledger.express.logic import aggregates, cycles
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import UntranslatableError
from plantledger.express.logic.operators import members
from plantledger.express.logic.scope import Scope
from plantledger.express.logic.values import Datum, Members, Value

_GOES_ON = ex.Literal("the loop goes on")


def call(caller: Scope, function: sx.Function, arguments: Sequence[Value]) -> Value:
    if function.name == "bag_to_set":  # Our bags of referrers hold each instance once already.
        return arguments[0]
    variables = dict(zip(function.parameters, arguments, strict=True))
    scope = caller.enter(function.name, function.name, variables)
    if acyclic := len(arguments) == 3 and cycles.recognise(
        scope, function, list(ex.walk(function.body))
    ):
        return acyclic
    return run(scope, function.body)


def run(scope: Scope, block: ex.Block) -> Value:
    """What a block returns. The rest of the block is run anew in each branch of an IF."""
    for position, statement in enumerate(block, 1):
        match statement:
            case ex.Assign(ex.Name(name), value):
                scope = scope.let(name, scope.evaluate(value))
            case ex.Return(value):
                return scope.evaluate(value)
            case ex.If(condition, then, otherwise):
                test = v.truth(scope.evaluate(condition)).true
                return _branch(scope, test, then + block[position:], otherwise + block[position:])
            case ex.Repeat():
                return _loop(scope, statement, block[position:])
            case _:
                raise UntranslatableError(
                    "it uses a procedure, ESCAPE, SKIP or ALIAS, or changes part of a value"
                )
    return []


def _branch(scope: Scope, test: f.Formula, then: ex.Block, otherwise: ex.Block) -> Value:
    arms = ((test, then), (f.negation(test), otherwise))
    return [case for when, arm in arms if when != f.FALSE for case in v.when(when, run(scope, arm))]


def _loop(scope: Scope, loop: ex.Repeat, rest: ex.Block) -> Value:
    match loop.counter:
        case (counter, ex.Literal(1) | ex.Call("loindex"), ex.Call("sizeof" | "hiindex", (over,))):
            element = ex.show(ex.Index(over, ex.Name(counter)))
        case _:
            raise UntranslatableError("it loops over something other than one whole aggregate")
    whole = scope.aggregate(over)
    parts = list(ex.walk(loop.body))
    returned = {part.value for part in parts if isinstance(part, ex.Return)}
    assigned = [p for p in parts if isinstance(p, ex.Assign) and isinstance(p.target, ex.Name)]
    # Iterations are translated independently, so a variable is unknown until this one sets it.
    after = scope.let(counter, None)
    for assignment in assigned:
        after = after.let(ex.show(assignment.target), None)
    if not returned:
        for name in _collectors(assigned, parts):
            found = _collect(after, whole, element, name, loop.body)
            if _is_tally(scope, name, parts):
                after = after.let(name, [_size(case, whole) for case in found])
            else:
                after = after.let(name, _extend(scope, name, found))
        return run(after, rest)
    if len(returned) > 1 or not isinstance(result := returned.pop(), ex.Literal):
        raise UntranslatableError("it returns a computed value from a loop")

    def returns(datum: Datum) -> f.Formula:
        value = run(after.let(element, v.just(datum)), (*loop.body, ex.Return(_GOES_ON)))
        going_on = [case for case in value if v.constant_of(v.just(case.datum)) == _GOES_ON.value]
        return f.negation(v.holds(going_on))

    found_ = v.holds(whole, lambda d: v.holds(aggregates.elements(members(d)), returns))
    return _branch(after, found_, (ex.Return(result),), rest)


def _collectors(assigned: Sequence[ex.Assign], parts: Sequence[object]) -> list[str]:
    """The variables that a loop mentions only as in `found := found + more`."""
    adding = [
        a.target
        for a in assigned
        if isinstance(a.value, ex.Binary) and (a.value.operator, a.value.left) == ("+", a.target)
    ]
    return [ex.show(n) for n in dict.fromkeys(adding) if parts.count(n) == 2 * adding.count(n)]


def _collect(scope: Scope, whole: Value, element: str, name: str, body: ex.Block) -> Value:
    def added(datum: Datum) -> Value:
        turn = scope.let(name, v.just(Members(()))).let(element, v.just(datum))
        result = run(turn, (*body, ex.Return(ex.Name(name))))
        return v.bind(result, lambda found: aggregates.elements(members(found)))

    def gather(datum: Datum) -> Value:
        return v.just(replace(aggregates.transform(members(datum), added), countable=False))

    return v.bind(whole, gather) + v.when(f.negation(v.holds(whole)), v.just(Members(())))


def _is_tally(scope: Scope, name: str, parts: Sequence[object]) -> bool:
    """Whether a variable starts at 0, and one statement adds 1 to it at most once an iteration."""
    variable = ex.Name(name)
    step = ex.Assign(variable, ex.Binary("+", variable, ex.Literal(1)))
    nested = any(isinstance(part, ex.Repeat) for part in parts)
    starts = v.constant_of(scope.variables.get(name) or []) == 0
    return starts and step in parts and parts.count(variable) == 2 and not nested


def _size(collected: v.Case, whole: Value) -> v.Case:
    counted = members(collected.datum)
    if not counted.sources:
        return v.Case(collected.steps, v.Scalar(f.Constant.of(0)))
    countable = all(members(case.datum).countable for case in whole)
    counted = replace(counted, kind="bag", countable=countable)
    return v.Case(collected.steps, v.Size(counted, collected.steps))


def _extend(scope: Scope, name: str, more: Value) -> Value | None:
    before = scope.variables.get(name)
    if not before or not all(isinstance(case.datum, Members) for case in before):
        return None  # A sum, rather than a collection.
    return scope.operators.apply("+", before, more)
