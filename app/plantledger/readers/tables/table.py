"""Finds the table in a sheet: its heading row, what kind it is, and its rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from plantledger.errors import InputError, ParseError
from plantledger.readers.job import Job
from plantledger.readers.tables import headings
from plantledger.readers.tables.headings import heading_key, split_brackets
from plantledger.readers.tables.mapping import Mapping, Role
from plantledger.readers.tables.sheet import FAILURES, Row, Sheet, column_letters, is_blank, text

Kind = Literal["cfihos", "classes", "tags"]

_TAG_RANKS = headings.ranks(headings.TAG_LIST)
_VAGUE_RANKS = _TAG_RANKS | headings.ranks({"tag": ", ".join(headings.VAGUE_TAGS)})
_CLASS_RANKS = headings.ranks(headings.CLASS_LIST)
_MOST_TITLE_ROWS = 50
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|count)\b(?![-\d]).*", re.IGNORECASE)
_REMARK = re.compile(
    r"#.*|[-=`]{3,}.*|.*: .*|\(?\d+ (rows?|records?|items?|tags)\b.*|(?=.*[a-z]{3})(\S+ ){3}.*",
    re.S,
)


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    kind: Kind
    head: Row
    columns: dict[Role, list[int]]
    body: list[Row]

    def heading(self, index: int) -> str:
        return " ".join(text(self.head[index]).split())

    def get(self, row: Row, role: Role) -> str:
        cell = row[self.columns[role][0]] if role in self.columns else ""
        return "" if is_blank(cell) else text(cell)

    def locate(self, row: Row, index: int) -> str:
        heading = f" ({self.heading(index)})" if self.heading(index) else ""
        return f"row {row.number}, column {column_letters(index)}{heading}"

    def error(self, row: Row, index: int, message: str, hint: str | None = None) -> InputError:
        return ParseError(
            f"{self.locate(row, index)}: {message}", self.sheet.place(row, index), hint
        )

    def records(self, job: Job) -> Iterator[Row]:
        """The rows of data, without repeated headings, totals and remarks."""
        keys = [self.columns[role][0] for role in ("tag", "serial", "name") if role in self.columns]
        titles = {index: heading_key(self.heading(index)) for index in keys}
        for row in self.body:
            if any(heading_key(text(row[index])) == title for index, title in titles.items()):
                continue
            if self._is_remark(row):
                job.note(self.sheet.place(row, 0), "skipped a total or remark", topic="remark")
                continue
            self._check_width(row)
            if not FAILURES.isdisjoint(row.cells):
                self._note_failures(row, job)
            yield row

    def where(self, row: Row, index: int) -> str:
        return f"{self.sheet}, {self.locate(row, index)}"

    def _note_failures(self, row: Row, job: Job) -> None:
        for index, cell in enumerate(row.cells):
            if cell in FAILURES:
                message = f"a formula has no result ({cell}), which was read as no value"
                job.note(self.where(row, index), message, topic="formula")

    def _is_remark(self, row: Row) -> bool:
        filled = [index for index, cell in enumerate(row.cells) if cell != ""]
        first = text(row[filled[0]])
        if self.kind == "classes":  # A class's name may be any words.
            return len(filled) == 1 and first.startswith(("#", "```"))
        described = any(self.get(row, role) for role in ("class", "serial") if filled[1:])
        if _TOTAL.fullmatch(first) and not described:
            return True
        return first.startswith("# ") or (len(filled) == 1 and bool(_REMARK.fullmatch(first)))

    def _check_width(self, row: Row) -> None:
        width = len(self.head.cells)
        if self.sheet.delimiter and any(row.cells[width:]):
            message = f"the row has {len(row.cells)} cells under {width} headings"
            hint = f"put quotes around a value that holds “{self.sheet.delimiter}”"
            raise self.error(row, width, message, hint)


def likeness(row: Row, mapping: Mapping) -> int:
    """How many of a row's cells are headings that we know; 0 if they make no table."""
    kind, columns = _interpret(row, mapping)
    return len(row.cells) if kind == "cfihos" else len(columns)


def find(sheet: Sheet, mapping: Mapping) -> Table | None:
    scores = [likeness(row, mapping) for row in sheet.rows[:_MOST_TITLE_ROWS]]
    if not any(scores):
        return None
    start = scores.index(max(scores))
    # Of two heading rows with merged cells, the lower is the more specific.
    if sheet.name and scores[start + 1 : start + 2] == [scores[start]]:
        start += 1
    head = sheet.rows[start]
    kind, columns = _interpret(head, mapping)
    assert kind is not None
    table = Table(sheet, kind, head, columns, sheet.rows[start + 1 :])
    for role, (first, *others) in columns.items():
        if others and role not in headings.REPEATABLE:
            message = f"column {column_letters(first)} has this heading too"
            raise table.error(head, others[0], message, "rename or remove one of them")
    return table


def _interpret(row: Row, mapping: Mapping) -> tuple[Kind | None, dict[Role, list[int]]]:
    titles = [text(cell) for cell in row.cells]
    keys = set(map(heading_key, titles))
    tags = _columns(titles, _TAG_RANKS, mapping)
    if (
        "tag" not in tags
        and "class" in tags
        and not any(map(headings.OF_CLASSES_ONLY.search, keys))
    ):
        tags = _columns(titles, _VAGUE_RANKS, mapping)
    if ("property" in tags) != ("value" in tags):
        tags = {role: each for role, each in tags.items() if role not in ("property", "value")}
    if "tag" in tags or "serial" in tags:
        return "tags", tags
    if any(key.endswith("cfihosuniquecode") for key in keys) and len(keys) > 2:
        return "cfihos", {}
    classes = _columns(titles, _CLASS_RANKS, mapping)
    if "name" in classes and ("superclass" in classes or "definition" in classes):
        return "classes", classes
    return None, {}


def _columns(
    titles: list[str], usual: dict[str, tuple[Role, int]], mapping: Mapping
) -> dict[Role, list[int]]:
    roles = {role for role, _ in usual.values()}
    taken = set(map(heading_key, (*mapping.ignore, *mapping.properties)))
    known = {key: found for key, found in usual.items() if key not in taken} | {
        heading_key(heading): (role, -1)
        for role, heading in mapping.columns.items()
        if role in roles
    }
    ranked: dict[Role, list[tuple[int, int]]] = {}
    for index, title in enumerate(titles):
        key = heading_key(title)
        found = known.get(key) or known.get(heading_key(split_brackets(title)[0]))
        numbered = known.get(key.rstrip("0123456789"))
        if found := found or (
            numbered if numbered and numbered[0] in headings.REPEATABLE else None
        ):
            ranked.setdefault(found[0], []).append((found[1], index))
    return {
        role: [index for rank, index in each if rank == min(each)[0]]
        for role, each in ranked.items()
    }
