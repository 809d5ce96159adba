"""Translates formulas to SHACL Core, if each of their parts refers to one node only."""

from collections.abc import Mapping
from decimal import Decimal

from plantledger.express.layout import sequence
from plantledger.express.logic import formulas as f
from plantledger.express.logic.formulas import Formula, Term
from plantledger.express.shacl.shape import NOTHING, all_of, any_of, negation
from plantledger.express.turtle import Description, Value

_FACETS = {
    "<": "sh:maxExclusive",
    "<=": "sh:maxInclusive",
    ">": "sh:minExclusive",
    ">=": "sh:minInclusive",
}
_PAIRS = {"is": "sh:disjoint", ">=": "sh:lessThan", ">": "sh:lessThanOrEquals"}
_DEEPEST = 10  # pySHACL gives up on shapes that nest much deeper.


class BeyondCoreError(Exception):
    pass


def forbidding(formula: Formula) -> Description:
    """The constraints that fail just where the formula holds of the focus node."""
    shape = _shape(formula, f.THIS, False)
    if _depth(shape) > _DEEPEST:
        raise BeyondCoreError
    return shape


def _depth(value: Value) -> int:
    if isinstance(value, Mapping):
        return 1 + max((_depth(v) for p, v in value.items() if p != "sh:path"), default=0)
    return max(map(_depth, value), default=0) if isinstance(value, tuple | list) else 0


def _shape(formula: Formula, node: Term, wanted: bool) -> Description:
    """The shape of those nodes for which the formula is `wanted`."""
    if formula.free - {node}:
        raise BeyondCoreError
    match formula:
        case f.Not(part):
            return _shape(part, node, not wanted)
        case f.And(parts) | f.Or(parts):
            combine = all_of if isinstance(formula, f.And) == wanted else any_of
            return combine([_shape(part, node, wanted) for part in parts])
        case f.AtLeast(parts, 2):
            shapes = tuple(_shape(part, node, True) for part in parts)
            fewer = any_of([{"sh:xone": shapes}, negation(any_of(shapes))])
            return negation(fewer) if wanted else fewer
        case f.Some(origin=origin) if origin is node:
            return _pair(formula, wanted) or _quantified(formula, wanted)
        case f.IsA(term, class_) if term is node:
            return {"sh:class": class_} if wanted else negation({"sh:class": class_})
        case f.Compare(relation, left, f.Constant() as right) if left is node:
            return _comparison(relation, right, wanted)
    raise BeyondCoreError


def _quantified(some: f.Some, wanted: bool) -> Description:
    path = {"sh:path": sequence(some.path)}
    bound = ("Min", some.least) if wanted else ("Max", some.least - 1)
    if some.body == f.TRUE:
        return {**path, f"sh:{bound[0].lower()}Count": bound[1]}
    if bound == ("Max", 0):
        each = _shape(some.body, some.variable, False)
        if each == NOTHING:
            return {**path, "sh:maxCount": 0}
        return {**path, **({"sh:and": (each,)} if "sh:path" in each else each)}
    qualifier = _shape(some.body, some.variable, True)
    return {**path, "sh:qualifiedValueShape": qualifier, f"sh:qualified{bound[0]}Count": bound[1]}


def _pair(some: f.Some, wanted: bool) -> Description | None:
    """A property pair constraint, such as `sh:lessThan`, if the formula is one."""
    match some:
        case f.Some(
            a, node, path, f.Some(b, other, (str(second),), f.Compare(relation, x, y), 1), 1
        ):
            if other is not node or (x, y) not in ((a, b), (b, a)) or relation == "~":
                return None
            relation = relation if x is a else f.MIRRORED[relation]
            first = sequence(path)
            if relation in ("<", "<=") and isinstance(first, str):
                first, second, relation = second, first, f.MIRRORED[relation]
            if relation in _PAIRS:
                shape = {"sh:path": first, _PAIRS[relation]: second}
                return negation(shape) if wanted else shape
    return None


def _comparison(relation: str, constant: f.Constant, wanted: bool) -> Description:
    if relation in _FACETS:
        return {_FACETS[relation if wanted else f.OPPOSITE[relation]]: constant.text}
    shape: Description = {"sh:in": (constant.text,)}
    if relation == "~":
        shape = {"sh:pattern": constant.text}
    elif isinstance(constant.value, int | Decimal) and not isinstance(constant.value, bool):
        shape = {"sh:minInclusive": constant.text, "sh:maxInclusive": constant.text}  # 1 is 1.0.
    return shape if wanted else negation(shape)
