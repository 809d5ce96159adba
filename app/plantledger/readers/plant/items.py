"""Gives each serial-numbered item one IRI, whether or not a list says who made it."""

from collections.abc import Mapping

from plantledger.rdf.terms import PL, Term
from plantledger.readers.plant.names import key, segment
from plantledger.readers.plant.statements import Statements, under


class Items:
    """`makers` gives the manufacturer of each item for which the store has one."""

    def __init__(self, makers: Mapping[Term, str], statements: Statements) -> None:
        self._makers = dict(makers)
        self._statements = statements

    def item(self, serial: str, maker: str) -> Term:
        """The serial number names the item, unless another maker's item has taken it."""
        iri = under(self._statements.base["serial"], segment(serial))
        if maker:
            qualified = under(iri, segment(key(maker)))
            if qualified in self._makers or key(self._makers.get(iri, maker)) != key(maker):
                iri = qualified
            self._statements.say(iri, PL.manufacturer, self._makers.setdefault(iri, maker))
        return self._statements.item(iri, serial)
