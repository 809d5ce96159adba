"""Reads lists of classes with their superclasses, such as the spreadsheets of ISO 15926-4."""

import re
from collections.abc import Iterator, Sequence

from plantledger.rdf.terms import DCTERMS, DM, RDFS, SKOS, Term
from plantledger.readers.job import Job
from plantledger.readers.plant.names import key, nearest
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.tables.mapping import Role
from plantledger.readers.tables.sheet import Row, is_blank, text
from plantledger.readers.tables.table import Table

_SEPARATOR = re.compile(r"\s*[,;|\n]\s*(?![^()]*\))")
_TYPO = 0.9


def read(tables: Sequence[Table], resolver: NameResolver, job: Job) -> None:
    """The lists of one load may name each other's classes, by name or by code."""
    statements = resolver.statements
    records = [(table, row) for table in tables for row in table.records(job)]
    for table in tables:
        rows = sum(each is table for each, _ in records)
        job.note(str(table.sheet), f"read {rows:,} row(s) as a class list", topic="class list")
    by_code: dict[str, Term] = {}
    by_name: dict[str, Term] = {}
    for table, row in records:
        if not (name := table.get(row, "name")):
            raise table.error(row, table.columns["name"][0], "the row has values, and no name")
        iri = statements.declare(resolver.class_iri(name), name, DM.ClassOfArrangedIndividual)
        statements.say(iri, SKOS.definition, table.get(row, "definition"))
        statements.say(iri, DCTERMS.identifier, table.get(row, "code"))
        for _, cell in _cells(table, row, "synonym"):
            for synonym in _SEPARATOR.split(cell):
                statements.say(iri, SKOS.altLabel, synonym)
        by_name[key(name)] = by_code[key(table.get(row, "code"))] = iri
    superclasses = _Superclasses(
        by_code | by_name, [t.get(r, "name") for t, r in records], resolver, job
    )
    for table, row in records:
        iri = by_name[key(table.get(row, "name"))]
        for index, cell in _cells(table, row, "superclass"):
            found = superclasses.named(cell, table.where(row, index))
            statements.add(iri, RDFS.subClassOf, *(each for each in found if each != iri))


class _Superclasses:
    def __init__(
        self, listed: dict[str, Term], names: list[str], resolver: NameResolver, job: Job
    ) -> None:
        self.known = {name: [iri] for name, iri in listed.items()}
        self.names = names
        self.resolver = resolver
        self.job = job

    def named(self, cell: str, where: str) -> list[Term]:
        """A cell holds one name, which may have a comma in it, or several."""
        names = [cell] if self._find(cell) else filter(None, _SEPARATOR.split(cell))
        return [iri for name in names for iri in self._find(name) or self._invent(name, where)]

    def _find(self, name: str) -> list[Term]:
        found = self.resolver.library.classes.find(name)
        return self.known.get(key(name)) or [entry.iri for entry in found if entry.is_defined]

    def _invent(self, name: str, where: str) -> list[Term]:
        message = f"no list or library has the superclass “{name}”, so it is a provisional class"
        if near := nearest(name, self.names, _TYPO):
            self.job.note(where, f"{message}; did you mean “{near[0]}”?")
        else:
            self.job.note(where, message, topic="superclass")
        self.known[key(name)] = [self.resolver.provisional_class(name)]
        return self.known[key(name)]


def _cells(table: Table, row: Row, role: Role) -> Iterator[tuple[int, str]]:
    return ((i, text(row[i])) for i in table.columns.get(role, ()) if not is_blank(row[i]))
