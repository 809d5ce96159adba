"""A ledger in memory with a reasoner on it, driven by Turtle."""

from contextlib import contextmanager, nullcontext

import pyoxigraph as ox

from plantledger import model
from plantledger.ledger import FACTS, MODEL, QUADS, Ledger, stage_triples
from plantledger.plant.lifecycle import FUNCTIONS
from plantledger.rdf.terms import PREFIXES
from plantledger.reasoner import OWL_RL, Reasoner
from plantledger.settings import Settings

NAMES = {**PREFIXES, "": "http://e/"}
_HEADER = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in NAMES.items())


def spelled(quads):
    return {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads}


def triples(turtle):
    return spelled(ox.parse(f"{_HEADER}{turtle} .", ox.RdfFormat.TURTLE))


def triple(turtle):
    (only,) = triples(turtle)
    return only


def _change(db, how, rows, commit):
    if rows:
        rows = triples(rows) if isinstance(rows, str) else rows
        how(db, str(stage_triples(db, sorted(rows))), commit)


class Bench:
    """Triples may be given as Turtle, or as tuples of terms."""

    def __init__(
        self, given=(), rule_files=(), logic=OWL_RL, axioms=(), functions=FUNCTIONS, **settings
    ):
        self.ledger = Ledger()
        self.reasoner = Reasoner(rule_files, Settings(**settings), logic, functions=functions)
        self.head = 0
        self._trial = None
        with self._transaction() as db:
            _change(db, MODEL.add, axioms, 0)
            _change(db, QUADS.add, given, 0)
            self.reasoner.rebuild(db, 0)

    @classmethod
    def with_model(cls, *names, **settings):
        active = [model.vocabularies()[name] for name in (model.CORE, *names)]
        axioms = set(model.axioms(active))
        return cls((), model.rule_files(active), axioms=axioms, **settings)

    @contextmanager
    def trial(self):
        """Undoes the commits made inside it, which is quicker than making a new bench."""
        head = self.head
        with self.ledger.snapshot() as self._trial:
            try:
                yield self
            finally:
                self._trial, self.head = None, head

    def _transaction(self):
        return nullcontext(self._trial) if self._trial else self.ledger.transaction()

    def commit(self, add=(), remove=(), afresh=False):
        number = self.head + 1
        with self._transaction() as db:
            _change(db, QUADS.remove, remove, number)
            _change(db, QUADS.add, add, number)
            (self.reasoner.rebuild if afresh else self.reasoner.update)(db, number)
        self.head = number

    def rows(self, table):
        with self._transaction() as db:
            return db.rows(f"""
                SELECT a.text, b.text, c.text FROM {table}
                JOIN terms a ON a.id = s JOIN terms b ON b.id = p JOIN terms c ON c.id = o
            """)

    def facts(self, at=None):
        rows = self.rows("facts" if at is None else FACTS.at(at))
        assert len(rows) == len(set(rows))
        return set(rows)

    def holds(self, turtle):
        return triples(turtle) <= self.facts()

    def lacks(self, turtle):
        return triples(turtle).isdisjoint(self.facts())

    def contradictions(self, **options):
        with self._transaction() as db:
            return self.reasoner.contradictions(db, **options)

    def explain(self, wanted):
        with self._transaction() as db:
            return self.reasoner.explain(db, triple(wanted) if isinstance(wanted, str) else wanted)

    def explain_all(self, wanted):
        with self._transaction() as db:
            return self.reasoner.explain_all(db, sorted(wanted))
