"""Encodes terms as ids and decodes ids to terms, in Python and in SQL."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from plantledger.ledger import Database
from plantledger.rdf.terms import Term
from plantledger.relational.expressions import is_iri, is_literal

TERMS = "terms"
"""The table `(id, text)` of every term, as N-Triples writes it."""


@dataclass
class Dictionary:
    """A cache of look-ups, each of which scans a table. Readers of one commit may share it."""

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
            self.learn(db.texts(missing))
        return self.terms

    def learn(self, terms: Mapping[int, Term]) -> None:
        """Remember ids and terms that were read in some other way."""
        self.ids.update({term: id for id, term in terms.items()})
        self.terms.update(terms)


def decoded(triples: object) -> str:
    """For a FROM clause: the triples, with their terms as `s.text`, `p.text` and `o.text`."""
    joins = (f"JOIN {TERMS} {place} ON {place}.id = t.{place}" for place in "spo")
    return f"{triples} t {' '.join(joins)}"


def quad_texts(quads: object, node: Callable[[str], str] = str) -> str:
    """SQL for the quads that RDF allows: the graph's id `g` and `graph`, and `s`, `p` and `o`."""
    return f"""(
        SELECT t.g, g.text AS graph, {node("s.text")} AS s, p.text AS p, {node("o.text")} AS o
        FROM {decoded(quads)} LEFT JOIN {TERMS} g ON g.id = t.g
        WHERE {is_iri("p.text")} AND NOT {is_literal("s.text")}
    )"""


def write_nquads(db: Database, quads: object, path: Path) -> int:
    return db.write_lines(
        f"SELECT concat_ws(' ', s, p, o, graph, '.') FROM {quad_texts(quads)}", path
    )


def ids_where(condition: str) -> str:
    """A bracketed query for the ids of the terms whose `text` meets a condition."""
    return f"(SELECT id FROM {TERMS} WHERE {condition})"
