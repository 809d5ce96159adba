"""A grid of cells, from a CSV file or a workbook."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Self, TypeAlias

from plantledger.errors import Place

Cell: TypeAlias = str | Decimal | date

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad\x00\x1a"))
# The two ways in which people keep Excel from taking 007 for a number.
_GUARDED = re.compile(r"""="([^"]*)"|'([-+=@\d][^']*)""")
_NOTHING = {"", "-", "--", "\u2013", "\u2014", "?", "n/a", "#n/a", "n.a.", "null", "nan", "\\n"}
# What a formula that failed leaves in its cell, in English and in German.
FAILURES = frozenset(
    {"#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
    | {"#N/A", "#BEZUG!", "#WERT!", "#ZAHL!", "#NV"}
)


class Measure(str):
    """A number that its format shows with a unit, as in `12.345 %`. It reads one way only."""

    number: Decimal
    unit: str

    def __new__(cls, shown: str, number: Decimal, unit: str) -> Self:
        self = super().__new__(cls, shown)
        self.number, self.unit = number, unit
        return self


@dataclass(frozen=True)
class Row:
    number: int
    cells: list[Cell]

    def __getitem__(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank. A workbook's sheet has a `name`; CSV has a `delimiter`."""

    source: str
    rows: list[Row]
    name: str | None = None
    delimiter: str | None = None
    columns: Sequence[int] = ()  # Where each cell of a row is, if empty columns were left out.

    def __str__(self) -> str:
        return f"{self.source}, sheet {self.name}" if self.name else self.source

    def place(self, row: Row, index: int) -> Place:
        return Place(str(self), row.number, self._column(index) + 1)

    def letters(self, index: int) -> str:
        return column_letters(self._column(index))

    def _column(self, index: int) -> int:
        return self.columns[index] if index < len(self.columns) else index


def cleaned(written: str) -> str:
    """A cell's text without padding, invisible characters and differences of line ends."""
    if not written.isascii() or not written.isprintable():
        written = unicodedata.normalize("NFC", written.translate(_INVISIBLE))
        written = re.sub(r"\r\n?", "\n", re.sub(r"[\xa0\u2009\u202f]", " ", written))
    written = written.strip()
    guarded = _GUARDED.fullmatch(written) if written.startswith(("=", "'")) else None
    return (guarded[1] or guarded[2] or "") if guarded else written


def text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.isoformat() if isinstance(cell, date) else f"{cell:f}"


def is_blank(cell: Cell) -> bool:
    """Empty, or one of the marks that stand for no value."""
    return isinstance(cell, str) and (cell.lower() in _NOTHING or cell in FAILURES)


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
