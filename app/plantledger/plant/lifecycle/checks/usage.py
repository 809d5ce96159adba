"""Which of the checks' properties and classes a store uses, known without a scan at each commit."""

import json
from collections.abc import Collection, Iterable, Mapping
from typing import Self

from plantledger.ledger import Database, Meta
from plantledger.rdf.terms import RDF, Term
from plantledger.relational import CLOSURE, Dictionary, Graph


class Usage:
    """`used` has each property and class that is in use, and perhaps some that were only earlier.

    `graph` is the closure, and knows the ids of the checks' terms without a look-up.
    """

    def __init__(self, db: Database, ids: Mapping[Term, int]) -> None:
        self._ids = ids
        self.graph = Graph(db, dictionary=Dictionary(dict(ids)))
        self.used: set[Term] = set()

    @classmethod
    def scanned(cls, db: Database, terms: Collection[Term]) -> Self:
        """From the whole closure. It writes nothing, so it may run beside a commit."""
        usage = cls(db, dict.fromkeys(terms, 0) | db.lookup(terms))
        usage.used = usage.in_table(CLOSURE)
        return usage

    @classmethod
    def updated(cls, db: Database, terms: Collection[Term], commit: int) -> Self:
        """From what an earlier commit saved and the triples added since. It saves the result."""
        saved = json.loads(db.meta(Meta.LIFECYCLE_USAGE) or "{}")
        if not saved:
            saved = {"ids": db.intern(terms), "used": [], "commit": 0}
        usage = cls(db, saved["ids"])
        usage.used = {*saved["used"], *usage.in_table(CLOSURE.where(f"added >= {saved['commit']}"))}
        saved |= {"used": sorted(usage.used), "commit": commit + 1}
        db.set_meta(Meta.LIFECYCLE_USAGE, json.dumps(saved))
        return usage

    def has_any(self, terms: Iterable[Term]) -> bool:
        return not self.used.isdisjoint(terms)

    def in_table(self, triples: object) -> set[Term]:
        """Those of the checks' properties and classes that a table with `p` and `o` has."""
        kinds = f"SELECT DISTINCT if(p = {self.graph.id(RDF.type)}, o, p) FROM {triples}"
        found = set(self.graph.db.column(kinds))
        return {term for term, id in self._ids.items() if id in found}
