"""The `acyclic_..._relationship` functions of STEP, which all walk a graph in the same way."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from plantledger.express import expressions as ex
from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.layout import Path
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import Formula, Term

if TYPE_CHECKING:
    from plantledger.express.logic.evaluator import Scope

_UNROLLED = 6


def recognise(scope: "Scope", function: sx.Function, parts: Sequence[object]) -> v.Value | None:
    """The result of a function of a relationship, its ends so far and the subtype to follow."""
    calls = [part for part in parts if isinstance(part, ex.Call)]
    uses = [call for call in calls if call.function == "usedin"]
    recursive = any(call.function == function.name for call in calls)
    if len(uses) != 1 or not recursive:
        return None
    relation, relatives, specific = map(ex.Name, function.parameters)
    match uses[0].arguments:
        case (ex.Access(base, near) as end, role_) if base == relation:
            role = v.constant_of(scope.evaluate(role_))
        case _:
            return None
    subtype = v.constant_of(scope.evaluate(specific))
    stops = ex.If(ex.Binary("in", end, relatives), (ex.Return(ex.Literal(False)),), ())
    if stops not in parts or not isinstance(role, str) or not isinstance(subtype, str):
        return None
    entity, _, far = role.lower().rpartition(".")
    names = scope.names
    entity, subtype = scope.type_name(entity), scope.type_name(subtype)
    known = {entity, subtype} <= names.schema.entities.keys()
    if not known or not all(names.schema.field(entity, name) for name in (near, far)):
        return None
    step = (names.property_(near), *layout.inverse((names.property_(far),)))

    def acyclic(datum: v.Datum) -> v.Value:
        start = v.scalar(datum).term
        cyclic = _on_cycle(start, step, names.class_(subtype))
        if inferred := names.chains.get(subtype):
            chain: Path = (step[0], {"sh:zeroOrMorePath": inferred}, step[1])
            cyclic = f.disjunction([_returns(start, chain, start), cyclic])
        return v.just(v.certain(f.negation(cyclic)))

    return v.bind(scope.evaluate(relation), acyclic)


def _returns(origin: Term, path: Path, start: Term) -> Formula:
    return f.exists(origin, path, lambda node: f.compare("=", node, start))


def _on_cycle(start: Term, step: Path, class_: str) -> Formula:
    """No path can test the type of each link, so this finds a cycle in two ways.

    Either all links that lie on any cycle through `start` are of the class, or the cycle is short.
    It misses only a long cycle that is tangled with another of other links.
    """
    onward: Path = ({"sh:oneOrMorePath": step},)

    def foreign(node: Term) -> Formula:
        return f.conjunction([f.negation(f.IsA(node, class_)), _returns(node, onward, start)])

    def within(origin: Term, links: int) -> Formula:
        def closes(node: Term) -> Formula:
            further = within(node, links - 1) if links > 1 else f.FALSE
            ends = f.disjunction([f.compare("=", node, start), further])
            return f.conjunction([f.IsA(node, class_), ends])

        return f.exists(origin, step, closes)

    pure = f.negation(f.exists(start, onward, foreign))
    short = within(start, _UNROLLED)
    return f.conjunction([_returns(start, onward, start), f.disjunction([pure, short])])
