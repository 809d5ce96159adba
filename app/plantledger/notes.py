"""Notes tell the user what was skipped, guessed or not checked. Many of one kind are summed."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Self

_SHOWN_OF_A_KIND = 3
_PARTICULARS = re.compile(r"“[^”]*”|<[^<>\s]*>|\S*[\d:/]\S*")


class Note(str):
    """A note's text. `kind` is shared by the notes to sum; `summed` holds those it stands for."""

    kind: str
    summed: tuple[str, ...]

    def __new__(cls, text: str, kind: str = "", summed: Iterable[str] = ()) -> Self:
        note = super().__new__(cls, text)
        note.kind, note.summed = kind or kind_of(text), tuple(summed)
        return note


def kind_of(note: str) -> str:
    """For plain text, that is the text without its quotations, IRIs, names and numbers."""
    return note.kind if isinstance(note, Note) else _PARTICULARS.sub("", note)


def summed(notes: Iterable[str]) -> tuple[str, ...]:
    """The first few notes of each kind, the last of which counts the rest."""
    shown: list[str] = []
    alike: defaultdict[str, list[str]] = defaultdict(list)
    last: dict[str, int] = {}
    for note in dict.fromkeys(in_full(notes)):
        alike[kind := kind_of(note)].append(note)
        if len(alike[kind]) <= _SHOWN_OF_A_KIND:
            last[kind] = len(shown)
            shown.append(note)
    for kind, place in last.items():
        if len(rest := alike[kind][_SHOWN_OF_A_KIND - 1 :]) > 1:
            shown[place] = Note(f"{rest[0]} (and {len(rest) - 1:,} more like this)", kind, rest)
    return tuple(shown)


def in_full(notes: Iterable[str]) -> tuple[str, ...]:
    """Every note, with those that were summed in place of their sum."""
    return tuple(
        each for note in notes for each in (isinstance(note, Note) and note.summed) or [note]
    )
