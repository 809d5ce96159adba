"""Reads test input through the real ledger."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import pytest

from plantledger.errors import PlantledgerError
from plantledger.ledger import Ledger
from plantledger.rdf import terms
from plantledger.readers import ReadOptions, Source, stage
from plantledger.settings import Settings

CFIHOS = Path(__file__).with_name("cfihos")  # A few classes, in the tables of CFIHOS 2.0.
SAMPLES = Path(__file__).parents[2] / "data" / "handover"
E = terms.Namespace("http://e/")


@dataclass
class Read:
    quads: set
    prefixes: dict
    notes: tuple

    @property
    def triples(self):
        return {quad[:3] for quad in self.quads}

    def objects(self, subject, predicate):
        return {o for s, p, o, _ in self.quads if (s, p) == (subject, predicate)}

    def subjects(self, predicate, value):
        return {s for s, p, o, _ in self.quads if (p, o) == (predicate, value)}

    def quantities(self, possessor):
        """The label of each property's kind, and that of its value."""
        return {
            (kind, value)
            for record in self.subjects(terms.DM.hasPossessor, possessor)
            for type_ in self.objects(record, terms.RDF.type)
            for kind in self.texts(type_, terms.RDFS.label)
            for property_ in self.objects(record, terms.DM.hasProperty)
            for value in self.texts(property_, terms.RDFS.label)
        }

    def noted(self, words):
        return any(words in note for note in self.notes)

    def texts(self, subject, predicate):
        return {terms.lexical(value) for value in self.objects(subject, predicate)}


@cache
def empty_ledger():
    return Ledger()


def read(*sources, settings=None, scope="", progress=None, **options):
    sources = [each if isinstance(each, Source) else Source(each, each.name) for each in sources]
    with empty_ledger().snapshot() as db:
        staged = stage(
            db,
            sources,
            ReadOptions(**options),
            settings or Settings(),
            scope=scope,
            progress=progress,
        )
        text = dict(db.rows("SELECT id, text FROM terms"))
        rows = db.rows(f"SELECT s, p, o, g FROM {staged.quads}")
        quads = {tuple(map(text.get, row)) for row in rows}
    return Read(quads, dict(staged.prefixes), staged.notes)


def refusal(*sources, **options):
    with pytest.raises(PlantledgerError) as raised:
        read(*sources, **options)
    return raised.value
