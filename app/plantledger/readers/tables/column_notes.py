"""Says which columns of a tag list were skipped, read as one, or given another's unit."""

from collections import defaultdict

from plantledger.readers.job import Job
from plantledger.readers.plant.names import key
from plantledger.readers.tables import vocabulary
from plantledger.readers.tables.column import Column
from plantledger.readers.tables.sheet import Row
from plantledger.readers.tables.table import Table


def report_columns(table: Table, rows: list[Row], columns: list[Column], job: Job) -> None:
    def note(message: str) -> None:
        job.note(str(table.sheet), message)

    def listed(chosen: list[Column]) -> str:
        return ", ".join(table.column(column.index) for column in chosen)

    _report_strays(table, columns, job)
    filled = table.filled(rows)
    for index in filled:
        if not table.heading(index):
            note(f"skipped {table.column(index)}, which has no heading")
    by_name, by_units = defaultdict(list), defaultdict(list)
    for column in (each for each in columns if each.index in filled):
        by_name[key(column.name), column.unit].append(column)
        if column.unit_index is not None:
            by_units[column.unit_index].append(column)
    for same in by_name.values():
        if len(same) > 1:
            note(f"{listed(same)} have one name, and were read as one property")
    for index, served in by_units.items():
        if len(served) > 1 or served[0].index != index - 1:
            note(f"the units in {table.column(index)} were taken for {listed(served)}")
    bare = [c for c in columns if c.holds == "number" and c.index in filled]
    if by_units and (bare := [c for c in bare if not vocabulary.takes_no_unit(c.name)]):
        note(f"no column of units was taken for {listed(bare)}; a heading can give the unit")


def _report_strays(table: Table, columns: list[Column], job: Job) -> None:
    for column in (each for each in columns if each.stray):
        message = (
            f"{table.column(column.index)} has numbers with units, but was read as text "
            f"because of “{column.stray}”; a unit in the heading makes them quantities"
        )
        job.note(str(table.sheet), message)
