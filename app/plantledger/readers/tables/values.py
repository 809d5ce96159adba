"""Turns the property values of a tag list into triples."""

import re
from decimal import Decimal

from plantledger.rdf.terms import PL, XSD, Term, literal
from plantledger.rdf.xsd import decimal_text
from plantledger.readers.job import Job
from plantledger.readers.plant.resolver import NameResolver, ResolvedUnit
from plantledger.readers.plant.statements import time_literal
from plantledger.readers.tables import numbers, ranges, vocabulary
from plantledger.readers.tables.column import Column, is_unit_of, measure
from plantledger.readers.tables.conventions import Conventions
from plantledger.readers.tables.owed import NONE
from plantledger.readers.tables.properties import TRUTHS
from plantledger.readers.tables.sheet import Cell, Row, is_blank, text
from plantledger.units import dimensions, pressures

_YEAR = re.compile(r"\d{4}")
_DEGREES_OR_NOT = ("C", "F")  # A library has these as the coulomb and the farad.


class Values:
    def __init__(self, conventions: Conventions, resolver: NameResolver, job: Job) -> None:
        self.conventions = conventions
        self.table = conventions.table
        self.resolver = resolver
        self.statements = resolver.statements
        self.job = job
        self._texts: dict[tuple[str, int, Cell], tuple[Term, Term]] = {}
        self._scales: dict[tuple[str, str], ResolvedUnit] = {}

    def state(self, subject: Term, row: Row, column: Column) -> None:
        cell = row[column.index]
        if known := self._texts.get((column.name, column.index, cell)):
            self.statements.add(subject, *known)
            return
        if is_blank(cell):
            return
        if column.holds == "quantity":
            self._quantity(subject, row, column)
        elif value := self._literal(row, column):
            predicate = self.resolver.text_property(column.name)
            self.statements.add(subject, predicate, value)
            if column.holds == "text" and isinstance(cell, str):
                self._texts[column.name, column.index, cell] = predicate, value

    def _quantity(self, subject: Term, row: Row, column: Column) -> None:
        cell = row[column.index]
        if text(cell).lower() in NONE:
            self._note(row, column, f"“{cell}” was read as no value", "none")
        elif size := self._size(cell):
            if dimensions.of_unit(size[1] or self._unit(row, column) or "m") != "m":
                message = f"“{cell}” was read as the fraction {size[0]}, not as two values"
                self._note(row, column, message, "fraction")
            self._number(subject, row, column, *size)
        elif (found := ranges.read(cell)) and self._may_be_unit(found.unit, column):
            self._range(subject, row, column, found)
        elif self._is_expression(cell, column) or ranges.is_designation(cell):
            self._text(subject, row, column)
        else:
            written, unit = numbers.split_unit(cell)
            written = written if self._may_be_unit(unit, column) else cell
            if (number := self.conventions.number(row, column.index, written)) is not None:
                self._number(subject, row, column, number, unit)

    def _size(self, cell: Cell) -> tuple[Decimal, str | None] | None:
        """A fraction such as `3/4` or `1 1/2"`, and its unit if it has one."""
        size = text(cell).removesuffix('"').strip()
        fraction = None if numbers.readings(cell) else numbers.fraction(size)
        return (fraction, None if size == cell else "in") if fraction else None

    def _is_expression(self, cell: Cell, column: Column) -> bool:
        """`1 atm` has a word of the trade in it, and is a number with its unit all the same."""
        rest = numbers.split_unit(cell)[1]
        is_unit = rest and (
            rest == column.unit or self.resolver.is_unit(rest) or dimensions.of_unit(rest)
        )
        return not is_unit and ranges.is_expression(cell)

    def _may_be_unit(self, rest: str | None, column: Column) -> bool:
        """Whether what follows a number is nothing or its unit, and not the rest of "5 or so"."""
        if not rest or rest == column.unit or is_unit_of(column.name, rest, self.resolver):
            return True
        if column.unit:
            return dimensions.of_unit(rest) == (dimensions.of_unit(column.unit) or "")
        return re.fullmatch(r"[^\W\d]\S*", rest) is not None

    def _number(
        self, subject: Term, row: Row, column: Column, number: Decimal, unit: str | None
    ) -> None:
        if unit := self._unit_of_cell(row, column, unit):
            kind, on = self.resolver.quantity_property(column.name), self._scale(unit, row, column)
            self.statements.quantity(subject, kind, decimal_text(number), on.scale, on.symbol)
        else:
            self._note(row, column, "the number has no unit", f"no unit {column.index}")
            predicate = self.resolver.text_property(column.name)
            self.statements.add(subject, predicate, numbers.as_literal(number))

    def _range(self, subject: Term, row: Row, column: Column, found: ranges.Range) -> None:
        given = {PL.minimum: found.low, PL.maximum: found.high}
        read = {e: self.conventions.number(row, column.index, n) for e, n in given.items() if n}
        ends = {end: number for end, number in read.items() if number is not None}
        if len(ends) < len(read):
            return
        unit = self._unit_of_cell(row, column, found.unit)
        if not unit or sorted(ends.values()) != list(ends.values()):
            self._text(subject, row, column)
            return
        texts = {end: decimal_text(number) for end, number in ends.items()}
        written = found.sign + "..".join(texts.values())
        kind, on = self.resolver.quantity_property(column.name), self._scale(unit, row, column)
        self.statements.quantity_range(subject, kind, texts, written, on.scale, on.symbol)
        what = "bound" if found.sign else "range"
        self._note(row, column, f"“{row[column.index]}” was read as a {what}", what)

    def _text(self, subject: Term, row: Row, column: Column) -> None:
        """Numbers in the text keep their unit: `FV/3.5` under `barg` is "FV/3.5 barg"."""
        written, unit = text(row[column.index]), self._unit(row, column)
        self._note(row, column, f"“{written}” is not one number, and is kept as text", "as text")
        if unit and ranges.lacks_unit(written):
            written += f" {unit}"
        self.statements.say(subject, self.resolver.text_property(column.name), written)

    def _unit(self, row: Row, column: Column) -> str | None:
        beside = row[column.unit_index] if column.unit_index is not None else ""
        return column.unit if is_blank(beside) else text(beside)

    def _unit_of_cell(self, row: Row, column: Column, own: str | None) -> str | None:
        """A cell's own unit comes first, but `10 bar` in a column of `barg` is gauge."""
        usual = self._unit(row, column)
        if not (own and usual):
            return own or usual
        is_gauge = pressures.split_reference(usual)[1] == "gauge"
        if is_gauge and (gauge := pressures.referred(own, "gauge")) != own:
            message = f"“{own}” was read as {gauge}, since the column's unit is {usual}"
            self._note(row, column, message, "gauge column")
            return gauge
        if dimensions.of_unit(usual) not in (None, dimensions.of_unit(own)):
            message = f"the cell's unit {own} was taken, though the column's is {usual}"
            self._note(row, column, message, "own unit")
        return own

    def _scale(self, written: str, row: Row, column: Column) -> ResolvedUnit:
        """What is to be said of a unit is said at the first cell of each property that has it."""
        if scale := self._scales.get((column.name, written)):
            return scale
        space = measure(column.name, self.resolver)
        unit = dimensions.settled(written, space)
        reference = vocabulary.reference(column.name)
        if (referred := pressures.referred(unit, reference)) != unit:
            unit, space = referred, f"{reference} pressure"
        if unit != written:
            message = f"“{written}” was read as {unit}, since “{column.name}” is a {space}"
            self._note(row, column, message, f"settled {written}")
        elif not self.resolver.is_unit(unit):
            self._note(row, column, f"no library defines the unit “{unit}”", f"unit {unit}")
        elif unit in _DEGREES_OR_NOT and not space:
            message = f"“{unit}” was read as the library's unit; for degrees, write °{unit}"
            self._note(row, column, message, f"unit {unit}")
        return self._scales.setdefault((column.name, written), self.resolver.unit(unit))

    def _literal(self, row: Row, column: Column) -> Term | None:
        """A cell that is not clearly of the column's type stays a string. None for a bad one."""
        cell = row[column.index]
        written = text(cell)
        if column.holds == "number":
            number = self.conventions.number_if_clear(column.index, cell)
            if number is not None:
                return numbers.as_literal(number)
            message = f"“{written}” is kept as text, since it reads two ways (--decimal settles it)"
            self._note(row, column, message, "two ways")
        if column.holds == "date" and _YEAR.search(written):
            moment = self.conventions.moment(row, column.index)
            return time_literal(moment) if moment else None
        if column.holds == "date" and (moment := self.conventions.moment_if_clear(cell)):
            return time_literal(moment)
        if column.holds == "truth" and written.lower() in TRUTHS:
            return literal(TRUTHS[written.lower()], XSD.boolean)
        entry = self.resolver.known_property(column.name)
        return literal((entry and self.resolver.library.as_listed(entry, written)) or written)

    def _note(self, row: Row, column: Column, message: str, topic: str) -> None:
        self.job.note(self.table.where(row, column.index), message, topic=topic)
