"""Operations on symbolic aggregates (ISO 10303-11, 12.6)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from plantledger.express.layout import CELLS, TAILS
from plantledger.express.logic import formulas as f
from plantledger.express.logic import values as v
from plantledger.express.logic.formulas import Formula, Term, UntranslatableError, Variable
from plantledger.express.logic.values import Datum, ElementSource, Members, Value

_FURTHEST_INDEX = 6
_MOST_DISTINCT = 4
_MOST_COMBINED = 100
_NIL = f.Constant("rdf:nil")


def of(elements: Iterable[Value]) -> Members:
    def source(element: Value) -> ElementSource:
        return ElementSource(f.THIS, (), lambda _: element)

    return Members(tuple(map(source, elements)))


def rdf_list(head: Term, kind: str, first: int, element: Callable[[Term], Value]) -> Members:
    source = ElementSource(head, (CELLS,), lambda cell: v.follow(cell, ("rdf:first",), element))
    return Members((source,), kind, head, first)


def elements(members: Members) -> Value:
    """A value that ranges over all the elements, so several of its cases can apply at once."""
    return [
        case
        for s in members.sources
        for case in (v.follow(s.origin, s.path, s.element) if s.path else s.element(s.origin))
    ]


def transform(members: Members, change: Callable[[Datum], Value]) -> Members:
    def element(source: ElementSource, node: Term) -> Value:
        return v.bind(source.element(node), change)

    sources = tuple(replace(s, element=partial(element, s)) for s in members.sources)
    return replace(members, sources=sources, head=None)


def select(members: Members, keep: Callable[[Datum], Formula]) -> Members:
    return transform(members, lambda datum: v.when(keep(datum), v.just(datum)))


def as_set(members: Members) -> Members:
    distinct = members.kind == "set" or not members.sources
    return Members(members.sources, "set", countable=members.countable and distinct)


def union(left: Members, right: Members) -> Members:
    if not left.sources:
        return as_set(right) if left.kind == "set" else right
    countable = left.countable and right.countable and left.kind != "set"
    return Members(left.sources + right.sources, left.kind, countable=countable)


def at_least(members: Members, least: int) -> Formula:
    if least < 1:
        return f.TRUE
    if members.head:
        return f.some(Variable(), members.head, (TAILS,), f.TRUE, least)
    if not members.countable and members.kind == "set" and least <= _MOST_DISTINCT:
        return _distinct(members, least, ())
    if least > 1:
        _require_countable(members)
    if len(members.sources) == 1:
        return _at_least(members.sources[0], least)
    if least > _MOST_COMBINED:
        raise UntranslatableError("it counts many members of a computed aggregate")
    # Each source adds one true formula for each element, up to as many as can matter.
    counts = range(1, least + 1)
    return f.at_least(least, (_at_least(s, n) for s in members.sources for n in counts))


def _distinct(members: Members, more: int, found: tuple[Term, ...]) -> Formula:
    def is_new(datum: Datum) -> Formula:
        if more == 1 and not found:
            return f.TRUE
        term = v.scalar(datum).term
        others = [f.negation(f.compare("=", term, other)) for other in found]
        rest = _distinct(members, more - 1, (*found, term)) if more > 1 else f.TRUE
        return f.conjunction([*others, rest])

    return v.holds(elements(members), is_new)


def _at_least(source: ElementSource, least: int) -> Formula:
    if not source.path:
        return v.holds(source.element(source.origin)) if least == 1 else f.FALSE
    node = Variable()
    return f.some(node, source.origin, source.path, v.holds(source.element(node)), least)


def count(size: v.Size) -> Term:
    """The size as a number, which only SPARQL can give."""
    _require_countable(size.members)
    if len(size.members.sources) != 1 or not (source := size.members.sources[0]).path:
        raise UntranslatableError("it computes with the size of a combined aggregate")
    node = Variable()
    body = v.holds(source.element(node))
    # Built by hand, as `some` would merge away the variable that is counted.
    witness: Formula = f.Some(node, source.origin, source.path, body)
    for step in reversed(size.steps):
        if isinstance(step, v.PathBinding):
            witness = f.Some(step.variable, step.origin, step.path, witness)
        else:
            witness = f.And((step, witness))
    return f.Count(node, witness)


def _require_countable(members: Members) -> None:
    if not members.countable:
        raise UntranslatableError("it counts many members of a computed aggregate")


def item(members: Members, index: int) -> Value:
    offset = index - members.first
    if offset < 0:
        return []
    if members.head and offset <= _FURTHEST_INDEX:
        element = members.sources[0].element
        return (
            v.follow(members.head, ("rdf:rest",) * offset, element)
            if offset
            else element(members.head)
        )
    if members.kind in ("set", "bag") and not offset and all(s.path for s in members.sources):
        return elements(members)  # Their order is arbitrary, so any may come first.
    raise UntranslatableError("it takes an element by a position that RDF does not give")


def last(members: Members) -> Value:
    if not members.head:
        raise UntranslatableError("it takes the last element of something other than a list")

    def if_last(cell: Term) -> Value:
        ends = f.exists(cell, ("rdf:rest",), lambda rest: f.compare("=", rest, _NIL))
        return v.when(ends, members.sources[0].element(cell))

    return v.follow(members.head, (CELLS,), if_last)
