"""Turns a P&ID into triples: items with their classes and attributes, parts, and connections."""

import re
from collections.abc import Iterable
from itertools import pairwise

import pyoxigraph as ox

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import OMPEK, RDF, RDFS, SKOS, XSD, Term, literal
from plantledger.rdf.xsd import decimal_text
from plantledger.readers.dexpi import drawing, quantities, tags
from plantledger.readers.dexpi.drawing import Element
from plantledger.readers.dexpi.identity import identities
from plantledger.readers.document import Document
from plantledger.readers.job import Job
from plantledger.readers.plant.names import words
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.resolver import NameResolver, ResolvedUnit
from plantledger.readers.plant.statements import under
from plantledger.readers.rdf.iris import IriRepairer
from plantledger.readers.tables import numbers
from plantledger.relational import Graph

# Each association's relationship, and whether the item that carries it is the subject.
_ASSOCIATIONS = {
    "is a collection including": (OMPEK.arrangement_of_individual, True),
    "is a part of": (OMPEK.arrangement_of_individual, False),
    "is located in": (OMPEK.relative_location, True),
    "is the location of": (OMPEK.relative_location, False),
    "has logical start": (OMPEK.direct_connection, False),
    "is logical start of": (OMPEK.direct_connection, True),
    "has logical end": (OMPEK.direct_connection, True),
    "is logical end of": (OMPEK.direct_connection, False),
}
_PARTS = {"Nozzle": OMPEK.feature_whole_part, "Equipment": OMPEK.assembly_of_individual}
_DESCRIPTIONS = {
    "Description",
    "EquipmentDescription",
    "LineDescription",
    "FunctionalObjectDescription",
}
_LANGUAGE = re.compile(r"[a-zA-Z]{2,3}(-[a-zA-Z]{2})?")


def read(documents: Iterable[Document], graph: Graph, resolver: NameResolver, job: Job) -> None:
    """`graph` is what the store holds already."""
    wholes = tags.KnownWholes(graph, resolver.statements)
    for document in documents:
        job.progress(document, None)
        resolver.turn_to(SheetName(document.name, kind="drawing"))
        _Reader(document, wholes, resolver, job).read()


class _Reader:
    def __init__(
        self, document: Document, wholes: tags.KnownWholes, resolver: NameResolver, job: Job
    ) -> None:
        self.document = document
        self.resolver = resolver
        self.out = resolver.statements
        self.job = job
        title, items = drawing.parse(document, job.settings)
        self.local = self._locally_named(items, wholes)
        self.identities = identities(items, self.local.keys(), title, self.out)
        self.by_id = {item["ID"]: identity.iri for item, identity in self.identities.items()}

    def read(self) -> None:
        for item, (iri, label) in self.identities.items():
            self.out.row = item.line
            self.out.function(iri, label)
            if item in self.local:
                message = f"“{tags.claimed_tag(item)}” {self.local[item]}, so this item is {iri}"
                self._note(item, message, topic=self.local[item])
            self._classify(item, iri)
            for name, attribute in item.generic_attributes():
                self.out.row = attribute.line
                self._state_attribute(iri, name, attribute)
            self.out.row = item.line
            if item.parent in self.identities:
                relationship = _PARTS.get(item.name, OMPEK.arrangement_of_individual)
                self._relate(self.identities[item.parent].iri, relationship, iri)
            for association in item.named("Association"):
                self._associate(iri, association)
            self._connect(item, iri)

    def _locally_named(self, items: list[Element], wholes: tags.KnownWholes) -> dict[Element, str]:
        """The items whose names are no tags, each with the reason."""
        named = list(filter(tags.claimed_tag, items))
        local = dict.fromkeys(filter(tags.is_local, named), "is only a local name")
        for group in tags.repeats([item for item in named if item not in local]):
            local |= dict.fromkeys(tags.namesakes(group), "names several things in this drawing")
            for item in [each for each in group if each not in local][1:]:
                if item.name != tags.LINE:
                    self._note(
                        item, f"read as one thing the items tagged “{tags.claimed_tag(item)}”"
                    )
        for item in named:
            if item not in local and wholes.is_taken(item):
                reason = "is on another line or equipment in another drawing"
                if tags.is_short(name := tags.claimed_tag(item)):
                    local[item] = reason
                else:
                    self._note(item, f"“{name}” {reason}, and was read as one thing", "one thing")
        return local

    def _classify(self, item: Element, iri: Term) -> None:
        name = words(item["ComponentClass"] or item.name)
        found = self.resolver.library.classes.find(name)
        classes = [entry.iri for entry in found if entry.is_defined and entry.is_named(name)]
        if cited := self._iri(item, "ComponentClassURI"):
            classes.append(self.resolver.cited_class(cited, name))
        self.out.add(iri, RDF.type, *classes or [self.resolver.provisional_class(name)])

    def _state_attribute(self, iri: Term, name: str, attribute: Element) -> None:
        value, unit = attribute["Value"], attribute["Units"]
        number = numbers.number(value, ".")
        if unit and number is not None:
            kind = self.resolver.quantity_property(words(name))
            scale = self._unit(name, attribute)
            self.out.quantity(iri, kind, decimal_text(number), scale.scale, scale.symbol)
        else:
            unit = "" if is_placeholder(value) else unit  # Or it would count as delivered.
            kind = (
                RDFS.comment if name in _DESCRIPTIONS else self.resolver.text_property(words(name))
            )
            if number is not None and attribute["Format"].lower() in ("double", "integer"):
                self.out.add(iri, kind, numbers.as_literal(number))
            else:
                language = (
                    attribute["Language"] if _LANGUAGE.fullmatch(attribute["Language"]) else None
                )
                self.out.add(iri, kind, literal(f"{value} {unit}".strip(), XSD.string, language))
        self._cite(kind, attribute, "AttributeURI")

    def _unit(self, name: str, attribute: Element) -> ResolvedUnit:
        symbol, doubt = quantities.unit(name, attribute)
        if doubt:
            self._note(attribute, doubt)
        if symbol != attribute["Units"]:  # The cited unit is not the one that is meant.
            return self.resolver.unit(symbol)
        unit = self.resolver.unit(symbol, attribute["UnitsURI"])
        self._cite(unit.scale, attribute, "UnitsURI")
        return unit

    def _cite(self, ours: Term, element: Element, attribute: str) -> None:
        if ours in self.out.base and (theirs := self._iri(element, attribute)):
            self.out.add(ours, SKOS.exactMatch, theirs)

    def _associate(self, iri: Term, association: Element) -> None:
        kind = association["Type"].lower()
        other = self._target(association, "ItemID")
        if other and kind in _ASSOCIATIONS:
            relationship, is_forward = _ASSOCIATIONS[kind]
            subject, value = (iri, other) if is_forward else (other, iri)
            self._relate(subject, relationship, value)
        elif other and kind:
            self._relate(iri, self.resolver.text_property(kind), other)

    def _connect(self, item: Element, iri: Term) -> None:
        """Things that touch are connected directly; those at the ends of a line, indirectly."""
        ends = [
            (self._target(each, "FromID"), self._target(each, "ToID"))
            for each in item.named("Connection")
        ]
        if item.name == "PipingNetworkSegment":
            start, end = ends[0] if ends else (None, None)
            self._connect_along(item, iri, start, end)
            return
        for start, end in ends:
            self._relate(start, OMPEK.direct_connection, iri)
            self._relate(iri, OMPEK.direct_connection, end)
            self._relate(start, OMPEK.indirect_connection, end)

    def _connect_along(
        self, item: Element, iri: Term, start: Term | None, end: Term | None
    ) -> None:
        """A segment lists its components in order, with a centre line for each length of pipe."""
        run: list[Term] = []
        pipes: list[Term] = []
        for child in item.children:
            if child in self.identities:
                run.append(self.identities[child].iri)
            elif child.name == "CenterLine" and not (pipes and run[-1] == pipes[-1]):
                pipes.append(self._pipe(item, iri, len(pipes) + 1))
                run.append(pipes[-1])
        run = [start, *run] if start and start not in run else run
        run = [*run, end] if end and end not in run else run
        for before, after in pairwise(run):
            self._relate(before, OMPEK.direct_connection, after)
        for before, middle, after in zip(run, run[1:], run[2:], strict=False):
            if middle in pipes:
                self._relate(before, OMPEK.indirect_connection, after)

    def _pipe(self, segment: Element, iri: Term, number: int) -> Term:
        label = f"{self.identities[segment].label} pipe {number}"
        pipe = self.out.function(under(iri, "pipe", str(number)), label)
        self.out.add(iri, OMPEK.arrangement_of_individual, pipe)
        return pipe

    def _relate(self, subject: Term | None, relationship: Term, value: Term | None) -> None:
        if subject and value and subject != value:
            self.out.add(subject, relationship, value)

    def _target(self, element: Element, attribute: str) -> Term | None:
        if not (wanted := element[attribute]):
            return None
        if wanted not in self.by_id:
            self._note(element, f"left out a link to “{wanted}”, which is no item of this file")
        return self.by_id.get(wanted)

    def _iri(self, element: Element, attribute: str) -> Term | None:
        try:
            return (
                str(ox.NamedNode(IriRepairer()(element[attribute]))) if element[attribute] else None
            )
        except ValueError:
            self._note(element, f"left out {attribute} “{element[attribute]}”, which is no IRI")
            return None

    def _note(self, element: Element, message: str, topic: str = "") -> None:
        where = f"{self.document.name}:{element.line}:{element.column}"
        self.job.note(where, message, topic)
