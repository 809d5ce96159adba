"""Remarks: blanked out for the parser, and read for what they say about declarations.

A tagged remark (ISO 10303-11, 7.1.6.3) documents the item that it names. It may start with the
item's clause. A rule's may end with what mends a breach, and that of an entity whose instances are
classes, with the entity of their members. A schema's names its standard, and a numbered heading
gives the subject area of what follows:

    (*"calendar_schema" ISO 15926-2 *)
    (* 5.2.18 Dates *)
    (*"date" 5.2.18.8 A day of the calendar. *)
    (*"class_of_date" 5.2.18.9 A kind of day. Members: date (4.8.4). *)
    (*"date.wr1" The month must be from 1 to 12. Remedy: Correct the month. *)
"""

import re
from dataclasses import dataclass

from plantledger.errors import ParseError, Place

_OPENING = re.compile(r"'[^']*'|--[^\n]*|\(\*")
_BRACKET = re.compile(r"\(\*|\*\)")
_CLAUSE = r"[A-Z]?\d*(?:\.\d+)+"
_TAGGED = re.compile(
    rf'"([\w.]+)"\s*(?:({_CLAUSE}) )?(.*?)'
    rf"(?: Remedy: (.*)| Members: (\w+)(?: \(({_CLAUSE})\))?\.)?"
)
_HEADING = re.compile(r"(?:[A-Z]|\d+)(?:\.\d+)+ (.+)")


@dataclass(frozen=True)
class Note:
    text: str = ""
    clause: str | None = None
    remedy: str | None = None
    subject_area: str | None = None
    members: str | None = None
    members_clause: str | None = None


def strip_remarks(text: str, source: str) -> tuple[str, dict[str, Note]]:
    """The text with spaces for its remarks, so that positions hold, and the notes by their tags."""
    remarks = []
    pieces = []
    copied = position = 0
    while opening := _OPENING.search(text, position):
        start, position = opening.span()
        if opening[0].startswith("'"):
            continue
        if opening[0] == "(*":
            position = _end_of_remark(text, start, source)
            remarks.append(text[start + 2 : position - 2])
        else:
            remarks.append(opening[0][2:])
        blanks = "\n".join(" " * len(line) for line in text[start:position].split("\n"))
        pieces += [text[copied:start], blanks]
        copied = position
    return "".join([*pieces, text[copied:]]), _notes(remarks)


def _notes(remarks: list[str]) -> dict[str, Note]:
    notes = {}
    area = None
    for remark in (" ".join(remark.split()) for remark in remarks):
        if heading := _HEADING.fullmatch(remark):
            area = heading[1]
        elif tagged := _TAGGED.fullmatch(remark):
            area = None if tagged[3].startswith("ISO") else area
            tag, clause, words, remedy, members, members_clause = tagged.groups()
            notes[tag.lower()] = Note(words, clause, remedy, area, members, members_clause)
    return notes


def _end_of_remark(text: str, start: int, source: str) -> int:
    depth = 0
    for bracket in _BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "(*" else -1
        if not depth:
            return bracket.end()
    line = text.count("\n", 0, start)
    place = Place(source, line + 1, start - text.rfind("\n", 0, start), text.split("\n")[line])
    raise ParseError("this remark never ends", place, "remarks nest, so each (* needs its own *)")
