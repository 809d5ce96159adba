"""Compares names as people do, whatever their case, accents, spaces and punctuation."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote

# Punctuation that tells names apart: 1.5 inch from 15 inch, 1/2 from 12, A+ from A.
_NOISE = re.compile(r"(?!(?<=\d)[./](?=\d))[^\w+<>%]|_")
_PLAIN = re.compile(r"[A-Z0-9._-]+")
_DASHES = re.compile("[\u2010-\u2015\u2212]")


@lru_cache(maxsize=50_000)
def key(name: str) -> str:
    """The same for `Centrifugal pump`, `CENTRIFUGAL_PUMP` and `CentrifugalPump`."""
    return _NOISE.sub("", unicodedata.normalize("NFKD", name).casefold()) or name


@lru_cache(maxsize=50_000)
def segment(name: str) -> str:
    """A name as one path segment of an IRI. Letter case and the kind of dash are ignored."""
    if _PLAIN.fullmatch(name):
        return name
    return quote(_DASHES.sub("-", " ".join(name.upper().split())), safe="")


def words(name: str) -> str:
    """`PlateHeatExchanger` as `plate heat exchanger`."""
    return re.sub(r"(?<=[a-z\d])(?=[A-Z(])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name).lower()


def nearest(name: str, known: Iterable[str], cutoff: float) -> list[str]:
    """Up to three known names that are at least `cutoff` alike, from 0 to 1, the best first."""
    by_key = {key(each): each for each in known}
    return [by_key[each] for each in difflib.get_close_matches(key(name), by_key, 3, cutoff)]
