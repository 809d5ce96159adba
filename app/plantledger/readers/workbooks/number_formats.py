"""Applies Excel's number formats, as far as they change what a cell means.

A format can make a number a date, a percentage, a quantity or a code. The rounding, grouping,
colour and currency that it adds are left out, so that no digit is lost.
"""

import math
import operator
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

from plantledger.readers.tables.sheet import Cell, Measure, cleaned

# The formats that a file need not define. The others show plain numbers.
_BUILT_IN = {9: "0%", 10: "0.00%", 46: "[h]:mm:ss", 67: "0%", 68: "0.00%", 79: "[h]:mm:ss"}
_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)}
_BUILT_IN_TIMES = {18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80}

_TOKEN = re.compile(
    r"""(?P<quoted>"[^"]*"?|\\.) | (?P<padding>[_*].) | (?P<bracket>\[[^\]]*\])
    | (?P<general>general|standard|@) | (?P<exponent>e[-+][0#]+)
    | (?P<fraction>(?:\\?\ )?[0#?]+/[\d#?]+) | (?P<digit>[0#?])
    | (?P<date>[ymdhs]) | (?P<other>.)""",
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_CURRENCIES = "$€£¥₹"
_NUMBER = ("digit", "general", "exponent", "fraction")
_LAST_DAY = 2_958_465  # 31 December 9999


def decimal(value: float) -> Decimal:
    return Decimal(f"{value:.15g}")  # Excel keeps 15 digits; the rest is binary noise.


def scaled(number: Decimal, power: int) -> Decimal:
    return decimal(float(number.scaleb(power)))


def duration(seconds: int) -> str:
    minutes, seconds = divmod(seconds, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


def decorated(number: Decimal, before: str, digits: str, after: str) -> Cell:
    """What a number means when it is shown as `digits` between two texts."""
    if number < 0 and "(" in before:  # Accountants put a negative number in brackets.
        before, after = before.replace("(", "", 1), "".join(after.rsplit(")", 1))
    unit = after.strip(f" {_CURRENCIES}" + "-" * (number < 0))
    if before.strip(f" +-\u2212{_CURRENCIES}"):
        return cleaned(before + digits + after)
    is_padded = re.fullmatch(r"0\d+", digits) is not None
    sign = "-" * (number < 0)
    written = sign + digits if is_padded else f"{number:f}"
    if unit:
        gap = " " * (after.startswith(" ") or unit == "%")
        return Measure(f"{written}{gap}{unit}", number, unit)
    if is_padded:
        return written
    # The zero that ends 4712.10 is part of a code, and harmless in a quantity.
    is_exact = re.fullmatch(r"\d+\.0*[1-9]\d*", digits) and Decimal(digits) == abs(number)
    return Decimal(sign + digits) if is_exact else number


@dataclass(frozen=True)
class _Token:
    kind: str
    text: str


class _Section:
    """One of the parts between a format's semicolons."""

    def __init__(self, tokens: list[_Token]) -> None:
        brackets = [token.text for token in tokens if token.kind == "bracket"]
        self.condition = next(filter(None, map(_CONDITION.fullmatch, brackets)), None)
        self.is_elapsed = any(re.fullmatch(r"(?i)\[(h+|m+|s+)\]", each) for each in brackets)
        tokens = [token for token in tokens if token.kind not in ("bracket", "padding")]
        letters = {token.text.lower() for token in tokens if token.kind == "date"}
        # Some programs leave the letters of a unit unquoted, as in `0.0 mm`.
        has_digits = any(t.kind in _NUMBER for t in tokens) and letters.isdisjoint("yd")
        self.is_date = bool(letters) and (not has_digits or tokens[0].kind == "date")
        self.is_time = letters.isdisjoint("yd") and not letters.isdisjoint("hs")
        self.takes_text = _Token("general", "@") in tokens
        self.tokens = tokens
        self.scale = 2 * tokens.count(_Token("other", "%"))

        places = [place for place, token in enumerate(tokens) if token.kind in _NUMBER]
        self.has_number = bool(places)
        start, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
        if start and places and tokens[start - 1] == _Token("other", "."):
            start -= 1
        body = tokens[start:end]
        for token in tokens[end:]:
            if token not in (_Token("other", ","), _Token("other", ".")):
                break
            self.scale -= 3 * (token.text == ",")  # A comma after the digits shows thousands.
            end += 1
        self.before, self.after = _text(tokens[:start]), _text(tokens[end:])
        self.is_plain = any(token.kind in _NUMBER[1:] for token in body)
        point = body.index(_Token("other", ".")) if _Token("other", ".") in body else len(body)
        self.is_grouped = _Token("other", ",") in body
        self.whole = [token for token in body[:point] if token != _Token("other", ",")]
        self.decimals = "".join(token.text for token in body[point:] if token.kind == "digit")
        # Text between the digits makes a code, as in 000-00, unless it only groups thousands.
        between = _text(token for token in self.whole if token.kind != "digit")
        has_hash = _Token("digit", "#") in self.whole
        self.is_code = not self.is_plain and bool(between.strip(" '\xa0" if has_hash else ""))

    def holds(self, number: Decimal) -> bool:
        assert self.condition
        return bool(_COMPARISONS[self.condition[1]](number, Decimal(self.condition[2])))

    def show(self, number: Decimal) -> Cell:
        if not self.has_number:
            return cleaned(self.before)
        number = scaled(number, self.scale)
        digits = f"{abs(number):f}" if self.is_plain else self._digits(abs(number))
        if self.is_code:
            return cleaned(self.before + digits + self.after)
        return decorated(number, self.before, digits, self.after)

    def is_dash(self) -> bool:
        return _text(t for t in self.tokens if t.text != "?").strip(f" {_CURRENCIES}") in (
            "-",
            "\u2013",
        )

    def _digits(self, number: Decimal) -> str:
        with localcontext(rounding=ROUND_HALF_UP):
            whole, _, decimals = f"{number:.{len(self.decimals)}f}".partition(".")
        decimals = decimals.rstrip("0").ljust(self.decimals.count("0"), "0")
        if self.is_code:
            whole = self._interleaved(whole)
        elif not self.is_grouped:
            whole = whole.zfill(self.whole.count(_Token("digit", "0")))
        return f"{whole}.{decimals}" if decimals else whole

    def _interleaved(self, digits: str) -> str:
        """Fill the placeholders from the right. The first takes all digits that are left."""
        shown = ""
        for token in reversed(self.whole):
            if token.kind == "digit":
                shown, digits = (digits[-1:] or token.text.strip("#?")) + shown, digits[:-1]
            else:
                shown = token.text + shown
        return digits + shown


class NumberFormat:
    """`is_1904` tells that the workbook counts its days from that year, not from 1900."""

    def __init__(self, code: str, is_1904: bool = False) -> None:
        parts: list[list[_Token]] = [[]]
        for match in _TOKEN.finditer(code or "General"):
            kind, text = match.lastgroup or "", match[0]
            if text == ";":
                parts.append([])
            elif kind == "quoted":
                parts[-1].append(_Token(kind, text[1:] if text[0] == "\\" else text.strip('"')))
            else:
                parts[-1].append(_Token(kind, text))
        sections = list(map(_Section, parts))
        self._for_text = sections.pop() if sections[3:] or sections[-1].takes_text else None
        self._sections = sections or [_Section([_Token("general", "General")])]
        self._is_general = code.lower() in ("", "general", "@")
        self._is_1904 = is_1904

    def number(self, value: float) -> Cell:
        """An empty text if the format hides the number."""
        if not math.isfinite(value):
            return "#NUM!"
        number = decimal(value)
        if self._is_general:
            return number
        section = self._section(number)
        if section.is_elapsed or section.is_date:
            return self._moment(number, section)
        if not number and section.is_dash():  # It is how accountants write a zero.
            section = self._sections[0]
        return section.show(number)

    def text(self, text: str) -> str:
        if self._is_general or not self._for_text:
            return text
        shown = (text if token.kind == "general" else token.text for token in self._for_text.tokens)
        return cleaned("".join(shown))

    def _section(self, number: Decimal) -> _Section:
        """Unless they have conditions, they are for positive numbers, negative ones and zero."""
        sections = self._sections
        is_usual = (number > 0 if sections[2:] else number >= 0, number < 0)
        for section, usual in zip(sections, is_usual, strict=False):
            if section.holds(number) if section.condition else usual:
                return section
        if sections[-1].condition and len(sections) < 3:
            return _Section([_Token("general", "General")])
        return sections[-1]

    def _moment(self, days: Decimal, section: _Section) -> Cell:
        if not 0 <= days <= _LAST_DAY:
            return days
        seconds = round(days * 86_400)
        if section.is_elapsed or (section.is_time and days < 1):
            return duration(seconds)
        if days < 1 and not self._is_1904:  # Excel shows day 0 for a reference to an empty cell.
            return duration(seconds) if days else ""
        # Excel counts a 29 February 1900, which there never was.
        epoch = datetime(1904, 1, 1) if self._is_1904 else datetime(1899, 12, 30 + (days < 61))
        moment = epoch + timedelta(seconds=seconds)
        return moment if seconds % 86_400 else moment.date()


class Styles:
    """The number format of each cell style. `codes` has the formats that the file defines."""

    def __init__(self, ids: Iterable[int], codes: Mapping[int, str], is_1904: bool) -> None:
        ids = list(ids)
        formats = {id: NumberFormat(codes.get(id) or _built_in(id), is_1904) for id in set(ids)}
        self._formats = dict(enumerate(formats[id] for id in ids))
        self._general = NumberFormat("")

    def __getitem__(self, style: int) -> NumberFormat:
        return self._formats.get(style, self._general)


def _built_in(id: int) -> str:
    moment = "h:mm" if id in _BUILT_IN_TIMES else "yyyy-mm-dd"
    return _BUILT_IN.get(id, moment if id in _BUILT_IN_DATES else "")


def _text(tokens: Iterable[_Token]) -> str:
    return "".join(token.text for token in tokens)
