"""Blank nodes in words: OWL class expressions, lists, and things with no name."""

from collections.abc import Collection

from plantledger.browse.reader import Reader, Values, by_subject
from plantledger.browse.text.wording import VERBS, Phrase, joined
from plantledger.rdf.terms import OWL, RDF, XSD, Term, is_blank, is_iri

_LONGEST_LIST = 40
_DEEPEST = 5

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
_FACETS = {
    XSD.minInclusive: "≥",
    XSD.minExclusive: "above",
    XSD.maxInclusive: "≤",
    XSD.maxExclusive: "below",
    XSD.length: "of length",
    XSD.minLength: "of length ≥",
    XSD.maxLength: "of length ≤",
    XSD.pattern: "matching",
    XSD.totalDigits: "with digits ≤",
    XSD.fractionDigits: "with decimal places ≤",
    RDF.langRange: "in the language",
}
_OPERATORS = {
    OWL.complementOf: "not",
    OWL.datatypeComplementOf: "not",
    OWL.inverseOf: "the inverse of",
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
        if not is_blank(node):
            return (node,)
        values = self._described[node]
        if values[OWL.onDatatype]:
            return self._bounded_datatype(values)
        if depth > _DEEPEST:
            return (node,)
        if values[RDF.first]:
            return ("(", *self._items(node, ",", depth), ")")
        if values[OWL.onProperty]:
            return self._restriction(values, depth)
        for predicate, (opening, word) in _CONNECTIVES.items():
            for head in values[predicate]:
                items = (*opening, *self._items(head, word, depth))
                return ("(", *items, ")") if depth else items
        for predicate, words in _OPERATORS.items():
            for operand in values[predicate]:
                return (words, *self.phrase(operand, depth + 1))
        types = [c for c in values[RDF.type] if is_iri(c)]
        return (node, "of type", *joined(((c,) for c in types), ",")) if types else (node,)

    def _bounded_datatype(self, values: Values) -> Phrase:
        """Such as "xsd:decimal ≥ 0 and below 40"."""
        limits: list[Phrase] = []
        cells = values[OWL.withRestrictions]
        for _ in _FACETS:
            cell = self._described[next(iter(cells), RDF.nil)]
            for facet in map(self._described.__getitem__, cell[RDF.first]):
                limits += ((words, limit) for p, words in _FACETS.items() for limit in facet[p])
            cells = cell[RDF.rest]
        return (*values[OWL.onDatatype], *joined(limits, "and"))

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
        seen: set[Term] = set()
        while cell != RDF.nil:
            values = self._described[cell]
            is_full = len(items) == max(_LONGEST_LIST >> 2 * depth, 3)
            if not values[RDF.first] or is_full or cell in seen:
                return (*joined(items, word), "…", "continued at", cell)
            seen.add(cell)
            items.append(self.phrase(values[RDF.first][0], depth + 1))
            cell = next(iter(values[RDF.rest]), RDF.nil)
        return joined(items, word)
