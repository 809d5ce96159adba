"""Gives each item of a P&ID its IRI and label, so that a tag has the same IRI as in a tag list."""

import hashlib
from collections import Counter
from typing import NamedTuple

from plantledger.rdf.terms import Term
from plantledger.readers.dexpi.drawing import Element
from plantledger.readers.plant.names import segment, words
from plantledger.readers.plant.statements import Statements, under

_TAGS = (
    "TagName",
    "ItemTag",
    "LineNumber",
    "ActuatingSystemNumber",
    "ActuatingFunctionNumber",
    "ActuatingElectricalFunctionNumber",
    "ProcessSignalGeneratingFunctionNumber",
    "ProcessSignalGeneratingSystemNumber",
)
_SUB_TAGS = ("SubTagName", "SegmentNumber", "PipingComponentNumber")
_STRUCTURE_CODES = ("IdentificationCode", "LoopFunctionNumber")
# A valve, its actuating system and their function may all bear one tag. The first here keeps it.
_PRECEDENCE = ("Equipment", "PipingComponent", "ProcessInstrumentationFunction", "ActuatingSystem")


class Identity(NamedTuple):
    iri: Term
    label: str


def identities(items: list[Element], statements: Statements) -> dict[Element, Identity]:
    """`items` has each whole before its parts."""
    keepers: dict[str, str] = {}
    for item in sorted(items, key=_precedence):
        keepers.setdefault(segment(_tag(item)), item.name)
    long_tags = {item: _long_tag(item) for item in items if not _tag(item)}
    uses = Counter(map(segment, long_tags.values()))
    # An ID means nothing outside its file. Files with the same items are the same drawing.
    listing = sorted((item["ID"], item["ComponentClass"], _tag(item)) for item in items)
    drawing = under(
        statements.base["drawing"], hashlib.sha256(repr(listing).encode()).hexdigest()[:12]
    )

    def identify(position: int, item: Element) -> Identity:
        kind = words(item["ComponentClass"] or item.name)
        if tag := _tag(item):
            if keepers[segment(tag)] == item.name:
                return Identity(statements.tag_iri(tag), tag)
            return Identity(under(statements.tag_iri(tag), segment(item.name)), f"{tag} {kind}")
        if (tag := long_tags[item]) and uses[segment(tag)] == 1:
            return Identity(statements.tag_iri(tag), tag)
        code = _structure_code(item)
        label = tag or item.generic("ObjectDisplayName")
        label = label or (f"{kind} {code}" if code else item["ID"] or kind)
        for lasting in item.named("PersistentID"):
            if lasting["Identifier"]:
                return Identity(under(statements.base["id"], segment(lasting["Identifier"])), label)
        return Identity(under(drawing, segment(item["ID"] or str(position))), label)

    return {item: identify(position, item) for position, item in enumerate(items)}


def _precedence(item: Element) -> tuple[int, str]:
    rank = _PRECEDENCE.index(item.name) if item.name in _PRECEDENCE else len(_PRECEDENCE)
    return rank, item.name


def _written_tag(item: Element) -> str:
    return next(filter(None, (item["TagName"], *map(item.generic, _TAGS))), "")


def _tag(item: Element) -> str:
    """The name that is unique in the plant. A nozzle's or segment's name is only local."""
    if item.name in ("Nozzle", "PipingNetworkSegment"):
        return ""
    if tag := _written_tag(item):
        return tag
    function = "ProcessInstrumentationFunction"
    parts = [item.generic(f"{function}{part}") for part in ("Category", "s", "Number")]
    return "".join(parts) if parts[0] and parts[2] else ""


def _long_tag(item: Element) -> str:
    """A part's name after that of the nearest tagged whole, such as T-101-N1."""
    own = next(filter(None, map(item.generic, _SUB_TAGS)), "") or _written_tag(item)
    whole = item.parent
    while whole and not _tag(whole):
        whole = whole.parent
    if not own or not whole:
        return ""
    return own if own.startswith(_tag(whole)) and own != _tag(whole) else f"{_tag(whole)}-{own}"


def _structure_code(item: Element) -> str:
    codes = (
        each["Value"] for name, each in item.generic_attributes() if name.endswith(_STRUCTURE_CODES)
    )
    return next(codes, "")
