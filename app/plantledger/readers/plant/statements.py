"""Builds the ISO 15926-2 triples for tags, items and quantities, with IRIs made from names."""

import re
from datetime import date, datetime
from functools import lru_cache
from urllib.parse import quote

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

DEFAULT_BASE = "urn:plantledger:plant:"
# Numbers and the like are the same in every plant, and Part 2 allows only one of each.
COMMON = Namespace("urn:plantledger:common:")

_WHOLE_LIFE = (DM.ArrangedIndividual, DM.WholeLifeIndividual, DM.ActualIndividual)
_DASHES = re.compile("[\u2010-\u2015\u2212]")


@lru_cache(maxsize=4096)
def segment(name: str) -> str:
    """A name as one path segment of an IRI. Letter case and the kind of dash are ignored."""
    return quote(_DASHES.sub("-", " ".join(name.upper().split())), safe="")


def under(term: Term, *steps: str) -> Term:
    return f"{term[:-1]}/{'/'.join(steps)}>"


def time_literal(moment: date) -> Term:
    return literal(moment.isoformat(), XSD.dateTime if isinstance(moment, datetime) else XSD.date)


class Statements:
    def __init__(self, job: Job) -> None:
        base = job.base or DEFAULT_BASE
        self.base = Namespace(base if base.endswith(("/", "#", ":")) else f"{base}/")
        self.triples: dict[Triple, None] = {}
        self._labelled: set[Term] = set()

    def add(self, subject: Term, predicate: Term, *values: Term) -> None:
        for value in values:
            self.triples[subject, predicate, value] = None

    def say(self, subject: Term, predicate: Term, text: str) -> None:
        if text:
            self.add(subject, predicate, literal(text))

    def declare(self, subject: Term, label: str, *types: Term) -> Term:
        """Give a thing its types, and its label unless it has one."""
        self.add(subject, RDF.type, *types)
        if label and subject not in self._labelled:
            self._labelled.add(subject)
            self.say(subject, RDFS.label, label)
        return subject

    def tag_iri(self, number: str) -> Term:
        return self.base[segment(number)]

    def function(self, iri: Term, label: str) -> Term:
        """A place in the plant's design, which lasts while the items at it come and go."""
        return self.declare(iri, label, DM.FunctionalPhysicalObject, *_WHOLE_LIFE)

    def tag(self, number: str) -> Term:
        return self.function(self.tag_iri(number), number)

    def item(self, iri: Term, serial: str) -> Term:
        if iri not in self._labelled:
            self.say(iri, DCTERMS.identifier, serial)
        return self.declare(iri, serial, DM.MaterializedPhysicalObject, *_WHOLE_LIFE)

    def installation(
        self, tag: str, serial: str, item: Term | None, start: date | None, end: date | None
    ) -> None:
        """A temporal part that the tag and the item share (4.7.14)."""
        steps = filter(None, (serial, start.isoformat() if start else ""))
        stay = under(self.tag_iri(tag), "installation", *map(segment, steps))
        what = serial or "An item"
        types = DM.FunctionalPhysicalObject, DM.MaterializedPhysicalObject, DM.ActualIndividual
        self.declare(stay, f"{what} at {tag}", *types)
        for whole in filter(None, (self.tag_iri(tag), item)):
            self.add(whole, OMPEK.temporal_whole_part, stay)
        for bound, verb, moment in (
            ("beginning", "installed at", start),
            ("ending", "removed from", end),
        ):
            if moment:
                event = under(stay, bound)
                self.declare(event, f"{what} {verb} {tag}", DM.Event, DM.ActualIndividual)
                self.add(stay, OMPEK[bound], event)
                self.add(event, PL.at, time_literal(moment))

    def quantity(self, possessor: Term, kind: Term, number: str, scale: Term, unit: str) -> None:
        """An indirect property, and the number that a scale maps its property to (4.8.4)."""
        value = under(scale, number)
        if value not in self._labelled:
            self.declare(value, f"{number} {unit}", DM.Property)
            mapping = under(value, "quantification")
            self.add(mapping, RDF.type, DM.PropertyQuantification, scale)
            self.add(mapping, DM.hasInput, value)
            self.add(mapping, DM.hasResult, self._real_number(number))
        record = under(possessor, _last_step(kind), number, _last_step(scale))
        self.add(record, RDF.type, DM.IndirectProperty, kind)
        self.add(record, DM.hasPossessor, possessor)
        self.add(record, DM.hasProperty, value)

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
        if real not in self._labelled:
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
