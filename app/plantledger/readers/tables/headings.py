"""What the usual headings of tag lists and class lists mean."""

import re
from collections.abc import Mapping

from plantledger.readers.plant.names import key
from plantledger.readers.plant.tags import HEADINGS as PLANT_HEADINGS
from plantledger.readers.tables.mapping import Role

# For each role, the headings that have it. Where a list has two, the earlier one here wins.
TAG_LIST: Mapping[Role, str] = {
    "tag": "tag, tag number, tag name, tag id, tag code, equipment tag, equipment tag number, "
    "item tag, instrument tag, asset tag, functional location, func loc, floc, kks, tagnummer, "
    "technischer platz, repere, tag identifier, equipment number, equipment id, "
    "item number",
    "class": "tag class, tag class name, class, class name, classification, rdl class, "
    "cfihos class, tag class code, tag class cfihos unique code, class code, equipment type, "
    "tag type, object type, item type, instrument type, asset class, asset type, type, klasse, "
    "classe",
    "equipment_class": "equipment class, equipment class name, equipment class code, "
    "equipment class cfihos unique code",
    "plant": ", ".join(PLANT_HEADINGS),
    "parent": "parent tag, parent tag name, parent tag number, parent, parent id, part of, "
    "parent equipment, parent functional location, superior functional location, belongs to",
    "description": "description, tag description, service description, equipment description, "
    "service, desc, beschreibung, bezeichnung, designation",
    "serial": "serial number, serial, s/n, ser number, manufacturer serial number, "
    "equipment serial number, equipment manufacturer serial number, seriennummer",
    "manufacturer": "manufacturer, manufacturer name, manufacturer company name, maker, make, "
    "hersteller",
    "installed": "installed, installed date, installed on, installed at, installed from, "
    "date installed, install date, installation date, date of installation, "
    "actual installation date, equipment actual installation date, einbaudatum",
    "removed": "removed, removed date, removed on, removed at, date removed, removal date, "
    "remove date, date of removal, uninstalled, deinstalled, installed to, installed until, "
    "ausbaudatum",
    "property": "property name, property, attribute name, attribute, characteristic",
    "value": "property value, tag property value, equipment property value, attribute value, "
    "characteristic value, value",
}
# These stand for the tag only where the other headings are those of a tag list.
VAGUE_TAGS = ("name", "equipment", "equipment name", "asset", "asset id", "asset number", "item")
# These have no role, and speak for a list of tags all the same.
OF_TAGS_ONLY = set(
    map(key, ("location", "area", "process unit", "system", "model", "vendor", "supplier", "P&ID"))
)
# How much each of these headings speaks for a list of classes.
OF_CLASSES_ONLY = {
    key(heading): weight
    for weight, listed in {
        2: "superclass, superclasses, superclass name, parent class, parent class name, "
        "subclass of, specialization of",
        1: "definition, text definition, class definition",
    }.items()
    for heading in listed.split(", ")
}
CLASS_LIST: Mapping[Role, str] = {
    "name": "unique name, class name, class, subclass, name, label, preferred name, term",
    "superclass": "superclass, superclasses, superclass name, parent class, parent class name, "
    "subclass of, specialization of, parent, parent name",
    "definition": "text definition, definition, class definition, description",
    "synonym": "synonym, synonyms, synonym name, alias, alternative name",
    "code": "class code, code, class id, id, unique number, identifier",
}
REPEATABLE: tuple[Role, ...] = ("superclass", "synonym", "plant")

_UNIT = re.compile(r"(.+?)\s*(?:\[(.+)\]|\(((?:[^()]|\([^()]*\))+)\))")
_UNIT_COLUMN = re.compile(
    r"(.*?)[\s_(\[-]*(?:units?(?: of measure(?:ment)?)?|u\.?o\.?m\.?|einheit|\beu)"
    r"(?:(?<=measure) (?:name|symbol))?[)\]]?",
    re.IGNORECASE,
)


def heading_key(heading: str) -> str:
    """The same for `Tag No.`, `TAG_NUMBER` and `Tag #`."""
    return key(re.sub(r"#|(?i:(?<![a-z])n[or°º]|num)\.?$|(?<=[a-z])N[or]$", "number", heading))


def ranks(headings: Mapping[Role, str]) -> dict[str, tuple[Role, int]]:
    """Each heading's role, and its rank among the headings of that role."""
    return {
        heading_key(heading): (role, rank)
        for role, listed in headings.items()
        for rank, heading in enumerate(listed.split(", "))
    }


def split_brackets(heading: str) -> tuple[str, str | None]:
    """`Design pressure [barg]` as a name and what may be a unit."""
    match = _UNIT.fullmatch(" ".join(heading.split()))
    return (match[1], (match[2] or match[3]).strip()) if match else (heading, None)


def unit_column_of(heading: str) -> str | None:
    """For `Design pressure unit`, the heading whose unit it gives; empty for a bare `UoM`."""
    match = _UNIT_COLUMN.fullmatch(heading)
    return match[1] if match else None
