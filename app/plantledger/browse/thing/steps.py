"""The steps of a method or an action of ISO 10303-49, and how they go together."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf

from plantledger.browse.reader import Reader, Values, by_subject
from plantledger.browse.text.wording import Phrase
from plantledger.rdf.terms import PROC, RDF, Term, lexical, literal

_PARENTS = (PROC.hasRelatingMethod, PROC.hasRelatingAction)
_CHILDREN = (PROC.hasRelatedMethod, PROC.hasRelatedAction)
_PAIRED = (PROC.hasRelatingRelationship, PROC.hasRelatedRelationship)
_CONDITIONAL = (PROC.hasApplicableRelationships, PROC.hasEffectiveProcessOrProcessRelationship)
_DEEPEST = 4


class Order(StrEnum):
    SEQUENTIAL = "sequential"
    SERIAL = "serial"
    CONCURRENT = "concurrent"
    ALTERNATIVE = "alternative"
    UNSTATED = "unstated"


# The most specific first.
_ORDERS = {
    PROC.SequentialMethod: Order.SEQUENTIAL,
    PROC.SerialActionMethod: Order.SERIAL,
    PROC.ConcurrentActionMethod: Order.CONCURRENT,
}


@dataclass(frozen=True)
class Step:
    """`choose` is how many of its steps to take. If `is_abridged`, only its own page lists them."""

    term: Term
    position: str | None = None
    conditions: tuple[Phrase, ...] = ()
    choose: str | None = None
    blocks: tuple["Block", ...] = ()
    is_abridged: bool = False


@dataclass(frozen=True)
class Block:
    order: Order
    steps: tuple[Step, ...]


def steps(reader: Reader, thing: Term, types: Collection[Term]) -> Step | None:
    """The thing with its steps, if it is a method or an action that has any."""
    if PROC.ActionMethod not in types and PROC.Action not in types:
        return None
    whole = _Plan(reader, thing).step(thing)
    return whole if whole.blocks else None


class _Plan:
    """The methods under `top`. A link is the relationship between a method and one of its steps."""

    def __init__(self, reader: Reader, top: Term) -> None:
        self._links: Values = defaultdict(list)
        self._described = reader.describe([top])
        self._drawn: set[Term] = set()
        level = {top}
        for _ in range(_DEEPEST + 1):
            level = self._read_level(reader, level)
        links = [link for links in self._links.values() for link in links]
        pairs = reader.match(p=_PAIRED, o=links)
        conditions = reader.match(p=_CONDITIONAL, o=[*links, *(pair for pair, _, _ in pairs)])
        self._referrers = by_subject((o, p, s) for s, p, o in (*pairs, *conditions))
        self._described |= reader.describe({s for s, _, _ in (*pairs, *conditions)})

    def step(self, term: Term, link: Term = "", depth: int = 0) -> Step:
        """A method's steps are listed only where it first occurs, which also ends a cycle."""
        is_drawn = depth < _DEEPEST and term not in self._drawn
        if is_drawn:
            self._drawn.add(term)
        return Step(
            term,
            self._text(link, PROC.hasSequencePosition),
            tuple(self._conditions(link)),
            self._text(term, PROC.hasNumberOfElements),
            tuple(self._blocks(self._links[term], depth + 1)) if is_drawn else (),
            is_abridged=bool(self._links[term]) and not is_drawn,
        )

    def _read_level(self, reader: Reader, parents: set[Term]) -> set[Term]:
        """Reads the links from these parents, and returns the children that are new."""
        found = reader.match(p=_PARENTS, o=parents)
        self._described |= reader.describe({link for link, _, _ in found})
        children = set()
        for link, _, parent in found:
            if PROC.ReplacementRelationship not in self._described[link][RDF.type]:
                self._links[parent].append(link)
                children.update(self._children(link))
        new = children - self._described.keys()
        self._described |= reader.describe(new)
        return new

    def _blocks(self, links: Sequence[Term], depth: int) -> Iterator[Block]:
        ordered = sorted(links, key=self._place)
        for order in Order:
            alike = (link for link in ordered if self._order(link) == order)
            if found := [self.step(c, link, depth) for link in alike for c in self._children(link)]:
                yield Block(order, tuple(found))

    def _children(self, link: Term) -> list[Term]:
        return [child for attribute in _CHILDREN for child in self._described[link][attribute]]

    def _order(self, link: Term) -> Order:
        stated = (order for c, order in _ORDERS.items() if c in self._described[link][RDF.type])
        is_paired = any(self._referrers[link][attribute] for attribute in _PAIRED)
        return next(stated, Order.ALTERNATIVE if is_paired else Order.UNSTATED)

    def _place(self, link: Term) -> tuple[float, bool]:
        """By position, and the alternate of a pair after the other."""
        is_alternate = bool(self._referrers[link][PROC.hasRelatedRelationship])
        try:
            return float(self._text(link, PROC.hasSequencePosition) or inf), is_alternate
        except ValueError:
            return inf, is_alternate

    def _conditions(self, link: Term) -> Iterator[Phrase]:
        """A condition on a pair selects its relating link, as in example 28 of the standard."""
        referrers = self._referrers[link]
        own = [c for on in (link, *referrers[PROC.hasRelatingRelationship]) for c in self._on(on)]
        yield from own
        for pair in () if own else referrers[PROC.hasRelatedRelationship]:
            for usual in self._described[pair][PROC.hasRelatingRelationship]:
                yield from (("Instead of", child) for child in self._children(usual))

    def _on(self, relationship: Term) -> Iterator[Phrase]:
        conditions, effectivities = (self._referrers[relationship][p] for p in _CONDITIONAL)
        for condition in conditions:
            text = self._text(condition, PROC.hasConditionDescription)
            yield (literal(text) if text else condition,)
        for effectivity in effectivities:
            name = self._text(effectivity, PROC.hasId)
            yield ("Effective for", literal(name) if name else effectivity)

    def _text(self, term: Term, attribute: Term) -> str | None:
        return next(map(lexical, self._described[term][attribute]), None)
