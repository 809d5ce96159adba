"""Empties the cells of a tag list that say TBD, HOLD or the like, and counts them."""

from collections import Counter
from dataclasses import replace

from plantledger.readers.job import Job
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables.sheet import Cell, Row, text
from plantledger.readers.tables.table import Table

# No value where a number, a date or a name is wanted. As text, "Insulation: none" is an answer.
NONE = {"none", "na", "not applicable"}

_STATUSES = {"pending", "on hold"}


def name_in(cell: Cell) -> str:
    """A tag or a serial number, or nothing for a placeholder. HOLD-2 may be a tag."""
    written = text(cell)
    return "" if is_placeholder(written) and not any(map(str.isdigit, written)) else written


def without_placeholders(
    table: Table, rows: list[Row], resolver: NameResolver, job: Job
) -> list[Row]:
    """A row is left out if a placeholder was all that it had for a name."""
    counts: Counter[int] = Counter()
    words: dict[str, None] = {}
    cells = {cell for row in rows for cell in row.cells}
    if not any(is_placeholder(cell) for cell in cells if isinstance(cell, str)):
        return rows
    kept = []
    for row in rows:
        owed = [i for i, cell in enumerate(row.cells) if _is_owed(cell, i, table, row, resolver)]
        if not owed:
            kept.append(row)
            continue
        emptied = replace(row, cells=["" if i in owed else c for i, c in enumerate(row.cells)])
        if table.is_named(row) and not table.is_named(emptied):
            index = next(each for each in owed if each in table.indexes("tag", "serial"))
            message = f"skipped the row, since “{row[index]}” names no tag or item"
            job.note(table.where(row, index), message, topic="unnamed row")
            continue
        counts.update(owed)
        words |= dict.fromkeys(text(row[index]) for index in owed)
        kept.append(emptied)
    if counts:
        said = ", ".join(f"“{word}”" for word in list(words)[:5]) + ", …" * (len(words) > 5)
        where = ", ".join(f"{count:,} in {table.column(i)}" for i, count in sorted(counts.items()))
        message = f"{counts.total():,} placeholder(s) ({said}) were read as no value: {where}"
        job.note(str(table.sheet), message)
    return kept


def _is_owed(cell: Cell, index: int, table: Table, row: Row, resolver: NameResolver) -> bool:
    """A word is a value after all if the library has it as a class, or on the pick list."""
    if not isinstance(cell, str) or not is_placeholder(cell):
        return False
    if index in table.indexes("tag", "parent", "serial"):
        return not name_in(cell)
    if index in table.indexes("class", "equipment_class"):
        return not resolver.library.classes.find(cell)
    name = table.get(row, "property") if index in table.indexes("value") else table.heading(index)
    if "status" in name.lower() and cell.lower() in _STATUSES:
        return False
    entry = resolver.known_property(name)
    return not (entry and resolver.library.as_listed(entry, cell))
