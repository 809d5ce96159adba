"""Turns the property values of a tag list into triples."""

import re
from decimal import Decimal

from plantledger.rdf.terms import XSD, Term, literal
from plantledger.rdf.xsd import decimal_text
from plantledger.readers.job import Job
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.plant.statements import time_literal
from plantledger.readers.tables import numbers
from plantledger.readers.tables.conventions import Conventions
from plantledger.readers.tables.properties import TRUTHS, Column
from plantledger.readers.tables.sheet import Row, is_blank, text

# Placeholders for a value that is not known yet.
PENDING = {"tbd", "tba", "tbc", "hold", "later", "unknown", "none", "na", "by vendor", "vta"}

_YEAR = re.compile(r"\d{4}")


class Values:
    def __init__(self, conventions: Conventions, resolver: NameResolver, job: Job) -> None:
        self.conventions = conventions
        self.table = conventions.table
        self.resolver = resolver
        self.statements = resolver.statements
        self.job = job

    def state(self, subject: Term, row: Row, column: Column) -> None:
        cell = row[column.index]
        if is_blank(cell):
            return
        if column.holds == "quantity":
            self._quantity(subject, row, column)
        else:
            predicate = self.resolver.text_property(column.name)
            self.statements.add(subject, predicate, self._literal(row, column))

    def _quantity(self, subject: Term, row: Row, column: Column) -> None:
        if text(row[column.index]).lower() in PENDING:
            self._note(row, column, f"“{row[column.index]}” was read as no value", "pending")
            return
        number, unit = self._number_and_unit(row, column)
        beside = row[column.unit_index] if column.unit_index is not None else ""
        unit = unit or ("" if is_blank(beside) else text(beside)) or column.unit
        if not unit:
            self._note(row, column, "the number has no unit", f"no unit {column.index}")
            self.statements.add(
                subject, self.resolver.text_property(column.name), numbers.as_literal(number)
            )
            return
        if not self.resolver.is_unit(unit):
            self._note(row, column, f"no library defines the unit “{unit}”", f"unit {unit}")
        kind, scale = self.resolver.quantity_property(column.name), self.resolver.unit(unit)
        self.statements.quantity(subject, kind, decimal_text(number), scale.scale, scale.symbol)

    def _number_and_unit(self, row: Row, column: Column) -> tuple[Decimal, str | None]:
        cell = row[column.index]
        size = text(cell).removesuffix('"').strip()
        if not numbers.readings(cell) and (fraction := numbers.fraction(size)):
            return fraction, None if size == cell else "in"
        written, unit = numbers.split_unit(cell)
        if unit and unit != column.unit and not self._may_be_unit(unit, column):
            written = cell
        return self.conventions.number(row, column.index, written), unit

    def _may_be_unit(self, rest: str, column: Column) -> bool:
        """Whether what follows a number is its unit, and not the rest of "10-16" or "5 max"."""
        is_word = re.fullmatch(r"[^\W\d]\S*", rest) is not None
        return self.resolver.is_unit(rest) or (is_word and not column.unit)

    def _literal(self, row: Row, column: Column) -> Term:
        """A cell that is not clearly of the column's type stays a string."""
        cell = row[column.index]
        written = text(cell)
        if column.holds == "number":
            number = self.conventions.number_if_clear(column.index, cell)
            if number is not None:
                return numbers.as_literal(number)
            message = f"“{written}” is kept as text, since it reads two ways (--decimal settles it)"
            self._note(row, column, message, "two ways")
        if column.holds == "date" and _YEAR.search(written):
            return time_literal(self.conventions.moment(row, column.index))
        if column.holds == "date" and (moment := self.conventions.moment_if_clear(cell)):
            return time_literal(moment)
        if column.holds == "truth" and written.lower() in TRUTHS:
            return literal(TRUTHS[written.lower()], XSD.boolean)
        entry = self.resolver.known_property(column.name)
        return literal(self.resolver.library.as_listed(entry, written) if entry else written)

    def _note(self, row: Row, column: Column, message: str, topic: str) -> None:
        self.job.note(self.table.where(row, column.index), message, topic=topic)
