"""Reads numbers as people type them, with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache

from plantledger.rdf import xsd
from plantledger.rdf.terms import XSD, Term, literal
from plantledger.readers.tables.sheet import Cell, Measure

MARKS = {"point": ".", "comma": ","}

_GROUPING = {".": ", '\u2019", ",": ". '\u2019"}
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{others}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d{1,2})?",
        re.ASCII,
    )
    for mark, others in _GROUPING.items()
}
_FRACTION = re.compile(r"(?:(\d{1,3})[ -]+)?(\d\d?)[/\u2044](2|4|8|16|32|64)")
# The minus sign, and the full-width forms of East Asian keyboards.
_PLAIN = {0x2212: "-"} | {ord(char) + 0xFEE0: char for char in "0123456789+-.,"}
_WITH_UNIT = re.compile(r"([-+]?[.,]?\d(?:[\d.,'\u2019]| \d{3}\b)*(?:[eE][-+]?\d+)?) *(.*)")


def plain(written: str) -> str:
    """With ASCII digits and signs."""
    return written.translate(_PLAIN)


@lru_cache(maxsize=10_000)
def readings(cell: Cell) -> Mapping[str, Decimal]:
    """The number under each decimal mark that makes it one."""
    if not isinstance(cell, str):
        return dict.fromkeys(_FORMS, cell) if isinstance(cell, Decimal) else {}
    written = plain(cell)
    return {
        mark: Decimal(re.sub(f"[{_GROUPING[mark]}]", "", written).replace(",", "."))
        for mark, form in _FORMS.items()
        if form.fullmatch(written)
    }


def fraction(cell: Cell) -> Decimal | None:
    """A size such as `3/4`, `1 1/2` or `1½`. Other denominators are more likely pairs of values."""
    written = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅛-⅞])", " ", str(cell))).strip()
    match = _FRACTION.fullmatch(written)
    if not match or int(match[2]) >= int(match[3]) or int(match[2]) % 2 == 0:
        return None
    return int(match[1] or 0) + Decimal(match[2]) / Decimal(match[3])


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells show, if some of them do and these agree."""
    shown = {next(iter(found)) for found in map(readings, cells) if len(found) == 1}
    return shown.pop() if len(shown) == 1 else None


def number(cell: Cell, mark: str | None) -> Decimal | None:
    """None for what is no number, and for one like 1.234 when there is no `mark` to settle it."""
    found = readings(cell)
    values = set(found.values())
    return values.pop() if len(values) == 1 else found.get(mark or "")


def split_unit(cell: Cell) -> tuple[Cell, str | None]:
    """`16 barg` as its number and what follows it."""
    if isinstance(cell, Measure):
        return cell.number, cell.unit
    match = _WITH_UNIT.fullmatch(plain(cell)) if isinstance(cell, str) else None
    return (match[1], match[2]) if match and match[2] else (cell, None)


def as_literal(value: Decimal) -> Term:
    written = xsd.decimal_text(value)
    return literal(written, XSD.decimal if "." in written else XSD.integer)
