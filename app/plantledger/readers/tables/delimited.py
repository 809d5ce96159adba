"""Reads CSV, with any of the usual delimiters."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice

from plantledger.errors import ParseError
from plantledger.readers.document import Document
from plantledger.readers.tables.sheet import Row, Sheet, cleaned

_DELIMITERS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_ROWS = 50


def read(document: Document, likeness: Callable[[Row], int]) -> Sheet:
    """The delimiter is the one under which some row has most `likeness` to a heading."""
    content = document.text().rstrip("\x1a")  # DOS marks the end of a file so.

    def best_likeness(delimiter: str) -> tuple[int, int]:
        best = 0, 0
        with suppress(ParseError):
            sample = _rows(document, content[:200_000], delimiter)
            for row in islice(sample, _SAMPLE_ROWS):
                best = max(best, (likeness(row), len(row.cells)))
        return best

    if hint := _EXCEL_HINT.match(content):
        content = content[hint.end() :]
    named = hint[1] if hint and hint[1] != '"' else ""
    delimiter = max(named + _DELIMITERS, key=best_likeness)
    rows = _rows(document, content, delimiter) if best_likeness(delimiter)[0] else ()
    return Sheet(document.name, list(rows), delimiter=delimiter)


def _rows(document: Document, content: str, delimiter: str) -> Iterator[Row]:
    # The strict reader, which we want for unclosed quotes, refuses padding after a quote.
    padding = " " if delimiter == "\t" else " \t"
    end = re.escape(delimiter)
    padded = rf'((?:^|(?<=[{end}\r\n])) *"(?>(?:[^"]++|"")*)")[{padding}]*(?=[{end}\r\n]|\Z)'
    if re.search(rf'"[{padding}]+(?:[{end}\r\n]|\Z)', content):
        content = re.sub(padded, r"\1", content)
    stream = io.StringIO(content, newline="")
    reader = csv.reader(stream, delimiter=delimiter, skipinitialspace=True, strict=True)
    line, clean = 1, cache(cleaned)  # Most cells repeat others.
    try:
        for record in reader:
            if any(cells := list(map(clean, record))):
                yield Row(line, [*cells])
            line = reader.line_num + 1
    except csv.Error as error:
        raise ParseError(
            f"row {line} has a quoted cell that is not closed where it should be: {error}",
            document.place(line, 1),
            'write a quote inside a quoted cell twice, as in "2"" pipe"',
        ) from None
