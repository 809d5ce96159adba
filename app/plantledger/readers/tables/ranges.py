"""Reads what engineers write in place of one number: a range, a bound, or words such as FV."""

import re
from functools import lru_cache
from typing import NamedTuple

from plantledger.readers.tables import numbers
from plantledger.readers.tables.sheet import Cell

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ '\u2019]\d{3}\b)+|\d+|(?=[.,]\d))(?:[.,]\d+)*(?:e[-+]?\d+)?"
_UNIT = r"(?:[^\W\d]|[%°\"])[^<>=]{0,24}?"
_RANGE = re.compile(
    rf"(?:from )?({_NUMBER}) ?({_UNIT})?? ?(?:[-\u2010-\u2015~÷…]|\.{{2,3}}|to|bis)"
    rf" ?({_NUMBER}) ?({_UNIT})?",
    re.IGNORECASE,
)
_SIGNS = {
    **dict.fromkeys((">", "above", "over", "more than", "greater than"), ">"),
    **dict.fromkeys(("≥", ">=", "=>", "min", "min.", "minimum", "at least"), "≥"),
    **dict.fromkeys(("<", "below", "under", "less than"), "<"),
    **dict.fromkeys(("≤", "<=", "=<", "max", "max.", "maximum", "up to", "at most"), "≤"),
}
_BOUND = re.compile(
    rf"(?P<sign>{'|'.join(map(re.escape, _SIGNS))}) ?(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
# "5 min" is left out: it may be a time.
_BOUND_AFTER = re.compile(
    rf"(?P<number>{_NUMBER}) ?(?P<unit>{_UNIT})?? ?"
    r"\(?(?P<sign>m(?:ax|in)imum|max|min(?=[.)]))\.?\)?",
    re.IGNORECASE,
)
_WORDS = re.compile(
    r"(?<![a-z])(?:[fh]\.?v|(?:full |half )?vac(?:uum)?|atm(?:os(?:pher(?:e|ic))?)?|amb(?:ient)?|"
    r"nnf|nil|negl(?:igible)?|trace|var(?:ies|iable|ious)|sat(?:urated)?|flooded|hydrostatic|"
    r"static(?: head)?|(?:liquid |water )?full(?: of (?:water|liquid))?|empty|balance|"
    r"std|standard|(?:see|refer to|(?:as )?per) [a-z].*|notes? ?\d+|min|max|hold|tb[acd])(?![a-z])",
    re.IGNORECASE,
)
_LINKS = re.compile(
    r"(?i)[/±~≈&+@;()≤≥*\u00d7]|[<>]=?|\b(?:to|and|or|at|approx|ca|about)\b|(?<![a-z])x"
)
_ONE_VALUE = re.compile(rf"[-. ]*(?:{_NUMBER}(?: ?- ?{_NUMBER})?(?: ?{_UNIT})?)?[-. ]*", re.I)
_DESIGNATION = re.compile(r"(?i)(?:dn|pn|nps|nb|cl|class|sch|ansi)\.? ?\d[\d./ -]*|\d+ ?#")
_LONGEST = 80


class Range(NamedTuple):
    """The ends as written. A bound has one end, and a `sign` such as `>`."""

    low: str | None
    high: str | None
    unit: str | None
    sign: str = ""


@lru_cache(maxsize=10_000)
def read(cell: Cell) -> Range | None:
    if not isinstance(cell, str) or len(cell) > _LONGEST or numbers.readings(cell):
        return None
    written = " ".join(numbers.plain(cell).split())
    if (match := _RANGE.fullmatch(written)) and not numbers.fraction(written):
        low, first_unit, high, unit = match.groups()
        return Range(low, high, unit) if first_unit in (None, unit) else None
    if match := _BOUND.fullmatch(written) or _BOUND_AFTER.fullmatch(written):
        sign, number = _SIGNS[match["sign"].lower()], match["number"]
        low, high = (number, None) if sign in ">≥" else (None, number)
        return Range(low, high, match["unit"], sign)
    return None


def is_expression(cell: Cell) -> bool:
    """Whether it is made of the trade's words and of numbers, as `ATM`, `FV/3.5` and `10±2` are."""
    if not isinstance(cell, str) or len(cell) > _LONGEST or numbers.readings(cell.strip("()")):
        return False
    parts = _LINKS.split(_WORDS.sub("/", numbers.plain(cell)))
    says_something = _WORDS.search(cell) or re.search(r"\d", cell)
    return len(parts) > 1 and bool(says_something) and all(map(_ONE_VALUE.fullmatch, parts))


def is_designation(cell: Cell) -> bool:
    """Whether it is a nominal size or a rating, such as `DN50` or `150#`."""
    return isinstance(cell, str) and _DESIGNATION.fullmatch(cell) is not None


def lacks_unit(expression: str) -> bool:
    """Whether it has numbers, and no word that could be their unit."""
    if re.search(r"(?i)\d ?atm", expression):
        return False
    rest = _LINKS.sub("", _WORDS.sub("", expression))
    return any(map(str.isdigit, rest)) and not re.search(r"[^\W\d]|[%°\"#]", rest)


def numbers_in(cell: Cell) -> list[Cell]:
    """The number that a cell starts with, or the ends of its range."""
    found = read(cell)
    return [end for end in found[:2] if end] if found else [numbers.split_unit(cell)[0]]


def is_value(cell: Cell) -> bool:
    """Whether it could stand under a unit."""
    is_number = any(map(numbers.readings, numbers_in(cell))) or numbers.fraction(cell)
    return bool(is_number) or is_expression(cell)
