"""Reads the CFIHOS reference data library, from its CSV files or its workbook."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import (
    DCTERMS,
    DM,
    OWL,
    PL,
    PREFIXES,
    RDF,
    RDFS,
    SKOS,
    XSD,
    Namespace,
    Term,
)
from plantledger.readers.job import Job
from plantledger.readers.plant.names import key, segment
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.plant.statements import Statements, under
from plantledger.readers.tables.sheet import Row, text
from plantledger.readers.tables.table import Table

CFIHOS = Namespace("urn:plantledger:cfihos:")
CLS = Namespace(PREFIXES["cls"])
PCA = Namespace("http://data.posccaesar.org/rdl/")

_CODE = re.compile(r"CFIHOS-\d+", re.IGNORECASE)
_REJECTED = CFIHOS["rejected"]  # Lets reading go on, in a load that will be refused.
_CLASS_CODES = "CFIHOS-3"
_HOLDERS = {"tag": DM.FunctionalPhysicalObject, "equipment": DM.MaterializedPhysicalObject}


@dataclass(frozen=True)
class _Record:
    """A row whose cells are looked up by heading."""

    table: Table
    columns: dict[str, int]
    row: Row
    read: set[int | None]  # The columns that were looked up, in any row of the table.

    def __getitem__(self, heading: str) -> str:
        index = self.columns.get(key(heading))
        self.read.add(index)
        return "" if index is None else text(self.row[index])

    def name(self, of: str) -> str:
        if name := self[f"{of} name"]:
            return name
        index = self.columns.get(key(f"{of} name"), 0)
        self.table.reject(self.row, index, f"the row has values, and no {of} name")
        return ""

    def link(self, of: str) -> Term | None:
        code = self[f"{of} CFIHOS unique code"]
        self.read.update(self.columns.get(key(each)) for each in (of, f"{of} name"))  # The same.
        if code and not _CODE.fullmatch(code):
            index = self.columns[key(f"{of} CFIHOS unique code")]
            self.table.reject(self.row, index, f"“{code}” is not a CFIHOS code")
            return _REJECTED
        return CFIHOS[code.upper()] if code else None

    def own(self, of: str = "") -> Term:
        if iri := self.link(of) or self.link(""):
            return iri
        index = self.columns.get(key(f"{of} CFIHOS unique code"), 0)
        self.table.reject(self.row, index, "the row has values, and no CFIHOS code")
        return _REJECTED


@dataclass(frozen=True)
class _Records:
    """What is stated during a pass over these is placed at the record's row."""

    records: list[_Record]
    statements: Statements

    def __iter__(self) -> Iterator[_Record]:
        for record in self.records:
            self.statements.row = record.row.number
            yield record
        self.statements.row = 0


def read(tables: Sequence[Table], resolver: NameResolver, job: Job) -> None:
    reader = _Reader(resolver, job)
    job.prefixes |= {"cfihos": CFIHOS.iri}
    unread: dict[str, None] = {}
    for table in tables:
        used: set[int | None] = set()
        columns = {key(table.heading(index)): index for index in range(len(table.head.cells))}
        records = [_Record(table, columns, row, used) for row in table.records(job)]
        for headings, read_table in reader.parts():
            if all(key(heading) in columns for heading in headings):
                resolver.turn_to(SheetName(table.sheet.source, table.sheet.name))
                read_table(_Records(records, resolver.statements))
                filled = table.filled([record.row for record in records])
                unread |= {
                    table.heading(i) or table.column(i): None for i in filled if i not in used
                }
                break
        else:
            message = "skipped a part of CFIHOS that is not about classes, properties or units"
            job.note(str(table.sheet), message, topic="CFIHOS")
    if unread:
        job.note("CFIHOS", f"skipped the columns {', '.join(unread)}")


class _Reader:
    def __init__(self, resolver: NameResolver, job: Job) -> None:
        self.out = resolver.statements
        self.library = resolver.library
        self.job = job

    def parts(self) -> Iterator[tuple[tuple[str, ...], Callable[[_Records], None]]]:
        """The headings by which each table is known, and its reader."""
        yield ("parent tag class name",), lambda rows: self._classes("tag", rows)
        yield ("parent equipment class name",), lambda rows: self._classes("equipment", rows)
        yield ("property name", "property data type"), self._properties
        yield ("property picklist value code",), self._pick_lists
        yield ("unit of measure name", "unit of measure symbol"), self._units
        yield ("coding source code", "CFIHOS code equivalent value"), self._equivalents
        yield ("tag class name", "property name"), lambda rows: self._attributes("tag", rows)
        yield (
            ("equipment class name", "property name"),
            lambda rows: self._attributes("equipment", rows),
        )
        yield ("tag class name", "equipment class name"), self._installable

    def _describe(self, iri: Term, definition: str, synonyms: str = "") -> None:
        self.out.say(iri, DCTERMS.identifier, _code(iri))
        self.out.say(iri, SKOS.definition, definition)
        for synonym in synonyms.split(";"):
            self.out.say(iri, SKOS.altLabel, synonym.strip())

    def _classes(self, kind: str, records: _Records) -> None:
        """Tag classes or equipment classes. A code in both tables is one class, of both kinds."""
        what = f"{kind} class"
        family = self.out.declare(CFIHOS[f"{kind.title()}Class"], "", DM.ClassOfClassOfIndividual)
        by_name = {key(record.name(what)): record.own(what) for record in records}
        for record in records:
            iri, name = record.own(what), record.name(what)
            self.out.declare(
                iri, name, DM.ClassOfArrangedIndividual, CLS.ClassWithAttributes, family
            )
            self.out.say(iri, CLS.hasId, _code(iri))
            self.out.say(iri, CLS.hasName, name)
            synonyms = record[f"{what} synonym"] or record[f"{what} synonym name"]
            self._describe(iri, record[f"{what} definition"], synonyms)
            if parent := record[f"parent {what} name"]:
                self.out.add(iri, RDFS.subClassOf, *self._parent(parent, by_name, record, what))

    def _parent(
        self, name: str, by_name: dict[str, Term], record: _Record, what: str
    ) -> list[Term]:
        if key(name) in by_name:
            return [by_name[key(name)]]
        # A company's extension names parents in the core library.
        if found := [entry.iri for entry in self.library.classes.find(name) if entry.iri in CFIHOS]:
            return found
        where = record.table.where(record.row, record.columns[key(f"parent {what} name")])
        message = f"there is no {what} “{name}”, so the class has no parent"
        self.job.note(where, message, topic="CFIHOS parent")
        return []

    def _properties(self, records: _Records) -> None:
        for record in records:
            iri, name = record.own("property"), record.name("property")
            kind = record["property data type"]
            self.out.declare(iri, name, CLS.IndependentProperty)
            self.out.say(iri, CLS.hasId, _code(iri))
            self.out.say(iri, CLS.hasPropertyType, name)
            self._describe(iri, record["property definition"], record["property synonym name"])
            if key(kind) == "number":
                self.out.indirect_property(iri, name, self._dimension(record))
            elif key(kind) == "boolean":
                self.out.add(iri, PL.valueType, XSD.boolean)
            if pick_list := record.link("property picklist name"):
                self.out.add(iri, PL.pickList, pick_list)

    def _dimension(self, record: _Record) -> Term | None:
        """A scale has one domain, so for a unit of several dimensions that is their union."""
        codes = record["unit of measure dimension code"]
        if not codes:
            return None
        iri = CFIHOS[f"dimension-{segment(codes.replace(';', '-'))}"]
        return self.out.declare(iri, codes, DM.PropertySpace)

    def _pick_lists(self, records: _Records) -> None:
        for record in records:
            pick_list = record.own("property picklist")
            value = record.own("property picklist value")
            self.out.declare(pick_list, record["property picklist name"], SKOS.ConceptScheme)
            self.out.declare(value, record["property picklist value code"], SKOS.Concept)
            self.out.say(value, SKOS.definition, record["property picklist value description"])
            self.out.add(value, SKOS.inScheme, pick_list)

    def _units(self, records: _Records) -> None:
        for record in records:
            iri = record.own("unit of measure")
            self.out.scale(iri, record["unit of measure name"], self._dimension(record))
            self.out.say(iri, SKOS.notation, record["unit of measure symbol"])
            self._describe(iri, "", record["unit of measure synonym name"])

    def _attributes(self, kind: str, records: _Records) -> None:
        for record in records:
            owner, definition = record.own(f"{kind} class"), record.own("property")
            attribute = under(owner, _code(definition))
            self.out.add(attribute, RDF.type, CLS.ClassificationAttribute)
            self.out.say(attribute, CLS.hasId, _code(definition))
            self.out.add(attribute, CLS.hasCharacterizedClass, owner)
            self.out.add(attribute, CLS.hasAttributeDefinition, definition)
            self.out.add(attribute, PL.requiredOf, _HOLDERS[kind])
            for system in ("SI", "imperial"):
                if unit := record.link(f"{system} unit of measure"):
                    self.out.add(attribute, PL.usualScale, unit)

    def _installable(self, records: _Records) -> None:
        for record in records:
            self.out.add(record.own("tag class"), PL.filledBy, record.own("equipment class"))

    def _equivalents(self, records: _Records) -> None:
        pairs = {
            (record.own(), PCA[segment(record["CFIHOS code equivalent value"])])
            for record in records
            if key(record["coding source code"]) == "posccaesar"
            and record["CFIHOS code equivalent value"]
        }
        classes = {(ours, theirs) for ours, theirs in pairs if _code(ours).startswith(_CLASS_CODES)}
        # Two classes that share an equivalent would be inferred equivalent, often wrongly.
        sharing = Counter(theirs for _, theirs in classes)
        for ours, theirs in sorted(pairs):
            is_class = (ours, theirs) in classes
            is_exact = sharing[theirs] == is_class
            self.out.add(ours, SKOS.exactMatch if is_exact else SKOS.closeMatch, theirs)
            if is_class and is_exact:
                self.out.add(ours, OWL.equivalentClass, theirs)


def _code(iri: Term) -> str:
    return iri[len(CFIHOS.iri) + 1 : -1]
