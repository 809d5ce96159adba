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


def measure(name: str, resolver: NameResolver) -> str:
    """The dimension of a property, such as `pressure`: the library's, or else that in its name."""
    entry = resolver.known_property(name)
    space = resolver.library.spaces.get(entry.iri, "") if entry else ""
    return dimensions.name(space) or vocabulary.measure(name)


def is_unit_of(name: str, unit: str, resolver: NameResolver) -> bool:
    """Whether it is a unit that we know, or one that the property `name` settles, as `C` is."""
    return resolver.is_unit(unit) or dimensions.settled(unit, measure(name, resolver)) != unit
