"""The completeness report, as plain values."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from plantledger.rdf.terms import Term

Kind: TypeAlias = Literal["tag", "item"]


class Named(NamedTuple):
    name: str
    term: Term


@dataclass(frozen=True)
class OffList:
    """A value that its property's pick list lacks, with the listed one that is most like it."""

    property: Named
    value: str
    nearest: str | None


@dataclass(frozen=True)
class Member:
    """A tag or an item. `given` are the asked properties for which it has a value.

    `picked` counts its values of properties that have a pick list.
    """

    thing: Named
    given: frozenset[Term]
    picked: int
    off_list: tuple[OffList, ...]


@dataclass(frozen=True)
class ClassGroup:
    """The tags, or the items, of one class. Each is `asked` for the same properties."""

    of_class: Named
    kind: Kind
    asked: tuple[Named, ...]
    members: tuple[Member, ...]

    @property
    def expected(self) -> int:
        return len(self.asked) * len(self.members)

    @property
    def given(self) -> int:
        return sum(len(member.given) for member in self.members)

    @property
    def picked(self) -> int:
        return sum(member.picked for member in self.members)

    @property
    def off_list(self) -> int:
        return sum(len(member.off_list) for member in self.members)

    def missing(self, member: Member) -> list[Named]:
        return [each for each in self.asked if each.term not in member.given]

    def given_by_property(self) -> dict[Named, int]:
        counts = Counter(term for member in self.members for term in member.given)
        return {each: counts[each.term] for each in self.asked}


@dataclass(frozen=True)
class Completeness:
    """`unclassified` are the tags and items that have no class of a library with attributes."""

    groups: tuple[ClassGroup, ...]
    unclassified: tuple[Named, ...]
    has_library: bool

    @property
    def expected(self) -> int:
        return sum(group.expected for group in self.groups)

    @property
    def given(self) -> int:
        return sum(group.given for group in self.groups)

    @property
    def off_list(self) -> int:
        return sum(group.off_list for group in self.groups)
