"""The `acyclic_..._relationship` functions of STEP, which all walk a graph in the same way."""

from collections.abc import Sequence

from plantledger.express import expressions as ex
from plantledger.express import layout
from plantledger.express import syntax as sx
from plantledger.express.layout import Path
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import Formula, Term
from plantledger.express.logic.scope import Scope

_UNROLLED = 6


def recognise(scope: Scope, function: sx.Function, parts: Sequence[object]) -> v.Value | None:
    """The result of `function` if it is one of these, or else None.

    They take a relationship, the ends visited so far, and the subtype of relationship to follow.
    `parts` are all the statements and expressions of the body.
    """
    calls = [part for part in parts if isinstance(part, ex.Call)]
    uses = [call for call in calls if call.function == "usedin"]
    recursive = any(call.function == function.name for call in calls)
    if len(uses) != 1 or not recursive:
        return None
    relation, relatives, specific = map(ex.Name, function.parameters)
    match uses[0].arguments:
        case (ex.AttributeRef(base, near) as end, role_) if base == relation:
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
    """True if `start` lies on a cycle of relationships of the class.

    A SHACL path cannot test the type of each link. So either every cycle through `start` must have
    only links of the class, or the cycle must be short enough to unroll. A long cycle is missed if
    `start` also lies on a cycle with other links.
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
