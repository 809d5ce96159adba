"""Tells a tag, which is unique in the plant, from a name that is only local.

Vendors write both as `TagName`: `P-4711` for a pump, but also `C1` for the first valve of each
line, `M001` for each actuator, and `PI` for each pressure indication.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property

from plantledger.rdf.terms import OMPEK, RDF, RDFS, Term, literal
from plantledger.readers.dexpi.drawing import Element
from plantledger.readers.plant.names import key, segment
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.statements import Statements
from plantledger.relational import Graph

LINE = "PipingNetworkSystem"
SEGMENT = "PipingNetworkSegment"
FUNCTION = "ProcessInstrumentationFunction"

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
# A number below 100, with one letter at most: 006, C1, M001.
_COUNTER = re.compile(r"[A-Z]?0*\d{1,2}", re.IGNORECASE)
# What may be a tag in one office and a counter in another: V-001, V101, BV1.
_SHORT = re.compile(r"[A-Z]?[-_. ]?\d{1,3}|[A-Z]{2,3}0*\d{1,2}", re.IGNORECASE)
# Where the number is still to come: P-???, P-1XX.
_UNNUMBERED = re.compile(r"\?|[-_. \d]XX+(?![A-Z\d])", re.IGNORECASE)
# What a drawing program calls a new symbol: Valve 1, FLANGE_12.
_NUMBERED_WORD = re.compile(r"([^\W\d_]{4,}(?:[ _][^\W\d_]+)*)[-_. #]*0*\d{1,2}")


def written_name(item: Element) -> str:
    return next(filter(None, (item["TagName"], *map(item.generic, _TAGS))), "")


def claimed_tag(item: Element) -> str:
    """What the file offers as the item's tag. A nozzle's or a segment's name never is one."""
    if item.name in ("Nozzle", SEGMENT):
        return ""
    if name := written_name(item):
        return name
    parts = [item.generic(f"{FUNCTION}{part}") for part in ("Category", "s", "Number")]
    return "".join(parts) if parts[0] and parts[2] else ""


def is_counter(name: str) -> bool:
    return bool(_COUNTER.fullmatch(name))


def is_local(item: Element) -> bool:
    """Whether the claimed tag, by its form and the item's place, cannot be unique in a plant."""
    name = claimed_tag(item)
    kind = key(item["ComponentClass"] + item.name)
    if _UNNUMBERED.search(name) or is_placeholder(name):
        return True
    if not any(map(str.isdigit, name)):
        # A flare may be tagged FLARE, but a pump called Pump has no tag yet.
        return key(name) in kind or item.whole is not None or item.name not in ("Equipment", LINE)
    if item.whole and (numbered := _NUMBERED_WORD.fullmatch(name)):
        return key(numbered[1]) in kind or numbered[1][1:].islower()
    if not is_counter(name):
        return False
    if name.isdigit() or item.whole is not None:
        return True
    if item.name == LINE:  # Its persistent id joins its sheets more surely than Q001 does.
        return bool(item.named("PersistentID"))
    return item.name not in ("Equipment", FUNCTION)


def repeats(items: Iterable[Element]) -> Iterator[list[Element]]:
    """The groups of items of one kind that claim one tag."""
    groups = defaultdict(list)
    for item in items:
        groups[segment(claimed_tag(item)), item.name].append(item)
    return (group for group in groups.values() if group[1:])


def namesakes(group: list[Element]) -> list[Element]:
    """Those of a group with one tag that are things of their own, not one thing drawn again."""
    if group[0].name == LINE:
        return group if len({item.generic("FluidCode") for item in group} - {""}) > 1 else []
    # Two instruments may share a transmitter, but a valve is in one place only.
    parts = [
        item
        for item in group
        if item.name == "PipingComponent" or (item.whole and not item.name.endswith("Function"))
    ]
    others = [item for item in group if item not in parts]
    name = claimed_tag(group[0])
    is_weak = is_counter(name) or name.isdigit() or not any(map(str.isdigit, name))
    if others[1:] and (is_weak or len({item["ComponentClass"] for item in others}) > 1):
        return group
    return parts


def is_short(name: str) -> bool:
    return bool(_SHORT.fullmatch(name))


class KnownWholes:
    """The line or equipment that each part is in, by the store and the load's earlier drawings."""

    def __init__(self, graph: Graph, statements: Statements) -> None:
        self._graph = graph
        self._statements = statements

    def is_taken(self, item: Element) -> bool:
        """Whether a part's name is in use in another whole. If not, it is from now on."""
        whole = item.whole.whole if item.whole and item.whole.name == SEGMENT else item.whole
        if not (whole and (whole.name == LINE or whole.name == item.name == "Equipment")):
            return False
        if not claimed_tag(whole) or is_local(whole):
            return False
        own, part = (self._statements.tag_iri(claimed_tag(each)) for each in (whole, item))
        return own not in self._wholes.setdefault(part, {own})

    @cached_property
    def _wholes(self) -> dict[Term, set[Term]]:
        graph = self._graph
        parts = graph.pairs(OMPEK.arrangement_of_individual)
        segments = graph.pattern("s", p=[RDFS.label], o=[literal("piping network segment")])
        wholes: dict[Term, set[Term]] = {}
        for part, whole in graph.select(f"""
            SELECT component.o, line.s FROM {parts} component
            JOIN {parts} line ON line.o = component.s
            JOIN {graph.pairs(RDF.type)} typed ON typed.s = component.s
            WHERE typed.o IN {segments}
            UNION ALL SELECT o, s FROM {graph.pairs(OMPEK.assembly_of_individual)}
        """):
            wholes.setdefault(part, set()).add(whole)
        return wholes
