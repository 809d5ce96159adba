"""Gives each item of a P&ID its IRI and label, so that a tag has the same IRI as in a tag list."""

import hashlib
from collections import Counter
from collections.abc import Set
from typing import NamedTuple

from plantledger.rdf.terms import Term
from plantledger.readers.dexpi.drawing import Element
from plantledger.readers.dexpi.tags import (
    FUNCTION,
    LINE,
    SEGMENT,
    claimed_tag,
    is_counter,
    written_name,
)
from plantledger.readers.plant.names import segment, words
from plantledger.readers.plant.statements import Statements, under

_SUB_TAGS = ("SubTagName", "SegmentNumber", "PipingComponentNumber")
_STRUCTURE_CODES = ("IdentificationCode", "LoopFunctionNumber")
# A valve, its actuating system and their function may all bear one tag. The first here keeps it.
_PRECEDENCE = ("Equipment", "PipingComponent", FUNCTION, "ActuatingSystem")
# A shorter persistent id is a handle, such as 47B, that the next drawing uses again.
_SHORTEST_GLOBAL_ID = 9


class Identity(NamedTuple):
    iri: Term
    label: str


def identities(
    items: list[Element], local: Set[Element], title: str, statements: Statements
) -> dict[Element, Identity]:
    """`items` has each whole before its parts. The names of the `local` ones are no tags."""
    tags = {item: tag for item in items if item not in local and (tag := claimed_tag(item))}
    keepers: dict[str, str] = {}
    for item in sorted(tags, key=_precedence):
        keepers.setdefault(segment(tags[item]), item.name)
    long_tags = _long_tags(items, tags, local)
    uses = Counter(map(segment, long_tags.values()))
    uses.update(keepers.keys() & {segment(long_tags[item]) for item in local})
    ids = Counter(segment(item["ID"]) for item in items)
    lasting = {item: _persistent_id(item) for item in items}
    lasting_uses = Counter(lasting.values())
    # An ID means nothing outside its file. Files with the same items are the same drawing.
    listing = repr(
        sorted((item["ID"], item["ComponentClass"], claimed_tag(item)) for item in items)
    )
    untitled, titled = (_digest(text) for text in (listing, listing + title))

    def identify(position: int, item: Element) -> Identity:
        kind = words(item["ComponentClass"] or item.name)
        if tag := tags.get(item):
            if keepers[segment(tag)] == item.name:
                return Identity(statements.tag_iri(tag), tag)
            return Identity(under(statements.tag_iri(tag), segment(item.name)), f"{tag} {kind}")
        if (tag := long_tags[item]) and uses[segment(tag)] == 1:
            return Identity(statements.tag_iri(tag), tag)
        code = _structure_code(item)
        label = tag or claimed_tag(item) or item.generic("ObjectDisplayName")
        label = label or (f"{kind} {code}" if code else item["ID"] or kind)
        if lasting[item] and lasting_uses[lasting[item]] == 1:
            return Identity(under(statements.base["id"], *lasting[item]), label)
        own = segment(item["ID"] or str(position))
        steps = (own, str(position)) if ids[own] > 1 else (own,)
        # Sheets that were copied from one typical differ only in their titles.
        drawing = titled if item in local else untitled
        return Identity(under(statements.base["drawing"], drawing, *steps), label)

    return {item: identify(position, item) for position, item in enumerate(items)}


def _long_tags(
    items: list[Element], tags: dict[Element, str], local: Set[Element]
) -> dict[Element, str]:
    """For each item without a tag, its name after that of its whole, such as T-101-N1."""
    loops = _loop_numbers(items)
    names = tags.copy()
    for item in items:
        if item in tags:
            continue
        whole = item.whole
        if item not in local:
            while whole and not claimed_tag(whole):
                whole = whole.whole
            own = next(filter(None, map(item.generic, _SUB_TAGS)), "") or written_name(item)
            names[item] = _joined(names[whole] if whole else "", own)
        elif item.name == LINE:
            names[item] = _joined(item.generic("FluidCode"), claimed_tag(item))
        elif item.name == FUNCTION:
            number = item.generic(f"{FUNCTION}Number") or loops.get(item, "")
            names[item] = _instrument_tag(claimed_tag(item), number)
        else:
            whole = whole.whole if whole and whole.name == SEGMENT else whole
            names[item] = _joined(names[whole] if whole else "", claimed_tag(item))
    return {item: name for item, name in names.items() if item not in tags}


def _joined(whole: str, own: str) -> str:
    if not (whole and own):
        return ""
    # 48122_1 already names the line 48122, but 1012 does not name the line 101.
    rest = own.removeprefix(whole)
    is_whole_named = rest not in ("", own) and not (whole[-1] + rest[0]).isdigit()
    return own if is_whole_named else f"{whole}-{own}"


def _instrument_tag(letters: str, number: str) -> str:
    """PI in the loop 4712.01 is PI4712.01, as it is in a file that gives the parts of the tag."""
    if not letters.isalpha() or not any(map(str.isdigit, number)) or is_counter(number):
        return ""
    return letters + number if number[0].isdigit() else f"{number}-{letters}"


def _loop_numbers(items: list[Element]) -> dict[Element, str]:
    """The number of each function's loop. Either of the two may carry the association."""
    by_id = {item["ID"]: item for item in items}
    pairs = [(item.whole, item) for item in items if item.whole]
    for item in items:
        for association in item.named("Association"):
            if other := by_id.get(association["ItemID"]):
                pairs += (item, other), (other, item)
    return {
        function: claimed_tag(loop) or loop.generic(f"{loop.name}Number")
        for loop, function in pairs
        if loop.name == "InstrumentationLoopFunction"
    }


def _persistent_id(item: Element) -> tuple[str, ...]:
    for each in item.named("PersistentID"):
        if len(each["Identifier"]) >= _SHORTEST_GLOBAL_ID:
            return (segment(each["Identifier"]),)
        if each["Identifier"] and each["Context"]:
            return segment(each["Context"]), segment(each["Identifier"])
    return ()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _precedence(item: Element) -> tuple[int, str]:
    rank = _PRECEDENCE.index(item.name) if item.name in _PRECEDENCE else len(_PRECEDENCE)
    return rank, item.name


def _structure_code(item: Element) -> str:
    codes = (
        each["Value"] for name, each in item.generic_attributes() if name.endswith(_STRUCTURE_CODES)
    )
    return next(codes, "")
