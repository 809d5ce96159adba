"""Judges from all the headings of a row what kind of list it heads, and each column's role."""

from typing import Literal, TypeAlias

from plantledger.readers.tables import headings
from plantledger.readers.tables.headings import heading_key, split_brackets
from plantledger.readers.tables.mapping import Mapping, Role
from plantledger.units.keys import common_symbol

Kind = Literal["cfihos", "classes", "tags"]
# For each role, the columns that could have it as `(rank, index)`, the likeliest first.
Candidates: TypeAlias = dict[Role, list[tuple[int, int]]]

MAPPED = -1  # The rank of a heading that the mapping file names.

_TAG_RANKS = headings.ranks(headings.TAG_LIST)
_VAGUE_RANKS = _TAG_RANKS | headings.ranks({"tag": ", ".join(headings.VAGUE_TAGS)})
_CLASS_RANKS = headings.ranks(headings.CLASS_LIST)
# A class list may number its rows, or give the letters that the tags of each class have.
_WEAK_TAGS = {"itemnumber", "tagcode"}


def interpret(titles: list[str], mapping: Mapping) -> tuple[Kind | None, Candidates]:
    keys = list(map(heading_key, titles))
    tags = _candidates(titles, _TAG_RANKS, mapping)
    classes = _candidates(titles, _CLASS_RANKS, mapping)
    could_be_classes = "name" in classes and ("superclass" in classes or "definition" in classes)
    for_classes = sum(headings.OF_CLASSES_ONLY.get(key.rstrip("0123456789"), 0) for key in keys)
    for_classes += sum(2 for each in classes.values() if each[0][0] == MAPPED)
    for_tags = sum(map(_is_of_tags_only, titles, keys))
    if "tag" in tags:
        is_weak = all(rank != MAPPED and keys[i] in _WEAK_TAGS for rank, i in tags["tag"])
        if is_weak and could_be_classes and for_classes > for_tags + 1:
            return "classes", classes
        return "tags", tags
    vague = _candidates(titles, _VAGUE_RANKS, mapping)
    has_names = "tag" in vague and ("class" in vague or (could_be_classes and "serial" not in tags))
    # Beside a name, even a plain "Class" says what the named thing is.
    if has_names and max(for_tags, "class" in vague) > for_classes:
        return "tags", vague
    if "serial" in tags:
        return "tags", tags
    if any(key.endswith("cfihosuniquecode") for key in keys) and len(keys) > 2:
        return "cfihos", {}
    if could_be_classes and (for_classes or for_tags < 2):
        return "classes", classes
    return None, {}


def _is_of_tags_only(title: str, key: str) -> bool:
    """Whether a heading has a unit, or is one that only a tag list has."""
    unit = split_brackets(title)[1]
    has_role = key in _TAG_RANKS and key not in _CLASS_RANKS
    return has_role or key in headings.OF_TAGS_ONLY or bool(unit and common_symbol(unit))


def _candidates(
    titles: list[str], usual: dict[str, tuple[Role, int]], mapping: Mapping
) -> Candidates:
    roles = {role for role, _ in usual.values()}
    taken = set(map(heading_key, (*mapping.ignore, *mapping.properties)))
    known = {key: found for key, found in usual.items() if key not in taken} | {
        heading_key(heading): (role, MAPPED)
        for role, heading in mapping.columns.items()
        if role in roles
    }
    ranked: Candidates = {}
    for index, title in enumerate(titles):
        key = heading_key(title)
        found = known.get(key) or known.get(heading_key(split_brackets(title)[0]))
        numbered = known.get(key.rstrip("0123456789"))
        if found := found or (
            numbered if numbered and numbered[0] in headings.REPEATABLE else None
        ):
            ranked.setdefault(found[0], []).append((found[1], index))
    if ("property" in ranked) != ("value" in ranked):
        ranked = {role: each for role, each in ranked.items() if role not in ("property", "value")}
    return {role: sorted(each) for role, each in ranked.items()}
