"""A ledger and a validator without the rest of the store, so that each test is quick."""

import io
from collections import Counter
from contextlib import contextmanager

import pyoxigraph as ox
import pytest

from plantledger import model, reports
from plantledger.ledger import MODEL, QUADS, Ledger, Meta
from plantledger.plant import lifecycle
from plantledger.rdf.terms import PREFIXES
from plantledger.reasoner import Reasoner
from plantledger.settings import Settings
from plantledger.validator import Validator

PART_8 = "http://standards.iso.org/iso/ts/15926/-8/ed-1/tech/reference-data/data-model#"
NAMES = {**PREFIXES, "": "http://e/", "p8": PART_8}
PROLOGUE = "".join(f"@prefix {name}: <{iri}> ." for name, iri in NAMES.items())


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, slow))]


def parse(turtle):
    return triples_of(ox.parse(PROLOGUE + turtle, ox.RdfFormat.TURTLE))


def triples_of(quads):
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


def rows(db, triples, graph=0):
    ids = db.intern(term for triple in triples for term in triple)
    listed = [[ids[term] for term in triple] for triple in triples]
    unnested = f"SELECT unnest('{listed}'::INTEGER[][]) AS t"
    return f"(SELECT {graph} AS g, t[1] AS s, t[2] AS p, t[3] AS o FROM ({unnested}))"


@contextmanager
def holding(ledger, triples):
    with ledger.snapshot() as db:
        db.execute("INSERT INTO prefixes VALUES ('', 'http://e/', 1)")
        QUADS.add(db, rows(db, triples), 1)
        yield db


def results(report):
    return Counter(
        (f.rule.shape, f.rule.component, f.rule.severity, f.focus, f.path, f.value)
        for f in report.findings
    )


def written(report, format):
    stream = io.BytesIO()
    reports.write(report, format, stream)
    return stream.getvalue()


class Modelled:
    """A ledger that holds some of the shipped vocabularies, and no data."""

    def __init__(self, workers, *names):
        active = [model.vocabularies()[name] for name in (model.CORE, *names)]
        self.ledger = Ledger()
        rules = model.rule_files(active)
        self.reasoner = Reasoner(rules, Settings(), functions=lifecycle.FUNCTIONS)
        self.validator = Validator([f for each in active for f in each.shapes], Settings(), workers)
        axioms = list(model.axioms(active))
        with self.ledger.transaction() as db:
            db.execute("SET threads = 1; INSERT INTO prefixes VALUES ('', 'http://e/', 0)")
            MODEL.add(db, rows(db, axioms), 0)
            db.set_meta(Meta.ACTIVE_VOCABULARIES, " ".join(each.name for each in active))
            self.reasoner.rebuild(db, 0)

    @contextmanager
    def holding(self, data):
        """Commits on top of `data`, which are all undone afterwards."""
        with self.ledger.snapshot() as db:
            QUADS.add(db, rows(db, parse(data) if isinstance(data, str) else data), 1)
            self.reasoner.update(db, 1)
            yield Commits(db, self.validator, self.reasoner)


class Commits:
    """Commits to an open ledger that holds one. With no `reasoner`, nothing is inferred."""

    def __init__(self, db, validator, reasoner=None):
        self.db, self.validator, self.reasoner = db, validator, reasoner
        self.number = 1
        validator.rebuild(db, 1)

    def commit(self, add=(), remove=(), graph=0):
        add, remove = (parse(each) if isinstance(each, str) else each for each in (add, remove))
        self.number += 1
        if remove:
            QUADS.remove(self.db, rows(self.db, remove, graph), self.number)
        if add:
            QUADS.add(self.db, rows(self.db, add, graph), self.number)
        if self.reasoner:
            self.reasoner.update(self.db, self.number)
        return self.validator.update(self.db, self.number)

    def kept(self):
        return self.validator.report(self.db)

    def afresh(self, **options):
        return self.validator.check(self.db, **options)
