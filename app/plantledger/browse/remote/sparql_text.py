"""Pieces of SPARQL for a remote index. Users' terms and words are escaped on the way in."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cache

import pyoxigraph as ox

from plantledger.rdf.terms import PL, Term, is_literal, literal
from plantledger.store.remote.layout import iri_of

_BATCH = 100
_LONGEST_WORD = 60
_SEPARATORS = "[ -/:-@_]*"
_LATIN = (*range(0xC0, 0x250), *range(0x1E00, 0x1F00))
_STROKED = {"o": "ø", "l": "ł", "d": "đð", "i": "ı"}  # noqa: RUF001


def node(thing: Term) -> str:
    """The IRI that the remote has for a thing. A literal or a bad IRI matches nothing."""
    try:
        return PL.nothing if is_literal(thing) else str(ox.NamedNode(iri_of(thing)))
    except ValueError:
        return PL.nothing


def values(variable: str, things: Iterable[Term]) -> str:
    return f"VALUES ?{variable} {{ {' '.join(map(node, things))} }}"


def batches(things: Collection[Term]) -> Iterator[list[Term]]:
    """Stores limit the length of a query, and some that of a result."""
    ordered = sorted(things)
    return (ordered[start : start + _BATCH] for start in range(0, len(ordered), _BATCH))


def paged(select: str, limit: int, offset: int = 0) -> str:
    """Virtuoso sorts no more than 10,000 rows for a LIMIT, unless the sorting is a subquery."""
    if offset:
        return f"SELECT * {{ {{ {select} }} }} LIMIT {limit} OFFSET {offset}"
    return f"{select} LIMIT {limit}"


def words(text: str) -> list[str]:
    """The words of a text, without case, accents or separators."""
    plain = "".join(_bases().get(letter, letter) for letter in unicodedata.normalize("NFC", text))
    return re.sub(r"[^\w\s]|_", "", plain.lower()).split()


def regex(word: str, anchor: str = "") -> str:
    """A string for REGEX that finds one of `words`, with any case, accents and separators.

    Stores differ in what flags and classes do beyond ASCII, so each letter's variants are listed.
    """
    variants = _variants()
    letters = ({c, c.upper(), *variants.get(c, ())} for c in word[:_LONGEST_WORD])
    return literal(anchor + _SEPARATORS.join(f"({'|'.join(sorted(alike))})" for alike in letters))


@cache
def _bases() -> dict[str, str]:
    """The plain ASCII letter of each accented one."""
    stroked = {c: base for base, letters in _STROKED.items() for c in letters + letters.upper()}
    accented = {c: unicodedata.normalize("NFD", c)[0].lower() for c in map(chr, _LATIN)}
    return {c: base for c, base in (accented | stroked).items() if base.isascii()}


@cache
def _variants() -> dict[str, list[str]]:
    variants = defaultdict(list)
    for letter, base in _bases().items():
        variants[base].append(letter)
    return variants
