"""One page's view of the ledger, in terms rather than ids.

Every statement scans a table, so each method answers for many terms at once, and what many pages
need is remembered until the next commit.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, TypeVar

from plantledger.browse.local.catalogue import Catalogue, Entry
from plantledger.ledger import Database
from plantledger.model import Vocabulary, vocabularies
from plantledger.rdf.terms import Term, Triple, is_literal, lexical

T = TypeVar("T")
Table: TypeAlias = Literal["facts", "given"]
Values: TypeAlias = dict[Term, list[Term]]
"""What is said of one thing: its objects, by predicate."""


@dataclass
class Memory:
    """What pages have learned about one commit. Threads share it, and only add to it."""

    ids: dict[Term, int | None] = field(default_factory=dict)
    terms: dict[int, Term] = field(default_factory=dict)
    entries: dict[Term, Entry | None] = field(default_factory=dict)
    objects: dict[tuple[Term, Term], frozenset[Term]] = field(default_factory=dict)
    results: dict[Hashable, Any] = field(default_factory=dict)


class Graph:
    def __init__(
        self, db: Database, catalogue: Catalogue, memory: Memory, prefixes: Mapping[str, str]
    ) -> None:
        self.db = db
        self.catalogue = catalogue
        self.prefixes = prefixes
        self._memory = memory

    def vocabularies(self) -> list[Vocabulary]:
        """Those that are switched on."""
        active = (self.db.meta("active") or "").split()
        return [vocabulary for name, vocabulary in vocabularies().items() if name in active]

    def id(self, term: Term) -> int:
        """The term's id, or 0, which matches nothing."""
        return next(iter(self.ids([term])), 0)

    def ids(self, terms: Collection[Term]) -> list[int]:
        known = self._memory.ids
        if missing := [term for term in terms if term not in known]:
            found = self.db.lookup(missing)
            self._memory.terms.update({id: term for term, id in found.items()})
            known.update({term: found.get(term) for term in missing})
        return [id for term in terms if (id := known[term])]

    def terms(self, ids: Iterable[int]) -> Mapping[int, Term]:
        """A dictionary that holds at least these ids."""
        known = self._memory.terms
        if missing := {id for id in ids if id not in known}:
            found = self.db.texts(missing)
            self._memory.ids.update({term: id for id, term in found.items()})
            known.update(found)
        return known

    def among(self, column: str, terms: Collection[Term]) -> str:
        """SQL that tests a column of ids. A join beats a long IN list."""
        ids = self.ids(terms) or [0]
        if len(ids) == 1:
            return f"{column} = {ids[0]}"
        return f"{column} IN (SELECT unnest('{ids}'::JSON::INTEGER[]))"

    def select(self, sql: str) -> list[tuple[Term, ...]]:
        """The rows of a query whose columns are all ids."""
        rows = self.db.rows(sql)
        terms = self.terms(id for row in rows for id in row)
        return [tuple(terms[id] for id in row) for row in rows]

    def match(self, table: Table = "facts", **places: Collection[Term]) -> list[Triple]:
        """The triples whose `s`, `p` and `o` are among those given."""
        if not all(self.ids(terms) for terms in places.values()):
            return []
        tests = " AND ".join(self.among(place, terms) for place, terms in places.items())
        rows = self.select(f"SELECT s, p, o FROM {table} WHERE {tests}")
        return sorted({(s, p, o) for s, p, o in rows})

    def describe(self, subjects: Collection[Term], table: Table = "facts") -> dict[Term, Values]:
        return by_subject(self.match(table, s=subjects))

    def objects(self, subjects: Collection[Term], predicate: Term) -> dict[Term, frozenset[Term]]:
        """Remembered, so meant for classes and the like, which many pages ask about."""
        known = self._memory.objects
        if missing := [subject for subject in subjects if (subject, predicate) not in known]:
            found = by_subject(self.match(s=missing, p=[predicate]))
            known.update({(s, predicate): frozenset(found[s][predicate]) for s in missing})
        return {subject: known[subject, predicate] for subject in subjects}

    def pairs(self, predicate: Term) -> Values:
        """Every subject of a predicate that has few, with its objects. Remembered."""
        return self.remembered(_pairs, predicate)

    def remembered(self, read: Callable[..., T], *arguments: Hashable) -> T:
        """What `read(graph, *arguments)` gives, worked out once a commit."""
        known: dict[Hashable, T] = self._memory.results
        if (key := (read, arguments)) not in known:
            known[key] = read(self, *arguments)
        return known[key]

    def entries(self, terms: Iterable[Term]) -> dict[Term, Entry]:
        """What the catalogue knows of these things."""
        things = {term for term in terms if not is_literal(term)}
        known = self._memory.entries
        if missing := [term for term in things if term not in known]:
            found = {entry.term: entry for entry in self.catalogue.entries(self.ids(missing))}
            known.update({term: found.get(term) for term in missing})
        return {term: entry for term in things if (entry := known[term])}

    def learn(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            self._memory.terms[entry.id] = entry.term
            self._memory.ids[entry.term] = entry.id

    def sorted(self, terms: Iterable[Term]) -> list[Term]:
        """By name, as people would: P-9 comes before P-10."""
        distinct = set(terms)
        entries = self.entries(distinct) if len(distinct) > 1 else {}

        def name(term: Term) -> str:
            return (entries[term].label if term in entries else None) or local_name(term)

        return sorted(distinct, key=lambda term: (natural(name(term)), term))


def _pairs(graph: Graph, predicate: Term) -> Values:
    return {s: values[predicate] for s, values in by_subject(graph.match(p=[predicate])).items()}


def by_subject(triples: Iterable[Triple]) -> dict[Term, Values]:
    """What is not said of a thing reads as an empty list."""
    described: dict[Term, Values] = defaultdict(lambda: defaultdict(list))
    for s, p, o in triples:
        described[s][p].append(o)
    return described


def local_name(term: Term) -> str:
    text = lexical(term)
    if is_literal(term):
        return text
    separators = "[#/]" if "/" in text or "#" in text else ":"
    return re.split(separators, text.rstrip("#/:"))[-1]


def natural(text: str) -> str:
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), text.casefold())
