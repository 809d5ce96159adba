"""A ledger in memory with a reasoner on it, driven by Turtle."""

import json

import pyoxigraph as ox

from plantledger.ledger import QUADS, Ledger
from plantledger.ledger.staging import encode
from plantledger.reasoner import OWL_RL, Reasoner
from plantledger.settings import Settings
from plantledger.terms import PREFIXES

NAMES = {**PREFIXES, "": "http://e/"}
_HEADER = "".join(f"@prefix {prefix}: <{iri}> ." for prefix, iri in NAMES.items())


def spelled(quads):
    return {(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads}


def triples(turtle):
    return spelled(ox.parse(_HEADER + turtle, ox.RdfFormat.TURTLE))


def triple(turtle):
    (only,) = triples(f"{turtle} .")
    return only


def _stage(db, rows):
    columns = "NULL::VARCHAR AS g, t[1] AS s, t[2] AS p, t[3] AS o"
    listed = f"SELECT {columns} FROM unnest(?::JSON::VARCHAR[][]) listed(t)"
    db.temporary("spelled", listed, [json.dumps(sorted(rows))])
    encode(db, "spelled", "staged")


class Bench:
    def __init__(self, given=(), rule_files=(), logic=OWL_RL, **settings):
        self.ledger = Ledger()
        self.reasoner = Reasoner(rule_files, Settings(**settings), logic)
        self.head = -1
        self.commit(given, how=self.reasoner.rebuild)

    def commit(self, add=(), remove=(), how=None):
        number = self.head + 1
        with self.ledger.transaction() as db:
            for rows, change in ((remove, QUADS.remove), (add, QUADS.add)):
                if rows:
                    _stage(db, triples(rows) if isinstance(rows, str) else rows)
                    change(db, "staged", number)
            (how or self.reasoner.update)(db, number)
        self.head = number

    def rows(self, table):
        with self.ledger.snapshot() as db:
            return db.rows(f"""
                SELECT a.text, b.text, c.text FROM {table}
                JOIN terms a ON a.id = s JOIN terms b ON b.id = p JOIN terms c ON c.id = o
            """)

    def facts(self):
        rows = self.rows("facts")
        assert len(rows) == len(set(rows))
        return set(rows)

    def holds(self, turtle):
        return triples(f"{turtle} .") <= self.facts()

    def contradictions(self, **options):
        with self.ledger.snapshot() as db:
            return self.reasoner.contradictions(db, **options)

    def explain(self, wanted):
        with self.ledger.snapshot() as db:
            return self.reasoner.explain(db, triple(wanted) if isinstance(wanted, str) else wanted)
