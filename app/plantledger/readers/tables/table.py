"""Finds the table in a sheet: its heading row, what kind it is, and its rows of data."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property

from plantledger.errors import BadCell
from plantledger.readers.job import Job
from plantledger.readers.tables import headings, kinds
from plantledger.readers.tables.headings import heading_key
from plantledger.readers.tables.mapping import Mapping, Role
from plantledger.readers.tables.sheet import FAILURES, Row, Sheet, is_blank, text

_MOST_TITLE_ROWS = 50
_DIGIT = re.compile(r"[0-9]")
_TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|count)\b(?![-\d]).*", re.IGNORECASE)
_REMARK = re.compile(
    r"#.*|[-=`]{3,}.*|.*: .*|\(?\d+ (rows?|records?|items?|tags)\b.*|(?=.*[a-z]{3})(\S+ ){3}.*",
    re.S,
)


@dataclass(frozen=True)
class Table:
    """`candidates` are all the columns whose heading could give a role, the likeliest first."""

    sheet: Sheet
    kind: kinds.Kind
    head: Row
    columns: dict[Role, list[int]]
    candidates: dict[Role, list[int]]
    body: list[Row]
    bad_cells: dict[tuple[int, int], BadCell] = field(default_factory=dict)  # By row and column.

    def heading(self, index: int) -> str:
        return " ".join(text(self.head[index]).split())

    def get(self, row: Row, role: Role) -> str:
        if role not in self.columns:
            return ""
        cell = row[self.columns[role][0]]
        return "" if is_blank(cell) else text(cell)

    def indexes(self, *roles: Role) -> list[int]:
        return [index for role in roles for index in self.columns.get(role, ())]

    def is_named(self, row: Row) -> bool:
        return bool(self.get(row, "tag") or self.get(row, "serial"))

    @cached_property
    def column(self) -> Callable[[int], str]:
        """How messages call the column with an index."""
        return cache(self._column)

    def _column(self, index: int) -> str:
        heading = f" ({self.heading(index)})" if self.heading(index) else ""
        return f"column {self.sheet.letters(index)}{heading}"

    def filled(self, rows: list[Row]) -> list[int]:
        """The columns in which any of the rows has a value."""
        width = max((len(row.cells) for row in rows), default=0)
        return [index for index in range(width) if not all(is_blank(row[index]) for row in rows)]

    def reject(self, row: Row, index: int, problem: str, hint: str | None = None) -> None:
        """Record a bad cell. Reading goes on, and the load is refused at its end."""
        place = self.sheet.source, self.sheet.name, row.number, self.sheet.letters(index)
        cell = BadCell(*place, self.heading(index), text(row[index]), problem, hint)
        self.bad_cells.setdefault((row.number, index), cell)

    def is_record(self, row: Row) -> bool:
        return not self._repeats_headings(row) and not self._is_remark(row)

    def records(self, job: Job) -> Iterator[Row]:
        """The rows of data, without repeated headings, totals and remarks."""
        for row in self.body:
            if self._repeats_headings(row):
                continue
            if self._is_remark(row):
                job.note(self.sheet.place(row, 0), "skipped a total or remark", topic="remark")
            elif self._is_stray(row):
                first = next(index for index, cell in enumerate(row.cells) if cell != "")
                job.note(self.where(row, first), "skipped a cell outside the list", topic="stray")
            elif self._fits(row):
                if not FAILURES.isdisjoint(row.cells):
                    self._note_failures(row, job)
                yield row

    def where(self, row: Row, index: int) -> str:
        return f"{self.sheet}, row {row.number}, {self.column(index)}"

    @cached_property
    def _key_headings(self) -> dict[int, str]:
        return {i: heading_key(self.heading(i)) for i in self.indexes("tag", "serial", "name")}

    def _repeats_headings(self, row: Row) -> bool:
        # Tags are many and have digits, as a heading seldom has.
        return any(
            (not each.isalpha() or not _DIGIT.search(text(row[i])))
            and heading_key(text(row[i])) == each
            for i, each in self._key_headings.items()
        )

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
        # A number under "Class" may be a sum too.
        if _TOTAL.fullmatch(first):
            described = self.get(row, "serial") or any(map(str.isalpha, self.get(row, "class")))
            if not (described and filled[1:]):
                return True
        return first.startswith("# ") or (len(filled) == 1 and bool(_REMARK.fullmatch(first)))

    def _is_stray(self, row: Row) -> bool:
        return all(cell == "" for cell in row.cells[: len(self.head.cells)])

    def _fits(self, row: Row) -> bool:
        width = len(self.head.cells)
        if self.sheet.delimiter and any(row.cells[width:]):
            message = f"the row has {len(row.cells)} cells under {width} headings"
            hint = f"put quotes around a value that holds “{self.sheet.delimiter}”"
            self.reject(row, width, message, hint)
            return False
        return True


def likeness(row: Row, mapping: Mapping) -> int:
    """How many of a row's cells are headings that we know; 0 if they make no table."""
    kind, columns = kinds.interpret(list(map(text, row.cells)), mapping)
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
    kind, ranked = kinds.interpret(list(map(text, head.cells)), mapping)
    assert kind is not None
    columns = {role: [i for rank, i in each if rank == each[0][0]] for role, each in ranked.items()}
    candidates = {
        role: columns[role] if each[0][0] == kinds.MAPPED else [index for _, index in each]
        for role, each in ranked.items()
    }
    table = Table(sheet, kind, head, columns, candidates, sheet.rows[start + 1 :])
    for role, (first, *others) in columns.items():
        if others and role not in headings.REPEATABLE:
            message = f"column {sheet.letters(first)} has this heading too"
            table.reject(head, others[0], message, "rename or remove one of them")
    return table
