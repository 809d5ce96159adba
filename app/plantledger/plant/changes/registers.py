"""The tags that a new revision of a source drops or adds, though other sources have them too."""

from collections import defaultdict
from collections.abc import Collection
from pathlib import PureWindowsPath
from typing import TypeAlias

from plantledger.plant.changes.state import State
from plantledger.relational import provenance

_List: TypeAlias = tuple[str, str, str]
"""A source, and the names of a file and a sheet that are empty unless both revisions have them."""

_SHEETS = f"""
    SELECT sheet.id, source, file, coalesce(name, '')
    FROM {provenance.SHEETS} sheet JOIN {provenance.ORIGINS} origin ON origin.id = sheet.origin
    WHERE origin.kind = 'revision' AND sheet.kind <> 'file' AND origin.id IN $live
"""
# Whether a sheet gives a thing a class, for each sheet that does more than mention it.
_DESCRIBED = """
    SELECT s, sheet, bool_or(p = {id rdf:type}) FROM $claims
    WHERE s IN $things AND p NOT IN ({id rdfs:label}, {id ompek:arrangement_of_individual})
      AND NOT (p = {id rdf:type} AND o IN (SELECT s FROM {MODEL}))
    GROUP BY ALL
"""


def listed_in_one(
    before: State, after: State, things: Collection[int]
) -> tuple[set[int], set[int]]:
    """The things that a list with classes has only `before`, and those it has only `after`."""
    old, new = _sheets(before), _sheets(after)
    if not things or not old or not new or old.keys() == new.keys():
        return set(), set()
    lasting = set(old.values()) & set(new.values())
    revised = {each[0] for each in old.values()} & {each[0] for each in new.values()}

    def lists(state: State, sheets: dict[int, _List]) -> dict[int, dict[_List, bool]]:
        found: dict[int, dict[_List, bool]] = defaultdict(dict)
        claims = provenance.claims(state.commit)
        for thing, sheet, has_class in state.runner.rows(_DESCRIBED, claims=claims, things=things):
            if (name := sheets.get(sheet)) and name[0] in revised:
                name = name if name in lasting else (name[0], "", "")
                found[thing][name] = has_class or found[thing].get(name, False)
        return found

    was, now = lists(before, old), lists(after, new)
    left = {t for t in things if any(was[t][name] for name in was[t].keys() - now[t].keys())}
    came = {t for t in things if any(now[t][name] for name in now[t].keys() - was[t].keys())}
    return left - came, came - left


def _sheets(state: State) -> dict[int, _List]:
    return {
        id: (source, PureWindowsPath(file).name, name)
        for id, source, file, name in state.runner.rows(_SHEETS, live=provenance.live(state.commit))
    }
