"""The ids of the terms that shapes name, saved so that a commit need not search all terms."""

import json
from collections.abc import Collection, Mapping

from plantledger.ledger import Database
from plantledger.rdf.terms import Term
from plantledger.relational import Dictionary


class SavedIds(Dictionary):
    """For one write transaction. An unknown term gets an id at once, so no saved id goes stale."""

    def __init__(self, db: Database, *, afresh: bool = False) -> None:
        if afresh:
            db.execute("CREATE OR REPLACE TABLE shape_terms (text VARCHAR, id INTEGER)")
        super().__init__({} if afresh else dict(db.rows("FROM shape_terms")))

    def encode(self, db: Database, terms: Collection[Term]) -> Mapping[Term, int]:
        if missing := [term for term in terms if term not in self.ids]:
            self.ids |= (new := db.intern(missing))
            rows = "SELECT r[1], r[2] FROM unnest(?::JSON::VARCHAR[][]) rows(r)"
            db.execute(f"INSERT INTO shape_terms {rows}", [json.dumps(list(new.items()))])
        return self.ids
