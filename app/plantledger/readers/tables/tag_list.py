"""Reads a list of tags, of serial-numbered items, or of which item was at which tag."""

from collections import defaultdict
from datetime import date
from functools import cache

from plantledger.rdf.terms import OMPEK, RDF, RDFS, Term
from plantledger.readers.job import Job
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.plant.statements import segment
from plantledger.readers.tables import properties
from plantledger.readers.tables.classifying import Classifier
from plantledger.readers.tables.conventions import Conventions
from plantledger.readers.tables.headings import heading_key
from plantledger.readers.tables.mapping import Mapping, Role
from plantledger.readers.tables.properties import Column
from plantledger.readers.tables.sheet import Row, column_letters, is_blank, text
from plantledger.readers.tables.table import Table
from plantledger.readers.tables.values import PENDING, Values

_NOT_YET = {"present", "current", "ongoing", "to date", "still installed", "in service"}
_OF_THE_ITEM = {"model", "modelnumber", "modelname", "modelpartname", "partnumber"}


def read(table: Table, mapping: Mapping, resolver: NameResolver, job: Job) -> None:
    _TagList(table, mapping, resolver, job).read()


class _TagList:
    def __init__(self, table: Table, mapping: Mapping, resolver: NameResolver, job: Job) -> None:
        self.table = table
        self.job = job
        self.resolver = resolver
        self.statements = resolver.statements
        self.rows = [row for row in table.records(job) if not all(map(is_blank, row.cells))]
        units = self.rows.pop(0) if self.rows and self._is_units(self.rows[0], resolver) else None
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
        self.rows_of_tag: dict[str, list[Row]] = defaultdict(list)
        for row in self.rows:
            self.rows_of_tag[segment(table.get(row, "tag"))].append(row)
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
        message = f"read {len(self.rows):,} row(s) as a tag list"
        self.job.note(str(self.table.sheet), message, topic="tag list")
        for row in self.rows:
            self._read_row(row)
        self.classifier.refuse_typos()
        for row in self.rows:
            self._read_parent(row)
        self._report_repeats()
        self._report_columns()

    def _is_units(self, row: Row, resolver: NameResolver) -> bool:
        is_unnamed = not self.table.get(row, "tag") and not self._serial(row)
        return is_unnamed and any(resolver.is_unit(text(c).strip("[()]")) for c in row.cells if c)

    def _serial(self, row: Row) -> str:
        serial = self.table.get(row, "serial")
        return "" if serial.lower() in PENDING else serial

    def _read_row(self, row: Row) -> None:
        table, statements = self.table, self.statements
        number, serial = table.get(row, "tag"), self._serial(row)
        tag = statements.tag(number) if number else None
        item = self.resolver.items.item(serial, table.get(row, "manufacturer")) if serial else None
        main = tag or item
        if main is None:
            index = (table.columns.get("tag") or table.columns["serial"])[0]
            raise table.error(row, index, "the row has values, and no tag or serial number")
        self._classify(tag, row, "class", "equipment_class")
        self._classify(item, row, "equipment_class", "class")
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
            raise table.error(row, table.columns["property"][0], "the value has no property")
        self._read_installation(row, item)

    def _classify(self, subject: Term | None, row: Row, *roles: Role) -> None:
        given = [self.table.columns[role][0] for role in roles if self.table.get(row, role)]
        if subject and given:
            self.statements.add(subject, RDF.type, *self.classifier.classes(row, given[0]))

    def _is_of_item(self, row: Row, index: int) -> bool:
        """Whether a value is the item's: a maker, a model, or one that changes with the item."""
        if index in self.of_the_item:
            return True
        tag = segment(self.table.get(row, "tag"))
        return len(self.rows_of_tag[tag]) > 1 and self._varies(tag, index)

    def _find_if_varies(self, tag: str, index: int) -> bool:
        return len({row[index] for row in self.rows_of_tag[tag] if not is_blank(row[index])}) > 1

    def _read_installation(self, row: Row, item: Term | None) -> None:
        number = self.table.get(row, "tag")
        start, end = self._moment(row, "installed"), self._moment(row, "removed")
        if number and (item or start or end):
            self.statements.installation(number, self._serial(row), item, start, end)
        elif start or end:
            self._note(row, "installed" if start else "removed", "no tag, so the date was left out")
        if start and end and end.toordinal() < start.toordinal():
            self._note(row, "removed", "the item is removed before it is installed")

    def _moment(self, row: Row, role: Role) -> date | None:
        if self.table.get(row, role).lower() in ("", *PENDING, *_NOT_YET):
            return None
        return self.conventions.moment(row, self.table.columns[role][0])

    def _read_parent(self, row: Row) -> None:
        parent, number = self.table.get(row, "parent"), self.table.get(row, "tag")
        if not parent or parent.lower() in PENDING or segment(parent) == segment(number):
            return
        if not number:
            self._note(row, "parent", "no tag, so the parent was left out")
            return
        if segment(parent) not in self.rows_of_tag:
            self._note(row, "parent", "the parent is a tag that this list has no row for")
        part = self.statements.tag_iri(number)
        self.statements.add(self.statements.tag(parent), OMPEK.arrangement_of_individual, part)

    def _report_repeats(self) -> None:
        """Note the tags with several rows, unless the rows are installations or values."""
        if self.table.columns.keys().isdisjoint(("serial", "installed", "removed", "property")):
            for first, *others in self.rows_of_tag.values():
                for row in (other for other in others if other.cells != first.cells):
                    where = self.table.where(row, self.table.columns["tag"][0])
                    message = f"row {first.number} has this tag too, and it gets the values of both"
                    self.job.note(where, message, topic="repeated tag")

    def _report_columns(self) -> None:
        for index in range(len(self.table.head.cells)):
            if not self.table.heading(index) and any(row[index] != "" for row in self.rows):
                message = f"skipped column {column_letters(index)}, which has no heading"
                self.job.note(str(self.table.sheet), message)
        named = (column.name for column in self.all_columns if column.index not in self.makers)
        unknown = [name for name in named if not self.resolver.known_property(name)]
        if unknown and self.resolver.library.properties.labels:
            message = (
                f"no library has these properties, so they are provisional: {', '.join(unknown)}"
            )
            self.job.note(str(self.table.sheet), message)

    def _note(self, row: Row, role: Role, message: str) -> None:
        self.job.note(self.table.where(row, self.table.columns[role][0]), message, topic=message)
