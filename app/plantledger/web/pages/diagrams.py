"""Lays out diagrams as columns of boxes joined by curves. The macro `diagram` draws them."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

from plantledger.browse.text.display_names import DisplayNames
from plantledger.browse.text.wording import VERBS, is_term
from plantledger.browse.thing.resource import Resource
from plantledger.rdf.terms import DM, OMPEK, RDF, RDFS, Term, is_iri

_WIDTH, _HEIGHT, _ROW = 180, 42, 52
_LETTERS = 23
_TALLEST = 7
_CLASS_VERBS = {VERBS[OMPEK.classification][0], "is a"}


@dataclass(frozen=True)
class Node:
    """`note` is a small line above the text, and `style` a class in pages.css."""

    text: str
    term: Term | None = None
    note: str = ""
    style: str = ""

    @property
    def lines(self) -> list[str]:
        """The text, cut to fit the box."""
        text = " ".join(self.text[: 4 * _LETTERS].split())
        capitals = sum(map(str.isupper, text)) / (len(text) or 1)
        room = round(_LETTERS / (1 + capitals / 4))  # Capitals are about a quarter wider.
        lines = [text] if self.note else textwrap.wrap(text, room)
        lines[1:] = [" ".join(lines[1:])] if lines[1:] else []
        return [line if len(line) <= room else f"{line[: room - 1]}…" for line in lines]


@dataclass(frozen=True)
class Box:
    """`x` and `y` are its middle."""

    node: Node
    x: int
    y: int
    width: int = _WIDTH
    height: int = _HEIGHT


@dataclass(frozen=True)
class Diagram:
    width: int
    height: int
    boxes: tuple[Box, ...]
    curves: tuple[str, ...]


def lay_out(
    columns: Sequence[Sequence[Node]], edges: Iterable[tuple[Node, Node]], gap: int
) -> Diagram:
    """Each edge runs from left to right. Empty columns take no room."""
    filled = [column for column in columns if column]
    height = max(map(len, filled)) * _ROW
    boxes = {
        node: Box(
            node,
            2 + _WIDTH // 2 + n * (_WIDTH + gap),
            (height + (2 * row + 1 - len(column)) * _ROW) // 2,
        )
        for n, column in enumerate(filled)
        for row, node in enumerate(column)
    }
    curves = (_curve(boxes[left], boxes[right]) for left, right in edges)
    return Diagram(4 + len(filled) * (_WIDTH + gap) - gap, height, (*boxes.values(),), (*curves,))


def neighbourhood(thing: Resource, words: DisplayNames) -> dict[str, Diagram]:
    """For wide and for narrow screens. Each box is a neighbour, as "is connected to HV-101"."""
    if thing.as_class and not thing.relations and hierarchy(thing, words):
        return {}
    # One of each relation in turn, so that a long one does not crowd out the rest.
    in_turn = filter(None, chain.from_iterable(zip_longest(*_neighbours(thing, words))))
    firsts = list(dict.fromkeys(in_turn))[: 2 * _TALLEST]
    order = list(dict.fromkeys(node.note for node in firsts))
    nodes = sorted(firsts, key=lambda node: order.index(node.note))
    if not nodes:
        return {}
    left, right = nodes[: len(nodes) // 2], nodes[len(nodes) // 2 :]
    centre = Node(words.name(thing.term), style="centre")
    edges = [*((node, centre) for node in left), *((centre, node) for node in right)]
    return {
        "on-desktop": lay_out([left, [centre], right], edges, gap=96),
        "on-phone": lay_out([[centre], nodes], [(centre, node) for node in nodes], gap=24),
    }


def hierarchy(thing: Resource, words: DisplayNames) -> Diagram | None:
    """Two levels of supertypes on the left, and the subtypes on the right."""
    if not (view := thing.as_class):
        return None

    def box(term: Term) -> Node:
        return Node(words.name(term), term, style="class")

    centre = Node(words.name(thing.term), style="centre")
    parents = view.parents[thing.term][:_TALLEST]
    upper = [(box(high), box(low)) for low in parents for high in view.parents[low]][:_TALLEST]
    below = [box(branch.term) for branch in view.subtypes.items[:_TALLEST]]
    if view.subtypes.total > _TALLEST:
        below[-1] = Node(f"and {view.subtypes.total - _TALLEST + 1:,} more", style="more")
    edges = [*upper, *((box(high), centre) for high in parents), *((centre, low) for low in below)]
    columns = [[*dict.fromkeys(high for high, _ in upper)], [*map(box, parents)], [centre], below]
    return lay_out(columns, edges, gap=32) if edges else None


def _neighbours(thing: Resource, words: DisplayNames) -> Iterator[list[Node]]:
    """The ends of each relation, then of the asserted facts that no relation shows."""

    def nodes(note: str, others: Iterable[Term]) -> list[Node]:
        style = "class" if note in _CLASS_VERBS else ""
        return [Node(words.name(other), other, note, style) for other in others]

    shown = {thing.term, *(quantity.source for quantity in thing.quantities)}
    for relation in thing.relations:
        verb = " ".join(words.name(part) if is_term(part) else part for part in relation.verb)
        yield nodes(verb, (link.other for link in relation.links))
        shown.update(link.other for link in relation.links)
        shown.update(record.term for link in relation.links for record in link.records)
    for instance in thing.template_instances:
        shown.add(instance.term)
        if all(is_iri(filler) for _, filler in instance.fillers):
            for role, filler in instance.fillers:
                yield nodes(words.name(role), {filler} - shown - {RDF.nil})
                shown.add(filler)
    for group in thing.groups:
        name = words.name(group.predicate)
        if group.predicate not in (RDF.type, RDFS.subClassOf, DM.hasRepresented):
            stated = (f.other for f in group.facts if not f.inferred and f.other not in shown)
            yield nodes(f"is {name} of" if group.incoming else name, filter(is_iri, stated))
    if not thing.relations:
        yield nodes("is a", thing.types)


def _curve(left: Box, right: Box) -> str:
    start, end = left.x + _WIDTH // 2, right.x - _WIDTH // 2
    middle = (start + end) // 2
    return f"M{start} {left.y}C{middle} {left.y} {middle} {right.y} {end} {right.y}"
