"""The columns of a tag list that hold properties: their names, units and kinds of value."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from plantledger.rdf.terms import PL, XSD
from plantledger.readers.plant.resolver import NameResolver, is_quantity
from plantledger.readers.tables import dates, numbers, ranges, unit_columns, vocabulary
from plantledger.readers.tables.column import Column, is_unit_of, measure
from plantledger.readers.tables.headings import heading_key, split_brackets
from plantledger.readers.tables.mapping import Mapping, PropertyColumn
from plantledger.readers.tables.plants import PlantColumns
from plantledger.readers.tables.sheet import Cell, Row, is_blank, text
from plantledger.readers.tables.table import Table
from plantledger.units import dimensions

TRUTHS = dict.fromkeys(("yes", "y", "true", "1", "x", "ja", "wahr"), "true") | dict.fromkeys(
    ("no", "n", "false", "0", "nein", "falsch"), "false"
)

# A unit that is not at the end, as in "Pressure [bar] (g)" and "Flow (m3/h) max".
_INNER_UNIT = re.compile(
    r"(?P<name>[^(\[]+?) ?[(\[](?P<unit>[^()\[\]]{2,})[)\]] ?[(\[]?(?P<rest>[\w. ]+)[)\]]?"
)
_ALSO_VALUES = ("manufacturer", "plant", "value")
# Digits that are a code rather than a quantity: 007, a telephone number, a long key.
_CODE = re.compile(r"0\d.*|\+.*|\d{16,}|\d+[eE]\d+")


def columns(
    table: Table, rows: list[Row], units: Row | None, mapping: Mapping, resolver: NameResolver
) -> list[Column]:
    """Every column with a heading and no other role. `units` is a row under the headings."""
    named = list(_named(table, units, mapping, resolver))
    values = next(iter(table.indexes("value")), None)
    served = unit_columns.served(named, cache(partial(_cells, rows)), values, resolver)
    found = (
        replace(column, unit_index=served.get(column.index))
        for column in named
        if column.index not in served.values()
    )
    return [c if c.holds else _typed(c, table, rows, resolver) for c in found]


def by_row(
    table: Table, rows: list[Row], values: Column, resolver: NameResolver
) -> dict[str, Column]:
    """For a list with a row for each value: how to read `values` for each property it names."""
    grouped = defaultdict(list)
    for row in rows:
        grouped[table.get(row, "property")].append(row)

    def column(title: str) -> Column:
        name, unit = _split(title, resolver)
        beside = values.unit_index
        has_units = beside is not None and not all(is_blank(r[beside]) for r in grouped[title])
        untyped = Column(values.index, name, unit, beside if has_units else None)
        return _typed(untyped, table, grouped[title], resolver)

    return {title: column(title) for title in grouped if title}


def _named(
    table: Table, units: Row | None, mapping: Mapping, resolver: NameResolver
) -> Iterator[Column]:
    taken = {i for role, each in table.columns.items() for i in each if role not in _ALSO_VALUES}
    ignored = set(map(heading_key, mapping.ignore))
    mapped = {heading_key(heading): about for heading, about in mapping.properties.items()}
    plants = PlantColumns(table).names
    for index in range(len(table.head.cells)):
        heading = table.heading(index)
        if index in taken or not heading or heading_key(heading) in ignored:
            continue
        name, unit = _split(heading, resolver)
        about = mapped.get(heading_key(heading), PropertyColumn())
        below = text(units[index]).strip("[]") if units and not is_blank(units[index]) else ""
        below = below[1:-1] if below.startswith("(") and below.endswith(")") else below
        if index in plants:
            yield Column(index, plants[index], holds="text")
        elif about.text:
            yield Column(index, about.name or heading, holds="text")
        else:
            yield Column(index, about.name or name, about.unit or unit or below or None)


def _split(heading: str, resolver: NameResolver) -> tuple[str, str | None]:
    if resolver.known_property(heading):
        return heading, None
    if (inner := _INNER_UNIT.fullmatch(heading)) and resolver.is_common_unit(inner["unit"]):
        if dimensions.of_unit(whole := f"{inner['unit']}({inner['rest']})") == "Pa":
            return inner["name"], whole
        if not resolver.is_unit(inner["rest"]):
            return f"{inner['name']} {inner['rest']}", inner["unit"]
    name, unit = split_brackets(heading)
    # Round brackets hold other remarks too, as in "Flow (max)".
    if unit and (
        heading.endswith("]") or re.search("[/°%]", unit) or is_unit_of(name, unit, resolver)
    ):
        return name, None if is_blank(unit) else unit
    ending = re.fullmatch(r"(.+?)(?:,| in| /)?[ _](\S{2,})", heading)
    if ending and ending[2] != "in" and resolver.is_common_unit(ending[2]):
        return ending[1], ending[2]
    return heading, None


def _typed(column: Column, table: Table, rows: list[Row], resolver: NameResolver) -> Column:
    cells = _cells(rows, column)
    if column.unit and cells and not any(map(ranges.is_value, cells)):
        name = column.name if "value" in table.columns else table.heading(column.index)
        return Column(column.index, name, holds="text")  # As in "Insulated [Y/N]".
    if column.unit or column.unit_index is not None:
        return replace(column, holds="quantity")
    if entry := resolver.known_property(column.name):
        is_truth = XSD.boolean in entry.facts[PL.valueType]
        return replace(
            column, holds="quantity" if is_quantity(entry) else "truth" if is_truth else "text"
        )
    is_whole = all(text(cell).isdigit() for cell in cells)
    is_code = vocabulary.names_a_code(column.name, is_whole=is_whole)
    measured = [_has_unit(cell, column, resolver) for cell in cells]
    if not is_code and any(measured):
        others = (cell for cell, has_unit in zip(cells, measured, strict=True) if not has_unit)
        if measure(column.name, resolver):  # A number that lacks its unit gets a note.
            others = (cell for cell in others if not numbers.readings(cell))
        stray = next((c for c in others if not (ranges.read(c) or ranges.is_expression(c))), None)
        if stray is None:
            return replace(column, holds="quantity")
        if 2 * sum(measured) >= len(cells):
            return replace(column, holds="text", stray=text(stray))
    if all(numbers.readings(cell) and not _CODE.fullmatch(text(cell)) for cell in cells):
        return replace(column, holds="text" if is_code else "number")
    if all(
        dates.readings(cell) and re.search(r"\d{4}\D|\D\d{4}|\d[-/].*[-/]", text(cell))
        for cell in cells
    ):
        return replace(column, holds="date")
    return replace(column, holds="text")


def _has_unit(cell: Cell, column: Column, resolver: NameResolver) -> bool:
    """Whether it is a number and a unit. 10 A is a current, but 10A may be a code."""
    number, unit = numbers.split_unit(cell)
    if not (unit and numbers.readings(number) and is_unit_of(column.name, unit, resolver)):
        return False
    return len(unit) > 1 or not unit.isalpha() or text(cell).endswith(f" {unit}")


def _cells(rows: list[Row], column: Column) -> list[Cell]:
    return [cell for cell in dict.fromkeys(row[column.index] for row in rows) if not is_blank(cell)]
