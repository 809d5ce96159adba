"""Guesses the size of joins, and from that, the order in which to do them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from plantledger.sparql.algebra import Variable

# How many of the smallest operands are tried as the first.
_STARTS_TRIED = 5
# The cost of a join, and of reading a row that it drops, where a row that it gives costs 1.
_JOIN_COST = 5000
_READ_COST = 0.05
# Each value that is looked up makes a scan read about this many rows.
_READ_PER_VALUE = 8000


@dataclass(frozen=True)
class Estimate:
    """`distinct` counts the values of each variable that is bound in every solution."""

    rows: float
    distinct: Mapping[Variable, float]

    def connects(self, other: "Estimate") -> bool:
        return not self.distinct.keys().isdisjoint(other.distinct)

    def joined_rows(self, other: "Estimate") -> float:
        """Takes the values on the side that has fewer to be among those on the other side."""
        mine, theirs = self.distinct, other.distinct
        values = sorted(max(mine[v], theirs[v], 1) for v in theirs if v in mine)
        rows = self.rows * other.rows / (values.pop() if values else 1)
        for count in values:  # Variables are seldom independent, so the others count for less.
            rows /= count**0.5
        return min(rows, self.rows) if theirs.keys() <= mine.keys() else rows

    def joined(self, other: "Estimate") -> "Estimate":
        distinct = dict(self.distinct)
        for variable, count in other.distinct.items():
            distinct[variable] = min(count, distinct.get(variable, count))
        return Estimate(0, distinct).resized(self.joined_rows(other))

    def resized(self, rows: float) -> "Estimate":
        return Estimate(rows, {v: min(count, rows) for v, count in self.distinct.items()})


def best_next(current: Estimate, operands: Sequence[Estimate]) -> int | None:
    """Which of those that share a variable with `current` gives the fewest rows with it."""
    choices = (
        (current.joined_rows(operand), operand.rows, index)
        for index, operand in enumerate(operands)
        if current.connects(operand)
    )
    return best[2] if (best := min(choices, default=None)) else None


def best_start(operands: Sequence[Estimate]) -> tuple[float, int, Estimate]:
    """The cost of joining connected operands, which of them to start from, and the result."""
    smallest = sorted(range(len(operands)), key=lambda index: operands[index].rows)
    return min((_simulated(operands, start) for start in smallest[:_STARTS_TRIED]), key=_cost)


def components(operands: Sequence[Estimate]) -> list[list[int]]:
    """The indexes of the operands, in groups that share no variable with each other."""
    groups: list[tuple[set[Variable], list[int]]] = []
    for index, operand in enumerate(operands):
        variables, members = set(operand.distinct), [index]
        for group in [each for each in groups if not each[0].isdisjoint(operand.distinct)]:
            groups.remove(group)
            variables |= group[0]
            members += group[1]
        groups.append((variables, members))
    return [sorted(members) for _, members in groups]


def _cost(simulated: tuple[float, int, Estimate]) -> float:
    return simulated[0]


def _simulated(operands: Sequence[Estimate], start: int) -> tuple[float, int, Estimate]:
    remaining = list(operands)
    current = remaining.pop(start)
    cost = current.rows
    while (index := best_next(current, remaining)) is not None:
        operand = remaining.pop(index)
        cost += _JOIN_COST + _READ_COST * min(operand.rows, current.rows * _READ_PER_VALUE)
        current = current.joined(operand)
        cost += current.rows
    return cost, start, current
