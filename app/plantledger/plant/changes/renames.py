"""Guesses which dropped things came back under another name. It never compares all pairs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple, TypeAlias, TypeVar

from plantledger.plant.changes.state import Description, State
from plantledger.readers.plant.names import key
from plantledger.relational import sql

Key = TypeVar("Key", bound=Hashable)

_LEAST_SHARED = 0.5
_ALIKE_NAMES = 0.75

# What was said of each thing, apart from its name, and of what it was the value.
_FEATURES = """
    SELECT s, p, o, false FROM $delta
    WHERE s IN $things AND p NOT IN ({id rdfs:label}, {id ompek:temporal_whole_part})
      AND NOT (p = {id rdf:type} AND o IN (SELECT s FROM {MODEL}))
    UNION ALL SELECT o, p, s, true FROM $delta
    WHERE o IN $things AND s NOT IN (SELECT node FROM $auxiliary)
"""


class _Feature(NamedTuple):
    predicate: int
    other: int
    is_incoming: bool


_Features: TypeAlias = Mapping[int, frozenset[_Feature]]


def probable(
    before: State,
    after: State,
    dropped: Mapping[int, Description],
    added: Mapping[int, Description],
) -> dict[int, int]:
    """The added thing that each dropped one probably became.

    The two have names that differ only in separators; or they are much alike, and share a value
    that nothing else has; or they alone have just these values, and their names are alike.
    """
    if not (dropped and added):
        return {}
    old, new = _features(before, dropped), _features(after, added)
    shared = dict(_unique_pairs(_each(old), _each(new)))
    telling = _held_once(before, shared) & _held_once(after, shared)
    votes = Counter(shared[feature] for feature in telling)
    by_name = _unique_pairs(
        *(((key(each.name), id) for id, each in side.items()) for side in (dropped, added))
    )
    by_values = _unique_pairs(
        *(((each, id) for id, each in side.items() if len(each) > 1) for side in (old, new))
    )
    candidates = [
        *(pair for _, pair in by_name),
        *(
            (a, b)
            for a, b in sorted(votes, key=lambda pair: (-votes[pair], dropped[pair[0]].name))
            if len(old[a] & new[b]) >= _LEAST_SHARED * min(len(old[a]), len(new[b]))
        ),
        *(
            (a, b)
            for _, (a, b) in by_values
            if SequenceMatcher(None, dropped[a].name, added[b].name).ratio() >= _ALIKE_NAMES
        ),
    ]
    renamed: dict[int, int] = {}
    taken = set()
    for a, b in candidates:
        if a not in renamed and b not in taken and dropped[a].noun == added[b].noun:
            renamed[a] = b
            taken.add(b)
    return renamed


def _features(state: State, things: Collection[int]) -> _Features:
    found = defaultdict(set)
    for thing, *feature in state.runner.rows(
        _FEATURES, delta=state.delta, things=list(things), auxiliary=state.auxiliary
    ):
        found[thing].add(_Feature(*feature))
    return {thing: frozenset(features) for thing, features in found.items()}


def _each(features: _Features) -> Iterator[tuple[_Feature, int]]:
    return ((feature, thing) for thing, several in features.items() for feature in several)


def _unique_pairs(
    old: Iterable[tuple[Key, int]], new: Iterable[tuple[Key, int]]
) -> Iterator[tuple[Key, tuple[int, int]]]:
    """Each key that just one thing on each side has, with those two things."""
    sides: dict[Key, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, keyed in enumerate((old, new)):
        for each, thing in keyed:
            sides[each][side].append(thing)
    return ((each, (a[0], b[0])) for each, (a, b) in sides.items() if len(a) == len(b) == 1)


def _held_once(state: State, features: Collection[_Feature]) -> set[_Feature]:
    """Those that only one thing in the whole store has."""
    found = set()
    for is_incoming, end, thing in ((False, "o", "s"), (True, "s", "o")):
        if pairs := [each[:2] for each in features if each.is_incoming == is_incoming]:
            rows = state.db.rows(f"""
                SELECT p, {end} FROM {state.asserted}
                SEMI JOIN {sql.table(f"p, {end}", pairs)} USING (p, {end})
                GROUP BY ALL HAVING count(DISTINCT {thing}) = 1
            """)
            found |= {_Feature(p, other, is_incoming) for p, other in rows}
    return found
