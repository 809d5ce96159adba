"""Writes users' terms and words into SPARQL, where they can be nothing but terms and words."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

import pyoxigraph as ox

from plantledger.index.remote.layout import iri_of
from plantledger.rdf.terms import PL, Term, is_literal, literal

_LONGEST_WORD = 60
_SEPARATORS = "[ -/:-@_]*"
_LATIN = (*range(0xC0, 0x250), *range(0x1E00, 0x1F00))
_STROKED = {"o": "ø", "l": "ł", "d": "đð", "i": "ı"}  # noqa: RUF001


def node(thing: Term) -> str:
    """The IRI that the remote has for a thing. What can be no thing matches nothing."""
    try:
        return PL.nothing if is_literal(thing) else str(ox.NamedNode(iri_of(thing)))
    except ValueError:
        return PL.nothing


def values(variable: str, things: Iterable[Term]) -> str:
    return f"VALUES ?{variable} {{ {' '.join(map(node, things))} }}"


def words(text: str) -> list[str]:
    """Without case, accents or separators."""
    plain = "".join(_bases().get(letter, letter) for letter in unicodedata.normalize("NFC", text))
    return re.sub(r"[^\w\s]|_", "", plain.lower()).split()


def pattern(word: str, anchor: str = "") -> str:
    """A string for REGEX that finds one of those words, however it is accented or divided.

    Stores differ in what flags and classes do beyond ASCII, so each letter is spelled out.
    """
    spellings = _spellings()
    letters = ({c, c.upper(), *spellings.get(c, ())} for c in word[:_LONGEST_WORD])
    return literal(anchor + _SEPARATORS.join(f"({'|'.join(sorted(alike))})" for alike in letters))


@cache
def _bases() -> dict[str, str]:
    stroked = {c: base for base, letters in _STROKED.items() for c in letters + letters.upper()}
    accented = {c: unicodedata.normalize("NFD", c)[0].lower() for c in map(chr, _LATIN)}
    return {c: base for c, base in (accented | stroked).items() if base.isascii()}


@cache
def _spellings() -> dict[str, list[str]]:
    spellings = defaultdict(list)
    for letter, base in _bases().items():
        spellings[base].append(letter)
    return spellings
