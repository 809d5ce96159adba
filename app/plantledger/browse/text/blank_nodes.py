"""Blank nodes in words: OWL class expressions, lists, and things with no name."""

from collections.abc import Collection

from plantledger.browse.reader import Reader, Values, by_subject
from plantledger.browse.text.wording import VERBS, Phrase, joined
from plantledger.rdf.terms import OWL, RDF, Term, is_blank, is_iri

_LONGEST_LIST = 40
_DEEPEST = 4

_QUANTIFIERS = {
    OWL.someValuesFrom: "some",
    OWL.allValuesFrom: "only",
    OWL.hasValue: "the value",
    OWL.cardinality: "exactly",
    OWL.qualifiedCardinality: "exactly",
    OWL.minCardinality: "at least",
    OWL.minQualifiedCardinality: "at least",
    OWL.maxCardinality: "at most",
    OWL.maxQualifiedCardinality: "at most",
}
_CONNECTIVES = {
    OWL.unionOf: ((), "or"),
    OWL.intersectionOf: ((), "and"),
    OWL.oneOf: (("one of",), ","),
}


def phrases(reader: Reader, blanks: Collection[Term]) -> dict[Term, Phrase]:
    """A phrase for each blank node, such as "has some Nozzle as part"."""
    phraser = _Phraser(surroundings(reader, blanks, _LONGEST_LIST))
    return {blank: phraser.phrase(blank) for blank in blanks}


def surroundings(reader: Reader, blanks: Collection[Term], steps: int | None) -> dict[Term, Values]:
    """What is asserted of blank nodes, and of those that they lead to within some steps."""
    described = by_subject([])
    seen, wanted = set(blanks), set(blanks)
    while wanted and steps != 0:
        triples = reader.match(infer=False, s=wanted)
        described.update(by_subject(triples))
        wanted = {o for _, _, o in triples if is_blank(o)} - seen
        seen |= wanted
        steps = steps and steps - 1
    return described


class _Phraser:
    def __init__(self, described: dict[Term, Values]) -> None:
        self._described = described

    def phrase(self, node: Term, depth: int = 0) -> Phrase:
        """A term in the result is shown as a link."""
        if not is_blank(node) or depth > _DEEPEST:
            return (node,)
        values = self._described[node]
        if values[RDF.first]:
            return ("(", *self._items(node, ",", depth), ")")
        if values[OWL.onProperty]:
            return self._restriction(values, depth)
        for predicate, (opening, word) in _CONNECTIVES.items():
            for head in values[predicate]:
                items = (*opening, *self._items(head, word, depth))
                return ("(", *items, ")") if depth else items
        for predicate, words in ((OWL.complementOf, "not"), (OWL.inverseOf, "the inverse of")):
            for operand in values[predicate]:
                return (words, *self.phrase(operand, depth + 1))
        types = [c for c in values[RDF.type] if is_iri(c)]
        return (node, "of type", *joined(((c,) for c in types), ",")) if types else (node,)

    def _restriction(self, values: Values, depth: int) -> Phrase:
        def said(*predicates: Term) -> Phrase:
            objects = (o for predicate in predicates for o in values[predicate])
            return tuple(part for o in objects for part in self.phrase(o, depth + 1))

        amounts = [(word, *said(p)) for p, word in _QUANTIFIERS.items() if values[p]]
        amount = (*joined(amounts, "and"), *said(OWL.onClass, OWL.onDataRange))
        if values[OWL.hasSelf]:
            amount = ("itself",)
        role = values[OWL.onProperty][0]
        if role in VERBS and not VERBS[role][0].startswith("has "):
            return (VERBS[role][0], *amount)
        name = (VERBS[role][0].removeprefix("has "),) if role in VERBS else said(OWL.onProperty)
        return ("has", *amount, "as", *name)

    def _items(self, cell: Term, word: str, depth: int) -> Phrase:
        # Nested lists can multiply in size, so fewer items of the deeper ones are shown.
        items: list[Phrase] = []
        while cell != RDF.nil:
            values = self._described[cell]
            if not values[RDF.first] or len(items) == _LONGEST_LIST >> 2 * depth:
                return (*joined(items, word), "…", "continued at", cell)
            items.append(self.phrase(values[RDF.first][0], depth + 1))
            cell = next(iter(values[RDF.rest]), RDF.nil)
        return joined(items, word)
