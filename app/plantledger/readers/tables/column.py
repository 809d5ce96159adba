"""A column of a tag list that holds a property."""

from dataclasses import dataclass
from typing import Literal

from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables import vocabulary
from plantledger.units import dimensions

Holds = Literal["quantity", "number", "date", "truth", "text"]


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    unit: str | None = None
    unit_index: int | None = None
    holds: Holds | None = None  # None until its cells have been looked at.
    stray: str = ""  # A cell that makes text of a column which mostly has quantities.


def measure(name: str, resolver: NameResolver) -> str:
    """The dimension of a property, such as `pressure`: the library's, or else that in its name."""
    entry = resolver.known_property(name)
    space = resolver.library.spaces.get(entry.iri, "") if entry else ""
    return dimensions.name(space) or vocabulary.measure(name)


def is_unit_of(name: str, unit: str, resolver: NameResolver) -> bool:
    """Whether it is a unit that we know, or one that the property `name` settles, as `C` is."""
    if resolver.is_unit(unit):
        return True
    space = measure(name, resolver)
    fits = bool(space) and dimensions.of_unit(unit) in dimensions.of_space(space)
    return fits or dimensions.settled(unit, space) != unit
