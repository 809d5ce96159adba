"""Reads a list of tags, of serial-numbered items, or of which item was at which tag."""

from collections import defaultdict
from datetime import date
from functools import cache

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import OMPEK, RDF, RDFS, Term
from plantledger.readers.job import Job
from plantledger.readers.plant.names import key
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables import owed, properties
from plantledger.readers.tables.classifying import Classifier, with_class_column
from plantledger.readers.tables.column import Column, is_unit_of
from plantledger.readers.tables.column_notes import report_columns
from plantledger.readers.tables.conventions import Conventions
from plantledger.readers.tables.headings import heading_key
from plantledger.readers.tables.mapping import Mapping, Role
from plantledger.readers.tables.plants import PlantColumns
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table
from plantledger.readers.tables.values import Values
from plantledger.units import dimensions

_NOT_YET = {"present", "current", "ongoing", "to date", "still installed", "in service"}
_OF_THE_ITEM = {"model", "modelnumber", "modelname", "modelpartname", "partnumber"}


def read(table: Table, mapping: Mapping, resolver: NameResolver, job: Job) -> None:
    resolver.turn_to(SheetName(table.sheet.source, table.sheet.name, "list"))
    rows = [row for row in table.records(job) if not all(map(is_blank, row.cells))]
    units = rows.pop(0) if rows and _is_units(table, rows[0], resolver) else None
    job.note(str(table.sheet), f"read {len(rows):,} row(s) as a tag list", topic="tag list")
    table = with_class_column(table, rows, mapping, resolver, job)
    rows = owed.without_placeholders(table, rows, resolver, job)
    _TagList(table, rows, units, mapping, resolver, job).read()


def _is_units(table: Table, row: Row, resolver: NameResolver) -> bool:
    """Whether it is a row of units under the headings."""
    units = (text(cell).strip("[()]") for cell in row.cells)
    return not table.is_named(row) and any(
        is_unit_of(table.heading(index), unit, resolver) or dimensions.of_unit(unit)
        for index, unit in enumerate(units)
        if unit
    )


class _TagList:
    def __init__(
        self,
        table: Table,
        rows: list[Row],
        units: Row | None,
        mapping: Mapping,
        resolver: NameResolver,
        job: Job,
    ) -> None:
        self.table = table
        self.job = job
        self.resolver = resolver
        self.statements = resolver.statements
        self.rows = [row for row in rows if not all(map(is_blank, row.cells))]
        self.plants = PlantColumns(table)
        self.columns = properties.columns(table, self.rows, units, mapping, resolver)
        self.by_row: dict[str, Column] = {}
        if values := [c for c in self.columns if c.index in table.columns.get("value", ())]:
            self.columns.remove(values[0])
            self.by_row = properties.by_row(table, self.rows, values[0], resolver)
        self.all_columns = [*self.columns, *self.by_row.values()]
        numeric = {c.index for c in self.all_columns if c.holds == "quantity"}
        dated = [c.index for c in self.all_columns if c.holds == "date"]
        dated += (*table.columns.get("installed", ()), *table.columns.get("removed", ()))
        self.conventions = Conventions(table, self.rows, job.options, numeric, set(dated))
        self.values = Values(self.conventions, resolver, job)
        self.classifier = Classifier(table, mapping, resolver, job)
        self.tag_of_row = {row.number: self._tag_iri(row) for row in self.rows}
        self.rows_of_tag: dict[Term | None, list[Row]] = defaultdict(list)
        for row in self.rows:
            self.rows_of_tag[self.tag_of_row[row.number]].append(row)
        # An item is given its maker when it is named, unless the library has a property for that.
        self.makers = {
            index
            for index in table.columns.get("manufacturer", ())
            if not resolver.known_property(table.heading(index))
        }
        self.of_the_item = {
            index
            for index in range(len(table.head.cells))
            if index in table.columns.get("manufacturer", ())
            or heading_key(table.heading(index)) in _OF_THE_ITEM
        }
        self._varies = cache(self._find_if_varies)

    def read(self) -> None:
        for row in self.rows:
            self.statements.row = row.number
            self._read_row(row)
        for row in self.rows:
            self.statements.row = row.number
            self._read_parent(row)
        self._report_repeats()
        report_columns(self.table, self.rows, self.columns, self.job)
        self._report_provisional()

    def _tag_iri(self, row: Row) -> Term | None:
        number = self.table.get(row, "tag")
        return self.statements.tag_iri(number, self.plants.plant(row)) if number else None

    def _serial(self, row: Row) -> str:
        serial = self.table.get(row, "serial")
        return "" if serial.lower() in owed.NONE else serial

    def _read_row(self, row: Row) -> None:
        table, statements = self.table, self.statements
        number, serial = table.get(row, "tag"), self._serial(row)
        tag = statements.tag(number, self.plants.plant(row)) if number else None
        item = self.resolver.items.item(serial, table.get(row, "manufacturer")) if serial else None
        main = tag or item
        if main is None:
            index = (table.columns.get("tag") or table.columns["serial"])[0]
            table.reject(row, index, "the row has values, and no tag or serial number")
            return
        self._classify(tag, row, "class", "equipment_class")
        self._classify(item, row, "equipment_class", "class")
        if table.get(row, "class") and table.get(row, "equipment_class") and not (tag and item):
            self._note_second_class(row, "equipment_class" if tag else "class")
        for index in table.columns.get("description", ()):
            subject = item if item and self._is_of_item(row, index) else main
            statements.say(subject, RDFS.comment, table.get(row, "description"))
        for column in self.columns:
            if not (item and column.index in self.makers):
                subject = item if item and self._is_of_item(row, column.index) else main
                self.values.state(subject, row, column)
        if name := table.get(row, "property"):
            self.values.state(main, row, self.by_row[name])
        elif table.get(row, "value"):
            table.reject(row, table.columns["property"][0], "the value has no property")
        self._read_installation(row, tag, item)

    def _classify(self, subject: Term | None, row: Row, *roles: Role) -> None:
        given = [self.table.columns[role][0] for role in roles if self.table.get(row, role)]
        if subject and given:
            self.statements.add(subject, RDF.type, *self.classifier.classes(row, given[0]))

    def _note_second_class(self, row: Row, unused: Role) -> None:
        if key(self.table.get(row, "class")) != key(self.table.get(row, "equipment_class")):
            lacking = "tag" if unused == "class" else "serial number"
            self._note(row, unused, f"no {lacking}, so this class was left out")

    def _is_of_item(self, row: Row, index: int) -> bool:
        """Whether a value is the item's: a maker, a model, or one that changes with the item."""
        if index in self.of_the_item:
            return True
        if index in self.plants.names:
            return False
        tag = self.tag_of_row[row.number]
        return len(self.rows_of_tag[tag]) > 1 and self._varies(tag, index)

    def _find_if_varies(self, tag: Term | None, index: int) -> bool:
        return len({row[index] for row in self.rows_of_tag[tag] if not is_blank(row[index])}) > 1

    def _read_installation(self, row: Row, tag: Term | None, item: Term | None) -> None:
        number = self.table.get(row, "tag")
        start, end = self._moment(row, "installed"), self._moment(row, "removed")
        if tag and (item or start or end):
            self.statements.installation(tag, number, self._serial(row), item, start, end)
        elif start or end:
            self._note(row, "installed" if start else "removed", "no tag, so the date was left out")
        if start and end and end.toordinal() < start.toordinal():
            self._note(row, "removed", "the item is removed before it is installed")

    def _moment(self, row: Row, role: Role) -> date | None:
        if self.table.get(row, role).lower() in ("", *owed.NONE, *_NOT_YET):
            return None
        return self.conventions.moment(row, self.table.columns[role][0])

    def _read_parent(self, row: Row) -> None:
        number, part = self.table.get(row, "parent"), self.tag_of_row[row.number]
        if not number or number.lower() in owed.NONE:
            return
        if not part:
            self._note(row, "parent", "no tag, so the parent was left out")
            return
        parent = self.statements.tag(number, self.plants.plant(row))
        if parent == part:
            return
        self.statements.add(parent, OMPEK.arrangement_of_individual, part)
        if parent not in self.rows_of_tag:
            self._note(row, "parent", "the parent is a tag that this list has no row for")
            if self.statements.tags.is_shared(number):  # A later load must know whose it is.
                for column in (each for each in self.columns if each.index in self.plants.names):
                    self.values.state(parent, row, column)

    def _report_repeats(self) -> None:
        """Note the tags with several rows, unless the rows are installations or values."""
        if self.table.columns.keys().isdisjoint(("serial", "installed", "removed", "property")):
            for first, *others in self.rows_of_tag.values():
                for row in (other for other in others if other.cells != first.cells):
                    where = self.table.where(row, self.table.columns["tag"][0])
                    message = f"row {first.number} has this tag too, and it gets the values of both"
                    self.job.note(where, message, topic="repeated tag")

    def _report_provisional(self) -> None:
        named = (column.name for column in self.all_columns if column.index not in self.makers)
        unknown = [name for name in named if not self.resolver.known_property(name)]
        if unknown and self.resolver.library.properties.labels:
            message = (
                f"no library has these properties, so they are provisional: {', '.join(unknown)}"
            )
            self.job.note(str(self.table.sheet), message)

    def _note(self, row: Row, role: Role, message: str) -> None:
        self.job.note(self.table.where(row, self.table.columns[role][0]), message, topic=message)
