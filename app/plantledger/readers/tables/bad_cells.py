"""Refuses a load for the bad cells of all its lists together, so that one edit can mend them."""

from collections.abc import Iterable

from plantledger.errors import BadCellsError
from plantledger.readers.tables.sheet import Row
from plantledger.readers.tables.table import Table

_MOST_SHOWN = 200


def refuse_any(tables: Iterable[Table]) -> None:
    found = [(table, *at, cell) for table in tables for at, cell in sorted(table.bad_cells.items())]
    if not found:
        return
    first, first_row, first_index, _ = found[0]
    lines, previous = [], first
    for table, row, index, cell in found[:_MOST_SHOWN]:
        sheet = "" if table is previous is first else f"{table.sheet}: "
        lines.append(f"{sheet}row {row}, {table.column(index)}: {cell.problem}")
        previous = table
    if len(found) > _MOST_SHOWN:
        lines.append(f"{len(found):,} bad cells in all, of which these are the first {_MOST_SHOWN}")
    elif len(found) > 1:
        lines.append(f"{len(found)} bad cells in all")
    cells = tuple(cell for *_, cell in found)
    hints = dict.fromkeys(cell.hint for cell in cells if cell.hint)
    place = first.sheet.place(Row(first_row, []), first_index)
    error = BadCellsError("\n".join(lines), place, "; ".join(hints) or None)
    error.cells = cells
    raise error
