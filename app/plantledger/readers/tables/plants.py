"""Reads which plant each row of a tag list is in."""

from collections.abc import Iterable, Iterator
from functools import cache

from plantledger.readers.plant.names import key
from plantledger.readers.plant.tags import HEADINGS, Plant
from plantledger.readers.tables.owed import name_in
from plantledger.readers.tables.sheet import Cell, Row, is_blank
from plantledger.readers.tables.table import Table

_WAYS = {key(heading): way for heading, way in HEADINGS.items()}


class PlantColumns:
    def __init__(self, table: Table) -> None:
        # The property of each column. A later load must know it, so a mapped one is "plant".
        self.names = {
            index: heading if key(heading := table.heading(index)) in _WAYS else "plant"
            for index in table.candidates.get("plant", ())
        }
        self._ways = {_WAYS[key(name)]: index for index, name in reversed(self.names.items())}
        self._plant = cache(self._named_by)

    def plant(self, row: Row) -> Plant:
        return self._plant(*map(row.__getitem__, self._ways.values()))

    def _named_by(self, *cells: Cell) -> Plant:
        named = reversed([*zip(self._ways, cells, strict=True)])
        return Plant(tuple((way, name_in(c)) for way, c in named if not is_blank(c) and name_in(c)))


def listed(tables: Iterable[Table]) -> Iterator[tuple[str, Plant, str]]:
    """Each tag or parent whose row names a plant, with that plant and the cell's place."""
    for table in tables:
        columns = PlantColumns(table)
        naming = table.indexes("tag", "parent")
        for row in filter(table.is_record, table.body if columns.names else ()):
            if (plant := columns.plant(row)).names:
                for index in naming:
                    if not is_blank(row[index]) and (number := name_in(row[index])):
                        yield number, plant, table.where(row, index)
