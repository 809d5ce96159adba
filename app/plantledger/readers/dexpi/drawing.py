"""The plant items of a Proteus file, without its graphics."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from plantledger.readers import xml
from plantledger.readers.document import Document
from plantledger.settings import Settings

# Symbols and labels carry ids and classes too, and are no part of the plant.
_GRAPHICS = {"ShapeCatalogue", "Drawing", "Label", "MetaData", "PlantInformation"}
_ALWAYS_ITEMS = {
    "Equipment",
    "Nozzle",
    "PipingComponent",
    "PipingNetworkSystem",
    "PipingNetworkSegment",
}


@dataclass(eq=False)
class Element:
    name: str
    attributes: dict[str, str]
    line: int
    column: int
    parent: "Element | None" = None
    children: list["Element"] = field(default_factory=list)

    def __getitem__(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    @property
    def is_item(self) -> bool:
        is_classed = self["ID"] and (self["ComponentClass"] or self["TagName"])
        return self.name in _ALWAYS_ITEMS or (bool(is_classed) and self.name != "PlantModel")

    @property
    def whole(self) -> "Element | None":
        """The item that this one is nested in."""
        return self.parent if self.parent and self.parent.is_item else None

    def named(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]

    def generic_attributes(self) -> Iterator[tuple[str, "Element"]]:
        """Those with a value, each under its name less the ending that DEXPI adds."""
        for group in self.named("GenericAttributes"):
            for each in group.named("GenericAttribute"):
                name = each["Name"].removesuffix("AssignmentClass").removesuffix("Specialization")
                if name and each["Value"]:
                    yield name, each

    def generic(self, name: str) -> str:
        return next((each["Value"] for own, each in self.generic_attributes() if own == name), "")

    def items(self) -> Iterator["Element"]:
        """The plant items inside, each before its own parts."""
        pending = self.children[::-1]
        while pending:
            if (element := pending.pop()).is_item:
                yield element
                pending += element.children[::-1]


class Drawing(NamedTuple):
    """`items` has each whole before its parts."""

    title: str
    items: list[Element]


def parse(document: Document, settings: Settings) -> Drawing:
    title = ""
    top = current = Element("", {}, 1, 1)
    for event in xml.events(document, settings):
        if isinstance(event, xml.StartTag):
            name = event.name.rpartition(":")[2]
            element = Element(name, event.attributes, event.line, event.column, current)
            if name not in _GRAPHICS:
                current.children.append(element)
            elif name == "Drawing":
                title = f"{element['Name']} {element['Title']}"
            current = element
        elif isinstance(event, xml.EndTag):
            current = current.parent or top
    return Drawing(title, list(top.children[0].items()))
