"""What differs between two commits, in an engineer's terms, as plain values."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from plantledger.rdf.terms import Term

ChangeKind: TypeAlias = Literal["added", "dropped", "renamed", "changed"]
KINDS: tuple[ChangeKind, ...] = ("added", "dropped", "renamed", "changed")


@dataclass(frozen=True)
class Change:
    """A thing that came, went or got another name, or one property whose values changed.

    An added thing has its class in `new`, and a dropped one in `old`.
    """

    thing: str
    change: ChangeKind
    property: str = ""
    old: str = ""
    new: str = ""
    source: str = ""
    iri: Term = ""
    noun: str = "thing"
    """What it is: a tag, an item or just a thing."""
    certain: bool = True
    """False for a rename that is guessed from the likeness of a dropped and an added thing."""
    elsewhere: bool = False
    """It came to or left one source, and others have it both before and after."""


@dataclass(frozen=True)
class Changes:
    """What leads from commit `start` to `end`.

    `added` and `removed` count quads, and `notes` count those that no row stands for.
    """

    start: int
    end: int
    rows: tuple[Change, ...] = ()
    added: int = 0
    removed: int = 0
    notes: tuple[str, ...] = ()

    def of(self, kind: ChangeKind) -> list[Change]:
        return [row for row in self.rows if row.change == kind]

    def count(self, kind: ChangeKind) -> int:
        return len(self.of(kind))
