"""Which of the terms that checks read a store uses, known without a scan at each commit."""

import json
from collections.abc import Collection, Iterable, Mapping
from typing import Self

from plantledger.ledger import Database
from plantledger.rdf.terms import RDF, Term

_NOTES = "lifecycle"


class Usage:
    """`used` has each property and class that is in use, and may have some that were once."""

    def __init__(self, db: Database, ids: Mapping[Term, int]) -> None:
        self._db = db
        self.ids = ids
        self.used: set[Term] = set()

    @classmethod
    def afresh(cls, db: Database, terms: Collection[Term]) -> Self:
        """It writes nothing, so it may run beside a commit."""
        usage = cls(db, db.lookup(terms))
        usage.used = usage.in_table("facts")
        return usage

    @classmethod
    def kept(cls, db: Database, terms: Collection[Term], commit: int) -> Self:
        """From the notes of an earlier commit, and the facts that have come since."""
        notes = json.loads(db.meta(_NOTES) or "{}")
        if not notes:
            notes = {"ids": db.intern(terms), "used": [], "commit": 0}
        usage = cls(db, notes["ids"])
        usage.used = {
            *notes["used"],
            *usage.in_table(f"(FROM facts WHERE added >= {notes['commit']})"),
        }
        db.set_meta(_NOTES, json.dumps(notes | {"used": sorted(usage.used), "commit": commit + 1}))
        return usage

    def has_any(self, terms: Iterable[Term]) -> bool:
        return not self.used.isdisjoint(terms)

    def in_table(self, facts: str) -> set[Term]:
        """The properties and classes that a table of facts has."""
        kinds = f"SELECT DISTINCT if(p = {self.ids.get(RDF.type, 0)}, o, p) FROM {facts}"
        found = set(self._db.column(kinds))
        return {term for term, id in self.ids.items() if id in found}

    def listed(self, terms: Iterable[Term]) -> str:
        return f"({', '.join(str(self.ids[term]) for term in terms)})"
