"""How a page reads triples, whether they are in the ledger or in a remote index.

Each call costs a table scan or a request. So methods answer for many terms at once, and what many
pages need is cached until the next commit.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any, Protocol, Self, TypeAlias, TypeVar, TypeVarTuple

from plantledger.browse.text.iris import local_name
from plantledger.browse.text.wording import natural
from plantledger.rdf.terms import Term, Triple, is_literal

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
Values: TypeAlias = dict[Term, list[Term]]
"""The objects of one subject, by predicate."""

SAMPLE_SIZE = 30
CACHE_LIMIT = 200_000
"""A cache that holds more terms than this is emptied."""


@dataclass(frozen=True)
class Entry:
    """A thing's names. `all_names` are its labels, identifiers and synonyms."""

    term: Term
    label: str | None
    summary: str | None
    all_names: tuple[str, ...]


@dataclass(frozen=True)
class Neighbours:
    """Some of the `total` terms that a predicate links a thing to, or if `incoming`, from.

    The link to one that is not in `asserted` is inferred.
    """

    predicate: Term
    incoming: bool
    total: int
    terms: Sequence[Term]
    asserted: Collection[Term]


@dataclass
class CommitCache:
    """What pages have read of one commit. Threads share it, and only add to it."""

    entries: dict[Term, Entry | None] = field(default_factory=dict)
    objects: dict[tuple[Term, Term], frozenset[Term]] = field(default_factory=dict)
    results: dict[Hashable, Any] = field(default_factory=dict)


class Reader(Protocol):
    """One page's view of a store. With `infer` false, it sees the asserted data and the model."""

    prefixes: Mapping[str, str]
    cache: CommitCache

    def match(self, *, infer: bool = True, **places: Collection[Term]) -> list[Triple]:
        """The triples whose `s`, `p` and `o` are among those given, sorted and each once."""

    def is_known(self, thing: Term) -> bool:
        """Whether a triple mentions the thing, or a graph has its name."""

    def all_objects(self, predicate: Term) -> Values:
        """The objects of every subject of a predicate, cached. Pairs `(x, x)` may be left out."""

    def canonical_names(self, things: Collection[Term]) -> Mapping[Term, Term]:
        """For at least those of the things that are aliases, the name that stands for each."""

    def sample_neighbours(self, thing: Term, infer: bool) -> Iterable[Neighbours]:
        """Up to `SAMPLE_SIZE` for each predicate and direction. Asserted ones are taken first."""

    def page_of_neighbours(
        self, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
    ) -> Neighbours:
        """Those on one page of the list, sorted by name."""

    def read_entries(self, things: Collection[Term]) -> Iterable[Entry]:
        """The entries of those things that have one. `entries` adds the cache."""

    def search(self, text: str, limit: int, offset: int = 0, within: str = "") -> list[Entry]:
        """The things that have every word of `text`, best first, whose IRIs start with `within`."""

    def search_keys(self, texts: Sequence[str]) -> list[str]:
        """The texts as `search` compares them: without case, accents or separators."""

    # The methods below are built on those above, and both implementations inherit them.

    def describe(self, subjects: Collection[Term]) -> dict[Term, Values]:
        return by_subject(self.match(s=subjects))

    def objects(self, subjects: Collection[Term], predicate: Term) -> dict[Term, frozenset[Term]]:
        """Each subject's objects. Cached, so meant for subjects that many pages ask about."""
        known = self.cache.objects
        if missing := [subject for subject in subjects if (subject, predicate) not in known]:
            found = by_subject(self.match(s=missing, p=[predicate]))
            known.update({(s, predicate): frozenset(found[s][predicate]) for s in missing})
        return {subject: known[subject, predicate] for subject in subjects}

    def cached(self, read: Callable[[Self, *Arguments], T], *arguments: *Arguments) -> T:
        """The result of `read(self, *arguments)`, computed once for each commit."""
        known: dict[Hashable, T] = self.cache.results
        if (key := (read, arguments)) not in known:
            known[key] = read(self, *arguments)
        return known[key]

    def entries(self, terms: Iterable[Term]) -> dict[Term, Entry]:
        """The entries of those terms that have one."""
        things = {term for term in terms if not is_literal(term)}
        known = self.cache.entries
        if missing := [term for term in things if term not in known]:
            found = {entry.term: entry for entry in self.read_entries(missing)}
            known.update({term: found.get(term) for term in missing})
        return {term: entry for term in things if (entry := known[term])}

    def sorted(self, terms: Iterable[Term]) -> list[Term]:
        """The distinct terms in the natural order of their names."""
        distinct = set(terms)
        entries = self.entries(distinct) if len(distinct) > 1 else {}

        def name(term: Term) -> str:
            return (entries[term].label if term in entries else None) or local_name(term)

        return sorted(distinct, key=lambda term: (natural(name(term)), term))


class Browser(Protocol):
    """Opens a reader for each page, and keeps their cache. Any thread may call it."""

    def read(self) -> AbstractContextManager[Reader]: ...


def by_subject(triples: Iterable[Triple]) -> dict[Term, Values]:
    """Triples as `result[s][p] -> objects`. A missing subject or predicate gives an empty list."""
    described: dict[Term, Values] = defaultdict(lambda: defaultdict(list))
    for s, p, o in triples:
        described[s][p].append(o)
    return described
