"""Follows property paths in SQL, from many nodes at once.

`closure` is enough to repeat one kind of step. Any other paths are compiled into one `Automaton`,
which `walk` runs over a table `(state, focus, node)`. Such a row says that from the node `focus`,
the automaton gets to `node` in `state`.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from itertools import count, pairwise
from typing import NamedTuple, TypeAlias, TypeVar

from plantledger.ledger import TempTable
from plantledger.rdf.paths import PropertyPath
from plantledger.rdf.terms import Term
from plantledger.relational import sql
from plantledger.relational.graph import Graph

Node = TypeVar("Node", bound=Hashable)
Step: TypeAlias = tuple[int, int, int]
"""A `Move` with its predicate's id: `(source, id, target)`. The id is negated for an inverse."""

# A recursive query is quick on a long chain, but first reads all of the graph. Most paths are
# short, so this many steps are taken one at a time.
_SINGLE_STEPS = 3


def closure(starts: str, pairs: object, column: str = "node", *, inverse: bool = False) -> str:
    """A bracketed query for the path `p*`, where `pairs` has the `s` and `o` of `p`.

    It gives the rows of the query `starts`, and each again with every node that the path leads
    to from its `column`. Other columns are carried along. With `inverse`, the path is `^p*`.
    """
    source, target = "os" if inverse else "so"
    return f"""(
        WITH RECURSIVE edge AS MATERIALIZED (SELECT s, o FROM {pairs}), walked AS (
            FROM ({starts}) UNION SELECT walked.* REPLACE (edge.{target} AS {column})
            FROM walked JOIN edge ON edge.{source} = walked.{column}
        ) FROM walked
    )"""


class Move(NamedTuple):
    """A transition along a triple: from subject to object, or if `inverse`, the other way."""

    source: int
    predicate: Term
    inverse: bool
    target: int


class Automaton:
    """A non-deterministic automaton over triples, made by Thompson's construction.

    `skips` holds its epsilon transitions: from a state to those that it reaches by no triple.
    """

    def __init__(self, first_state: int = 1) -> None:
        self.moves: list[Move] = []
        self.skips: defaultdict[int, list[int]] = defaultdict(list)
        self._states = count(first_state)

    def state(self) -> int:
        """A new state."""
        return next(self._states)

    def skipping(self, state: int) -> list[int]:
        """The epsilon closure of a state."""
        return reachable([state], lambda each: self.skips.get(each, ()))

    def add(self, path: PropertyPath, source: int, target: int, inverse: bool = False) -> None:
        """Let `path` lead from `source` to `target`."""
        if isinstance(path, str):
            self.moves.append(Move(source, path, inverse, target))
        elif path.kind == "sequence":
            states = [source, *(self.state() for _ in path.steps[1:]), target]
            steps = path.steps[::-1] if inverse else path.steps
            for step, (before, after) in zip(steps, pairwise(states), strict=True):
                self.add(step, before, after, inverse)
        elif path.kind in ("zeroOrMore", "oneOrMore"):
            enter, leave = self.state(), self.state()
            self.add(path.steps[0], enter, leave, inverse)
            self.skips[source] += [enter, target] if path.kind == "zeroOrMore" else [enter]
            self.skips[leave] += [enter, target]
        else:
            for step in path.steps:
                self.add(step, source, target, inverse != (path.kind == "inverse"))
            if path.kind == "zeroOrOne":
                self.skips[source].append(target)


def reachable(starts: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """For a graph in memory: the `starts`, then all that they lead to, breadth first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for node in found:
        for each in successors(node):
            if each not in seen:
                seen.add(each)
                found.append(each)
    return found


def edges(triples: object, predicates: Iterable[int]) -> str:
    """The triples. If some predicate's id is negated, each also comes as `(o, -p, s)`."""
    if all(predicate >= 0 for predicate in predicates):
        return str(triples)
    return f"(SELECT s, p, o FROM {triples} UNION ALL SELECT o, -p, s FROM {triples})"


def step(graph: Graph, rows: object, steps: Collection[Step]) -> str:
    """A query for the `(state, focus, node)` that one step leads to from such rows."""
    return f"""
        SELECT target AS state, focus, o AS node
        FROM {rows} JOIN {sql.table("state, p, target", steps)} m USING (state)
        JOIN {edges(graph.dataset, (p for _, p, _ in steps))} e ON e.s = node AND e.p = m.p
    """


def walk(graph: Graph, rows: TempTable, steps: Collection[Step]) -> set[int]:
    """Add to `rows` all that any number of steps lead to, and return the states in it."""
    latest, stepped = rows, TempTable(graph.db, "stepped")
    states: set[int] = set()
    for remaining in range(_SINGLE_STEPS, -2, -1):
        found = set(graph.db.column(f"SELECT DISTINCT state FROM {latest}"))
        states |= found
        if remaining < 0 or not (possible := [each for each in steps if each[0] in found]):
            break
        following = f"SELECT DISTINCT * FROM ({step(graph, latest, possible)})"
        if not remaining:
            onward = step(graph, "walked", steps)
            following = f"WITH RECURSIVE walked AS (FROM {latest} UNION {onward}) FROM walked"
        latest = stepped.fill(f"FROM ({following}) ANTI JOIN {rows} USING (state, focus, node)")
        if not latest:
            break
        rows.append(f"FROM {latest}")
    return states
