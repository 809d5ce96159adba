"""Reads corrections: the thing and the property of each, and the triples of its value."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, Protocol

from plantledger.errors import InputError, NotFoundError
from plantledger.ledger.origins import SheetName
from plantledger.rdf import terms
from plantledger.rdf.terms import DM, OMPEK, PL, RDF, RDFS, XSD, Term, Triple, literal
from plantledger.readers.job import Job
from plantledger.readers.plant.library import ReferenceLibrary
from plantledger.readers.plant.placeholders import is_placeholder
from plantledger.readers.plant.resolver import NameResolver
from plantledger.readers.plant.statements import Statements
from plantledger.readers.source import Corrected, Correction, ReadOptions, Source
from plantledger.readers.tables import bad_cells, corrections, headings, numbers
from plantledger.readers.tables.column import Column, Holds
from plantledger.readers.tables.conventions import Conventions
from plantledger.readers.tables.corrections import REASON, THING, UNIT
from plantledger.readers.tables.mapping import Role
from plantledger.readers.tables.sheet import FAILURES, Row, text
from plantledger.readers.tables.table import Table
from plantledger.readers.tables.values import Values
from plantledger.relational import TERMS, Graph, expressions, labels, sql
from plantledger.settings import Settings

_PARENT = OMPEK.arrangement_of_individual
_ROLES = headings.ranks(headings.TAG_LIST)
_PROPERTY_OF: dict[Role, Term] = {
    "class": RDF.type,
    "equipment_class": RDF.type,
    "parent": _PARENT,
    "description": RDFS.comment,
}
_NUMERIC = (XSD.integer, XSD.decimal, XSD.double, XSD.float)
_HOLDS: dict[Term | None, Holds] = {XSD.date: "date", XSD.dateTime: "date", XSD.boolean: "truth"}


class Names(Protocol):
    def prefetch(self, texts: Sequence[str]) -> None: ...
    def existing(self, text: str, sort: Literal["thing", "class", "property"] = ...) -> Term: ...


def read(
    given: Source | Sequence[Correction],
    reason: str,
    graph: Graph,
    names: Names,
    options: ReadOptions,
    settings: Settings,
) -> tuple[list[Corrected], list[str]]:
    """`reason` is for those that give none. Returns the corrections, and notes."""
    with TemporaryDirectory(prefix="plantledger-") as scratch:
        job = Job(options, settings, Path(scratch))
        is_file = isinstance(given, Source)
        tables = (
            corrections.in_file(given, job)
            if isinstance(given, Source)
            else [corrections.typed(given)]
        )
        resolver = _Resolver(ReferenceLibrary(graph), Statements(job))
        found: dict[tuple[Term, Term], Corrected] = {}
        for table in tables:
            for row, each in _Reader(table, graph, names, resolver, job).read(reason):
                first = found.setdefault((each.thing, each.property), each)
                if set(first.triples) != set(each.triples):
                    message = "an earlier row corrects this to another value"
                    table.reject(row, table.columns["value"][0], message)
    if not is_file:
        for cell in tables[0].bad_cells.values():
            raise InputError(cell.problem, hint=cell.hint)
        return [*found.values()], [note.partition("): ")[2] or note for note in job.notes]
    bad_cells.refuse_any(tables)
    return [*found.values()], job.notes


class _Resolver(NameResolver):
    """Takes the property as given, where a list would look up its name or make it up."""

    property: Term

    def _text_property(self, name: str) -> Term:
        return self.property

    _quantity_property = _text_property


class _Reader:
    def __init__(
        self, table: Table, graph: Graph, names: Names, resolver: _Resolver, job: Job
    ) -> None:
        self.table = table
        self.graph = graph
        self.names = names
        self.resolver = resolver
        self.job = job
        self.index = table.columns["value"][0]
        self.rows = list(table.records(job)) if table.sheet.source else table.body
        self.conventions = Conventions(table, self.rows, job.options, [self.index], [self.index])
        self._usage = cache(self._find_usage)

    def read(self, usual_reason: str) -> Iterator[tuple[Row, Corrected]]:
        table = self.table
        sheet = SheetName(table.sheet.source, table.sheet.name, "list")
        roles: tuple[Role, ...] = (THING, "property", "value")
        self.names.prefetch([table.get(row, role) for row in self.rows for role in roles])
        used = table.indexes(*table.columns)
        if unused := [table.column(i) for i in table.filled(self.rows) if i not in used]:
            self.job.note(str(table.sheet), f"corrections have no use for {', '.join(unused)}")
        for row in self.rows:
            role = THING
            try:
                thing = self._thing(self._required(row, THING, "thing"))
                property_ = self._property(self._required(row, role := "property", "property"))
                role = "value"
                triples = self._triples(row, thing, property_, sheet)
                role = REASON if REASON in table.columns else THING
                if not (reason := table.get(row, REASON) or usual_reason.strip()):
                    raise InputError("a correction needs a reason", hint="give one with -m")
            except InputError as error:
                table.reject(row, table.columns[role][0], error.message, error.hint)
                continue
            place = (sheet, row.number) if sheet.file else ()
            yield row, Corrected(thing, property_, triples, reason, *place)

    def _required(self, row: Row, role: Role, what: str) -> str:
        if not (cell := self.table.get(row, role)):
            raise InputError(f"the correction names no {what}")
        return cell

    def _thing(self, name: str) -> Term:
        if terms.is_blank(thing := self.names.existing(name)):
            raise InputError(f"“{name}” is a blank node, which has no lasting name to correct")
        return thing

    def _property(self, name: str) -> Term:
        """A heading that a list would take for the class, the parent or the description is that."""
        role = _ROLES.get(headings.heading_key(name), ("tag", 0))[0]
        if name.lower() in _PROPERTY_OF:
            return _PROPERTY_OF[role]
        try:
            return self.names.existing(name, "property")
        except NotFoundError:
            if role not in _PROPERTY_OF:
                raise
            return _PROPERTY_OF[role]

    def _triples(
        self, row: Row, thing: Term, property_: Term, sheet: SheetName
    ) -> tuple[Triple, ...]:
        written = self.table.get(row, "value")
        if row[self.index] in FAILURES or is_placeholder(written):
            raise InputError(f"“{row[self.index]}” is no value; an empty one says there is none")
        if not written:
            return ()
        if property_ == RDF.type:
            return ((thing, property_, self.names.existing(written, "class")),)
        if property_ == _PARENT:
            if (parent := self.names.existing(written)) == thing:
                raise InputError("a thing cannot be its own parent")
            return ((parent, property_, thing),)
        self.resolver.turn_to(sheet)
        self.resolver.property = property_
        self._state(row, thing, property_)
        return tuple(self.resolver.statements.rows.popitem()[1])

    def _state(self, row: Row, thing: Term, property_: Term) -> None:
        """The value is of the kind that the property's other values are."""
        out, written = self.resolver.statements, text(row[self.index])
        name, is_quantity, sample = self._usage(property_)
        datatype = terms.datatype(sample) if terms.is_literal(sample) else None
        unit = (
            self.table.get(row, UNIT) or headings.split_brackets(self.table.heading(self.index))[1]
        )
        has_unit = bool(unit or numbers.split_unit(row[self.index])[1])
        entry = self.resolver.known_property(name)
        if is_quantity or (datatype in _NUMERIC and has_unit and property_ in out.base):
            if not has_unit and numbers.readings(row[self.index]) and datatype not in _NUMERIC:
                raise InputError(f"“{written}” needs a unit, since “{name}” is a quantity")
            if not is_quantity:
                out.indirect_property(property_, "")
            column = Column(self.index, name, unit, holds="quantity")
        elif sample and not datatype:
            return out.add(thing, property_, self.names.existing(written))
        elif datatype in _NUMERIC:
            if (number := self.conventions.number(row, self.index, row[self.index])) is not None:
                is_exact = datatype in (XSD.integer, XSD.decimal)
                exact = numbers.as_literal(number)
                out.add(thing, property_, exact if is_exact else literal(f"{number:f}", datatype))
            return None
        elif datatype in (None, XSD.string, *_HOLDS):
            is_truth = entry and XSD.boolean in entry.facts[PL.valueType]
            column = Column(
                self.index, name, holds="truth" if is_truth else _HOLDS.get(datatype, "text")
            )
        else:
            return out.add(thing, property_, literal(written, datatype, terms.language(sample)))
        return Values(self.conventions, self.resolver, self.job).state(thing, row, column)

    def _find_usage(self, property_: Term) -> tuple[str, bool, Term]:
        """Its name, whether it is a quantity, and a value of its commonest kind, if it has any."""
        graph = self.graph
        named = labels.labels(graph, sql.id_rows([graph.id(property_)]))
        sample = graph.db.value(f"""
            SELECT min(text) FROM {graph.pairs(property_)} JOIN {TERMS} ON id = o
            GROUP BY {expressions.datatype("text")} ORDER BY count(*) DESC, 1 LIMIT 1
        """)
        return (
            graph.db.value(f"SELECT text FROM {named}") or terms.lexical(property_),
            bool(graph.match(s=[property_], p=[RDF.type], o=[DM.ClassOfIndirectProperty])),
            sample or "",
        )
