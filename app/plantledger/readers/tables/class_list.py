"""Reads lists of classes with their superclasses, such as the spreadsheets of ISO 15926-4."""

import re
from collections.abc import Callable, Iterator, Sequence

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import DCTERMS, DM, RDFS, SKOS, Term
from plantledger.readers.job import Job
from plantledger.readers.plant.names import key, nearest
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables.mapping import Role
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table

_SEPARATOR = re.compile(r"\s*[,;|\n]\s*(?![^()]*\))")
_TYPO = 0.9
_MOST_PARTS = 8  # Of one name.


def read(tables: Sequence[Table], resolver: NameResolver, job: Job) -> None:
    """The lists of one load may name each other's classes, by name or by code."""
    statements = resolver.statements
    records = [(table, row) for table in tables for row in _records(table, job)]
    names = [table.get(row, "name") for table, row in records]
    by_code: dict[str, Term] = {}
    by_name: dict[str, Term] = {}
    for (table, row), name in zip(records, names, strict=True):
        statements.turn_to(SheetName(table.sheet.source, table.sheet.name))
        statements.row = row.number
        iri = statements.declare(resolver.class_iri(name), name, DM.ClassOfArrangedIndividual)
        by_name[key(name)] = iri
        for definition in _values(table, row, "definition", job):
            statements.say(iri, SKOS.definition, definition)
        for code in _values(table, row, "code", job):
            statements.say(iri, DCTERMS.identifier, code)
            by_code[key(code)] = iri
    classes = _Classes(by_code | by_name, names, resolver, job)
    for (table, row), name in zip(records, names, strict=True):
        statements.turn_to(SheetName(table.sheet.source, table.sheet.name))
        statements.row = row.number
        iri = by_name[key(name)]
        for cell in _values(table, row, "synonym", job):
            for synonym in classes.synonyms(cell, name):
                statements.say(iri, SKOS.altLabel, synonym)
        for index, cell in _cells(table, row, "superclass"):
            found = classes.named(cell, table.where(row, index))
            statements.add(iri, RDFS.subClassOf, *(each for each in found if each != iri))


def _records(table: Table, job: Job) -> list[Row]:
    rows = list(table.records(job))
    job.note(str(table.sheet), f"read {len(rows):,} row(s) as a class list", topic="class list")
    used = table.indexes(*table.columns)
    if skipped := [table.column(index) for index in table.filled(rows) if index not in used]:
        job.note(str(table.sheet), f"a class list has no use for {', '.join(skipped)}: skipped")
    for row in rows:
        if not table.get(row, "name"):
            table.reject(row, table.columns["name"][0], "the row has values, and no name")
    return [row for row in rows if table.get(row, "name")]


class _Classes:
    def __init__(
        self, listed: dict[str, Term], names: list[str], resolver: NameResolver, job: Job
    ) -> None:
        self.known = {name: [iri] for name, iri in listed.items()}
        self.names = names
        all_names = (*names, *resolver.library.classes.labels)
        self.with_separator = {key(name) for name in all_names if _SEPARATOR.search(name)}
        self.resolver = resolver
        self.job = job

    def named(self, cell: str, where: str) -> list[Term]:
        """A cell holds one name or several, and each may have a comma in it."""
        names = [cell] if self._find(cell) else _split(cell, self._is_whole)
        return [iri for name in names for iri in self._find(name) or self._invent(name, where)]

    def synonyms(self, cell: str, name: str) -> list[str]:
        """Beside a name with a comma, as in "Valve, gate", a comma is part of a synonym too."""
        if "," in name:
            return [each.strip() for each in re.split(r"[;|\n]", cell)]
        return list(_split(cell, lambda part: key(part) == key(name) or self._is_whole(part)))

    def _is_whole(self, name: str) -> bool:
        return key(name) in self.with_separator

    def _find(self, name: str) -> list[Term]:
        found = self.resolver.library.classes.find(name)
        return self.known.get(key(name)) or [entry.iri for entry in found if entry.is_defined]

    def _invent(self, name: str, where: str) -> list[Term]:
        if is_placeholder(name):
            _note_placeholder(name, where, self.job)
            return []
        message = f"no list or library has the superclass “{name}”, so it is a provisional class"
        if near := nearest(name, self.names, _TYPO):
            self.job.note(where, f"{message}; did you mean “{near[0]}”?")
        else:
            self.job.note(where, message, topic="superclass")
        self.known[key(name)] = [self.resolver.provisional_class(name)]
        return self.known[key(name)]


def _split(cell: str, is_whole: Callable[[str], bool]) -> Iterator[str]:
    """The parts between separators, but the longest run of them that `is_whole` stays one."""
    parts = list(filter(None, _SEPARATOR.split(cell)))
    while parts:
        lengths = range(min(len(parts), _MOST_PARTS), 1, -1)
        length = next((n for n in lengths if is_whole(", ".join(parts[:n]))), 1)
        yield ", ".join(parts[:length])
        del parts[:length]


def _values(table: Table, row: Row, role: Role, job: Job) -> Iterator[str]:
    for index, cell in _cells(table, row, role):
        if is_placeholder(cell):
            _note_placeholder(cell, table.where(row, index), job)
        else:
            yield cell


def _note_placeholder(cell: str, where: str, job: Job) -> None:
    job.note(where, f"“{cell}” was read as no value", topic="placeholder")


def _cells(table: Table, row: Row, role: Role) -> Iterator[tuple[int, str]]:
    return ((i, text(row[i])) for i in table.columns.get(role, ()) if not is_blank(row[i]))
