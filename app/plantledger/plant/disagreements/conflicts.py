"""Rival statements about one property of one thing, and how they are sorted into sides."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias, TypeVar

from plantledger.plant.wording import Names, some_of
from plantledger.relational.provenance import Ids

Kind: TypeAlias = Literal["value", "class", "parent", "installation"]
T = TypeVar("T")

MOST_SIDES = 10
"""So many are compared with each further statement, and shown. A crowd thus takes linear time."""


class Statement(NamedTuple):
    """`values` are the ids to keep if it wins, and `triples` tell where it came from."""

    text: str
    values: tuple[int, ...]
    triples: tuple[Ids, ...]


class Conflict(NamedTuple):
    """The statements of each side agree with each other."""

    kind: Kind
    thing: int
    property: int
    sides: Sequence[Sequence[Statement]]

    def message(self, names: Names) -> str:
        sides = some_of(sorted(map(text_of, self.sides)), MOST_SIDES, " against ")
        return f"{names.property(self.property)}: {sides}."


def text_of(side: Iterable[Statement]) -> str:
    return some_of(sorted({each.text for each in side}), MOST_SIDES, " or ")


def into_sides(
    readings: Iterable[tuple[Statement, T]], agree: Callable[[T, T], bool]
) -> list[list[Statement]]:
    """Each statement joins the first side with whose readings its own agrees, or starts one."""
    sides: list[list[tuple[Statement, T]]] = []
    for statement, reading in readings:
        for side in islice(sides, MOST_SIDES):
            if all(agree(reading, other) for _, other in islice(side, MOST_SIDES)):
                side.append((statement, reading))
                break
        else:
            sides.append([(statement, reading)])
    return [[statement for statement, _ in side] for side in sides]
