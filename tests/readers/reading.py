"""Reads test input through the real ledger."""

from dataclasses import dataclass
from functools import cache

from plantledger import terms
from plantledger.ledger import Ledger
from plantledger.readers import ReadOptions, Source, stage
from plantledger.settings import Settings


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
        quads = {tuple(map(text.get, row)) for row in db.rows("SELECT s, p, o, g FROM staged")}
    return Read(quads, dict(staged.prefixes), staged.notes)
