"""Writes small plants in Turtle, and keeps them in a ledger with the rules and checks on it."""

from dataclasses import dataclass
from functools import cache
from itertools import count

import pyoxigraph as ox

from plantledger import model
from plantledger.plant import lifecycle
from plantledger.rdf.terms import DM, PL, PREFIXES, RDF
from tests.reasoner.bench import Bench, spelled

NAMES = "".join(f"@prefix {name}: <{iri}> ." for name, iri in {**PREFIXES, "": "http://e/"}.items())
TAG = "dm:FunctionalPhysicalObject, dm:WholeLifeIndividual"
ITEM = "dm:MaterializedPhysicalObject, dm:WholeLifeIndividual"
KIND = "dm:ClassOfInanimatePhysicalObject"


def parse(turtle, namespace="http://e/"):
    names = {**PREFIXES, "": namespace}
    header = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in names.items())
    return spelled(ox.parse(header + turtle, ox.RdfFormat.TURTLE, rename_blank_nodes=True))


def time(text):
    datatype = {4: "gYear", 7: "gYearMonth", 10: "date"}.get(len(text), "dateTime")
    return f'"{text}"^^xsd:{datatype}'


def lasts(thing, beginning=None, ending=None):
    return "".join(
        f":{thing} ompek:{bound} :{thing}-{bound} . :{thing}-{bound} pl:at {time(text)} . "
        for bound, text in (("beginning", beginning), ("ending", ending))
        if text
    )


def installed(item, tag, beginning=None, ending=None):
    stay = f"{item}-at-{tag}"
    return f"""
        :{tag} a {TAG} ; ompek:temporal_whole_part :{stay} .
        :{item} a {ITEM} ; ompek:temporal_whole_part :{stay} . {lasts(stay, beginning, ending)}
    """


def dated(point, *fields):
    names = ("Year", "Month", "Day", "Hour", "Minute", "Second")
    given = " ; ".join(f"dm:has{name} {n}" for name, n in zip(names, fields, strict=False))
    return f"""
        :{point} a dm:PointInTime .
        :{point}-date a dm:RepresentationOfGregorianDateAndUtcTime ; {given} .
        :{point}-naming a dm:ClassOfIdentification ;
            dm:hasRepresented :{point} ; dm:hasPattern :{point}-date .
    """


def number(name, value):
    return f"""
        :{name} a dm:RealNumber . :{name}-digits a dm:ExpressReal ; dm:hasContent {value} .
        :{name}-naming a dm:ClassOfIdentification ;
            dm:hasRepresented :{name} ; dm:hasPattern :{name}-digits .
    """


def quantified(name, value, unit):
    """A property, the standard's way."""
    scale = f":scale-{unit.encode().hex()}"
    return f"""
        {scale} a dm:Scale ; skos:notation "{unit}" . :{name} a dm:Property .
        :{name}-mapping a dm:PropertyQuantification, {scale} ;
            dm:hasInput :{name} ; dm:hasResult :{name}-number .
        {number(f"{name}-number", value)}
    """


def has(thing, kind, value, unit):
    record = f"{thing}-{kind}"
    return f"""
        :{kind} a dm:ClassOfIndirectProperty . {quantified(f"{record}-value", value, unit)}
        :{record} a dm:IndirectProperty, :{kind} ;
            dm:hasPossessor :{thing} ; dm:hasProperty :{record}-value .
    """


def withdrawn(*names):
    return "".join(f":{name} dm:hasRecordLogicallyDeleted :when . " for name in names)


def ranges(name, low, high):
    """Each bound is a number and a unit."""
    return f"""
        :{name} a dm:PropertyRange .
        {quantified(f"{name}-low", *low)} :{name}-low ompek:lower_bound_of_property_range :{name} .
        {quantified(f"{name}-high", *high)} :{name}-high ompek:upper_bound_of_property_range :{name}
            .
    """


@cache
def _entities():
    axioms = spelled(ox.parse(path=model.SHIPPED / "ontology" / "relationships.ttl"))
    told = {(s, p): o for s, p, o in axioms}
    return {
        direct: (entity, told[entity, PL.subjectAttribute], told[entity, PL.objectAttribute])
        for entity, p, direct in axioms
        if p == PL.directProperty
    }


def as_records(triples, namespace):
    """The same facts, with a record for each direct property and each membership of a class."""
    numbers, respelled = count(), set()
    for s, p, o in sorted(triples):
        entity = _entities().get(p)
        if p == RDF.type and o.startswith(f"<{namespace}"):
            entity = DM.Classification, DM.hasClassified, DM.hasClassifier
        if entity:
            record = f"<{namespace}record-{next(numbers)}>"
            respelled |= {
                (record, *pair)
                for pair in zip((RDF.type, *entity[1:]), (entity[0], s, o), strict=True)
            }
        else:
            respelled.add((s, p, o))
    return respelled


@dataclass
class Case:
    """`findings` are written "check focus value", in local names, and may end in ": message"."""

    given: str
    holds: str = ""
    lacks: str = ""
    findings: tuple[str, ...] = ()


class Plant(Bench):
    """It keeps the findings of the audit, as the validator does."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.kept = {}

    def commit(self, add=(), remove=(), afresh=False):
        super().commit(add, remove, afresh)
        self.kept = self.kept | self.read(lifecycle.audit, None if afresh else self.head)

    def read(self, reader, *arguments):
        with self._transaction() as db:
            return reader(db, *arguments)

    def findings(self, kept=None):
        return {each for found in (kept or self.kept).values() for each in found}
