"""Builds the ISO 15926-2 triples for tags, items and quantities, with IRIs made from names."""

import re
from datetime import date, datetime
from functools import lru_cache

from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import (
    DCTERMS,
    DM,
    OMPEK,
    PL,
    RDF,
    RDFS,
    XSD,
    Namespace,
    Term,
    Triple,
    literal,
)
from plantledger.readers.job import Job
from plantledger.readers.plant.names import segment
from plantledger.readers.plant.tags import UNNAMED, Plant, Tags

DEFAULT_BASE = "urn:plantledger:plant:"
# Numbers and the like are the same in every plant, and Part 2 allows only one of each.
COMMON = Namespace("urn:plantledger:common:")

_WHOLE_LIFE = (DM.ArrangedIndividual, DM.WholeLifeIndividual, DM.ActualIndividual)


def under(term: Term, *steps: str) -> Term:
    return f"{term[:-1]}/{'/'.join(steps)}>"


def time_literal(moment: date) -> Term:
    return literal(moment.isoformat(), XSD.dateTime if isinstance(moment, datetime) else XSD.date)


def base_of(job: Job) -> Namespace:
    base = job.base or DEFAULT_BASE
    return Namespace(base if base.endswith(("/", "#", ":")) else f"{base}/")


class Statements:
    def __init__(self, job: Job, tags: Tags | None = None) -> None:
        self.base = base_of(job)
        self.tags = tags or Tags(self.base, job, {})
        self.rows: dict[int, dict[Triple, int]] = {}
        """For each sheet's number, its triples and the first row that states each."""
        self.row = 0
        self._job = job
        self._triples: dict[Triple, int] = {}
        self._declared: set[Term] = set()
        self._labels: dict[Term, Term] = {}

    def turn_to(self, sheet: SheetName) -> None:
        """Each sheet declares all that it uses, so that it can outlast the others."""
        triples = self.rows.setdefault(self._job.sheet_number(sheet), {})
        if triples is not self._triples:
            self._triples, self._declared, self.row = triples, set(), 0

    def add(self, subject: Term, predicate: Term, *values: Term) -> None:
        for value in values:
            self._triples.setdefault((subject, predicate, value), self.row)

    def say(self, subject: Term, predicate: Term, text: str) -> None:
        if text:
            self.add(subject, predicate, literal(text))

    def declare(self, subject: Term, label: str, *types: Term) -> Term:
        """Give a thing its types, and its label unless it has one."""
        self.add(subject, RDF.type, *types)
        if label and subject not in self._declared:
            self._declared.add(subject)
            self.add(subject, RDFS.label, self._labels.setdefault(subject, literal(label)))
        return subject

    def tag_iri(self, number: str, plant: Plant = UNNAMED) -> Term:
        return self.tags.iri(number, plant)

    def function(self, iri: Term, label: str) -> Term:
        """A place in the plant's design, which lasts while the items at it come and go."""
        return self.declare(iri, label, DM.FunctionalPhysicalObject, *_WHOLE_LIFE)

    def tag(self, number: str, plant: Plant = UNNAMED) -> Term:
        return self.function(self.tag_iri(number, plant), number)

    def item(self, iri: Term, serial: str) -> Term:
        self.declare(iri, serial, DM.MaterializedPhysicalObject, *_WHOLE_LIFE)
        self.add(iri, DCTERMS.identifier, self._labels[iri])
        return iri

    def installation(
        self,
        tag: Term,
        number: str,
        serial: str,
        item: Term | None,
        start: date | None,
        end: date | None,
    ) -> None:
        """A temporal part that the tag and the item share (4.7.14)."""
        steps = filter(None, (serial, start.isoformat() if start else ""))
        stay = under(tag, "installation", *map(segment, steps))
        what = serial or "An item"
        types = DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject, DM.ActualIndividual
        self.declare(stay, f"{what} at {number}", *types)
        for whole in filter(None, (tag, item)):
            self.add(whole, OMPEK.temporal_whole_part, stay)
        for bound, verb, moment in (
            ("beginning", "installed at", start),
            ("ending", "removed from", end),
        ):
            if moment:
                event = under(stay, bound)
                self.declare(event, f"{what} {verb} {number}", DM.Event, DM.ActualIndividual)
                self.add(stay, OMPEK[bound], event)
                self.add(event, PL.at, time_literal(moment))

    def quantity(self, possessor: Term, kind: Term, number: str, scale: Term, unit: str) -> None:
        """An indirect property, and the number that a scale maps its property to (4.8.4)."""
        value = under(scale, number)
        if value not in self._declared:
            self.declare(value, f"{number} {unit}", DM.Property)
            mapping = under(value, "quantification")
            self.add(mapping, RDF.type, DM.PropertyQuantification, scale)
            self.add(mapping, DM.hasInput, value)
            self.add(mapping, DM.hasResult, self._real_number(number))
        self._possess(possessor, kind, value, number, scale)

    def quantity_range(
        self,
        possessor: Term,
        kind: Term,
        ends: dict[Term, str],
        written: str,
        scale: Term,
        unit: str,
    ) -> None:
        """An indirect property with `ends`, pl:minimum or pl:maximum or both, and no one number."""
        value = self.declare(under(scale, segment(written)), f"{written} {unit}", DM.Property)
        record = self._possess(possessor, kind, value, segment(written), scale)
        for node in (value, record):
            self.add(node, PL.scale, scale)
            for end, number in ends.items():
                self.add(node, end, literal(number, XSD.double))

    def _possess(self, possessor: Term, kind: Term, value: Term, step: str, scale: Term) -> Term:
        record = under(possessor, _last_step(kind), step, _last_step(scale))
        self.add(record, RDF.type, DM.IndirectProperty, kind)
        self.add(record, DM.hasPossessor, possessor)
        self.add(record, DM.hasProperty, value)
        return record

    def indirect_property(self, iri: Term, label: str, space: Term | None = None) -> None:
        possessor = self.declare(COMMON["individual"], "individual", DM.ClassOfIndividual)
        self.declare(iri, label, DM.ClassOfIndirectProperty)
        self.add(iri, DM.hasClassOfPossessor, possessor)
        self.add(iri, DM.hasPropertySpace, space or self._any_property())

    def scale(self, iri: Term, label: str, space: Term | None = None) -> None:
        self.declare(iri, label, DM.Scale)
        self.add(iri, DM.hasDomain, space or self._any_property())
        self.add(iri, DM.hasCodomain, self.declare(COMMON["reals"], "real numbers", DM.NumberSpace))

    def _any_property(self) -> Term:
        return self.declare(COMMON["properties"], "property", DM.PropertySpace)

    def _real_number(self, number: str) -> Term:
        real = COMMON[f"reals/{number}"]
        if real not in self._declared:
            self.declare(real, number, DM.RealNumber)
            naming, pattern = under(real, "identification"), under(real, "pattern")
            self.add(naming, RDF.type, DM.ClassOfIdentification)
            self.add(naming, DM.hasRepresented, real)
            self.add(naming, DM.hasPattern, pattern)
            self.add(pattern, RDF.type, DM.ExpressReal)
            self.add(pattern, DM.hasContent, literal(number, XSD.double))
        return real


@lru_cache(maxsize=4096)
def _last_step(term: Term) -> str:
    return re.split("[#/:]", term[1:-1].rstrip("/"))[-1]
