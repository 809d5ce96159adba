"""Goes between terms and their ids, in Python and in SQL."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from plantledger.ledger import Database
from plantledger.rdf.terms import Term

TERMS = "terms"
"""The table `(id, text)` of every term, as N-Triples writes it."""


@dataclass
class Dictionary:
    """Remembers look-ups, since each is a scan. Threads may share one that serves one commit."""

    ids: dict[Term, int] = field(default_factory=dict)
    terms: dict[int, Term] = field(default_factory=dict)

    def encode(self, db: Database, terms: Collection[Term]) -> Mapping[Term, int]:
        """A mapping with at least these terms. An unknown term gets 0, which matches nothing."""
        if missing := [term for term in terms if term not in self.ids]:
            found = db.lookup(missing)
            self.terms.update({id: term for term, id in found.items()})
            self.ids.update({term: found.get(term, 0) for term in missing})
        return self.ids

    def decode(self, db: Database, ids: Iterable[int]) -> Mapping[int, Term]:
        """A mapping with at least these ids."""
        if missing := {id for id in ids if id not in self.terms}:
            found = db.texts(missing)
            self.ids.update({term: id for id, term in found.items()})
            self.terms.update(found)
        return self.terms


def decoded(triples: object) -> str:
    """Follows FROM, and gives each triple's terms as `s.text`, `p.text` and `o.text`."""
    joins = (f"JOIN {TERMS} {place} ON {place}.id = t.{place}" for place in "spo")
    return f"{triples} t {' '.join(joins)}"


def ids_where(condition: str) -> str:
    """A bracketed query for the ids of the terms whose `text` meets a condition."""
    return f"(SELECT id FROM {TERMS} WHERE {condition})"
