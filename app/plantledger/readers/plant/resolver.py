"""Resolves the names of classes, properties and units to IRIs.

A name that the library lacks gets a provisional IRI, made from the name and marked pl:provisional.
"""

from dataclasses import dataclass
from functools import cache
from urllib.parse import quote

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import DM, OWL, PL, RDF, SKOS, XSD, Namespace, Term, literal
from plantledger.readers.plant.items import Items
from plantledger.readers.plant.library import LibraryEntry, ReferenceLibrary
from plantledger.readers.plant.names import key
from plantledger.readers.plant.statements import Statements, under
from plantledger.units import dimensions
from plantledger.units.keys import common_symbol, unit_key

TRUE = literal("true", XSD.boolean)


@dataclass(frozen=True)
class ResolvedUnit:
    scale: Term
    symbol: str


class NameResolver:
    def __init__(self, library: ReferenceLibrary, statements: Statements) -> None:
        self.library = library
        self.statements = statements
        self.items = Items(library.makers, statements)
        self._units: dict[str, ResolvedUnit] = {}
        # Every row of a list looks up the same few names.
        self.text_property = cache(self._text_property)
        self.quantity_property = cache(self._quantity_property)
        self.is_unit = cache(self._is_unit)

    def turn_to(self, sheet: SheetName) -> None:
        """Begin another sheet, which declares its provisional terms for itself."""
        self.statements.turn_to(sheet)
        self._units.clear()
        self.text_property.cache_clear()
        self.quantity_property.cache_clear()

    def class_iri(self, name: str) -> Term:
        """Class lists use this IRI too, so a list loaded later defines the provisional class."""
        return self._iri("class", key(name))

    def provisional_class(self, name: str) -> Term:
        iri = self.statements.declare(self.class_iri(name), name, DM.ClassOfIndividual)
        return self._provisional(iri)

    def cited_class(self, iri: Term, name: str) -> Term:
        """A class of a library that need not be loaded."""
        self.statements.add(iri, PL.cited, TRUE)
        return self.statements.declare(iri, name, OWL.Class)

    def known_property(self, name: str) -> LibraryEntry | None:
        return next(iter(self.library.properties.find(name)), None)

    def _text_property(self, name: str) -> Term:
        if entry := self.known_property(name):
            return entry.iri
        iri = self.statements.declare(
            property_iri(self.statements.base, name), name.lower(), RDF.Property
        )
        return self._provisional(iri)

    def _quantity_property(self, name: str) -> Term:
        for entry in self.library.properties.find(name):
            if is_quantity(entry):
                return entry.iri
        iri = property_iri(self.statements.base, name)
        self.statements.indirect_property(iri, name.lower())
        return self._provisional(iri)

    def _is_unit(self, written: str) -> bool:
        if self._known_unit(written) or common_symbol(written):
            return True
        return written.lower().startswith(("°", "º", "deg")) and dimensions.of_unit(written) == "K"

    def is_common_unit(self, written: str) -> bool:
        return common_symbol(written) is not None

    def unit(self, written: str, iri: str | None = None) -> ResolvedUnit:
        if written not in self._units:
            known = self._known_unit(written) or (self._known_unit(iri) if iri else None)
            self._units[written] = known or self._new_unit(common_symbol(written) or written)
        return self._units[written]

    def _known_unit(self, written: str) -> ResolvedUnit | None:
        if entry := self.library.scale(written):
            return ResolvedUnit(entry.iri, next(iter(entry.texts([SKOS.notation])), entry.label))
        return None

    def _new_unit(self, symbol: str) -> ResolvedUnit:
        scale = self._iri("unit", unit_key(symbol))
        self.statements.scale(scale, symbol)
        self.statements.say(scale, SKOS.notation, symbol)
        return ResolvedUnit(self._provisional(scale), symbol)

    def _iri(self, kind: str, name: str) -> Term:
        return under(self.statements.base[kind], quote(name, safe=""))

    def _provisional(self, iri: Term) -> Term:
        self.statements.add(iri, PL.provisional, TRUE)
        return iri


def property_iri(base: Namespace, name: str) -> Term:
    """That of a property which no library has."""
    return under(base["property"], quote(key(name), safe=""))


def is_quantity(entry: LibraryEntry) -> bool:
    return "classofindirectproperty" in entry.kinds
