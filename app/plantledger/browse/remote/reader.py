"""One page's view of the remote index."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product

from plantledger.browse.paging import PAGE_SIZE
from plantledger.browse.reader import (
    CACHE_LIMIT,
    SAMPLE_SIZE,
    Browser,
    CommitCache,
    Entry,
    Neighbours,
    Reader,
    Values,
    by_subject,
)
from plantledger.browse.remote import catalogue
from plantledger.browse.remote.sparql_text import batches, node, paged, values, words
from plantledger.rdf.terms import OWL, Term, Triple, lexical
from plantledger.relational.aliases import canonical_name
from plantledger.store import FrontEnd


class RemoteReader(Reader):
    def __init__(self, front_end: FrontEnd, cache: CommitCache) -> None:
        self.cache = cache
        self.prefixes = front_end.prefixes()
        self._front_end = front_end

    def select(self, query: str, infer: bool = True) -> list[dict[str, Term]]:
        return self._front_end.select(query, infer)

    def match(self, *, infer: bool = True, **places: Collection[Term]) -> list[Triple]:
        rows = []
        for parts in product(*map(batches, places.values())):
            bound = " ".join(map(values, places, parts))
            rows += self.select(f"SELECT ?s ?p ?o {{ {bound} ?s ?p ?o }}", infer)
        return sorted({(row["s"], row["p"], row["o"]) for row in rows})

    def is_known(self, thing: Term) -> bool:
        it = node(thing)
        anywhere = f"{{ {it} ?p ?o }} UNION {{ ?s {it} ?o }} UNION {{ ?s ?p {it} }}"
        found = self.select(f"SELECT * {{ {anywhere} }} LIMIT 1")
        return bool(found) or lexical(thing) in self._front_end.graphs()

    def all_objects(self, predicate: Term) -> Values:
        return self.cached(_all_objects, predicate)

    def canonical_names(self, things: Collection[Term]) -> Mapping[Term, Term]:
        same = {t: {t, *names} for t, names in self.objects(things, OWL.sameAs).items() if names}
        in_model = set()
        for batch in batches(set().union(*same.values())):
            query = f"SELECT DISTINCT ?s {{ {values('s', batch)} ?s ?p ?o }}"
            in_model |= {row["s"] for row in self._front_end.select(query, False, ("model",))}
        chosen = {thing: canonical_name(names, in_model) for thing, names in same.items()}
        return {alias: name for alias, name in chosen.items() if alias != name}

    def sample_neighbours(self, thing: Term, infer: bool) -> Iterator[Neighbours]:
        for incoming in (False, True):
            pattern = _pattern(thing, "?p", incoming)
            counting = f"SELECT ?p (COUNT(DISTINCT ?other) AS ?n) {{ {pattern} }} GROUP BY ?p"
            totals = {row["p"]: int(lexical(row["n"])) for row in self.select(counting, infer)}
            asserted = self._samples(thing, incoming, totals, infer=False)
            known = self._samples(thing, incoming, totals, infer=True) if infer else asserted
            for p, total in totals.items():
                # A sample of asserted triples that is not full has them all.
                others = list(dict.fromkeys([*asserted[p], *known[p]]))[:SAMPLE_SIZE]
                yield Neighbours(p, incoming, total, others, asserted[p])

    def page_of_neighbours(
        self, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
    ) -> Neighbours:
        pattern = _pattern(thing, node(predicate), incoming)
        [count] = self.select(f"SELECT (COUNT(DISTINCT ?other) AS ?n) {{ {pattern} }}", infer)
        listing = f"SELECT DISTINCT ?other {{ {pattern} }} ORDER BY ?other"
        rows = self.select(paged(listing, PAGE_SIZE, (number - 1) * PAGE_SIZE), infer)
        others = self.sorted(row["other"] for row in rows)
        # `match` takes no literals, and an object may be one.
        places = {"s": others, "o": [thing]} if incoming else {"s": [thing]}
        given = self.match(infer=False, p=[predicate], **places)
        asserted = {s if incoming else o for s, _, o in given}
        return Neighbours(predicate, incoming, int(lexical(count["n"])), others, asserted)

    def read_entries(self, things: Collection[Term]) -> Iterable[Entry]:
        return catalogue.entries(self.select, things)

    def search(self, text: str, limit: int, offset: int = 0, within: str = "") -> list[Entry]:
        query = catalogue.search_query(text, within)
        found = [row["thing"] for row in self.select(paged(query, limit, offset))] if query else []
        entries = self.entries(found)
        return [entries[thing] for thing in found if thing in entries]

    def search_keys(self, texts: Sequence[str]) -> list[str]:
        return ["".join(words(text)) for text in texts]

    def _samples(self, thing: Term, incoming: bool, totals: dict[Term, int], infer: bool) -> Values:
        """For each predicate, the other ends of up to `SAMPLE_SIZE` of its triples."""
        samples: Values = defaultdict(list)
        few = [predicate for predicate, total in totals.items() if total <= SAMPLE_SIZE]
        for s, p, o in self.match(infer=infer, p=few, **{"o" if incoming else "s": [thing]}):
            samples[p].append(s if incoming else o)
        for p in totals.keys() - few:
            listing = f"SELECT DISTINCT ?other {{ {_pattern(thing, node(p), incoming)} }}"
            samples[p] = [row["other"] for row in self.select(paged(listing, SAMPLE_SIZE), infer)]
        return samples


class RemoteBrowser(Browser):
    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end = front_end
        self._latest = ("", CommitCache())

    @contextmanager
    def read(self) -> Iterator[RemoteReader]:
        version, cache = self._latest
        current = self._front_end.version()
        if version != current or len(cache.entries) > CACHE_LIMIT:
            cache = CommitCache()
            self._latest = (current, cache)
        yield RemoteReader(self._front_end, cache)


def _all_objects(reader: RemoteReader, predicate: Term) -> Values:
    """Every class is equivalent to itself, and those pairs would make the answer a long one."""
    rows = reader.select(f"SELECT ?s ?o {{ ?s {node(predicate)} ?o FILTER (?s != ?o) }}")
    described = by_subject((row["s"], predicate, row["o"]) for row in rows)
    return {subject: said[predicate] for subject, said in described.items()}


def _pattern(thing: Term, predicate: str, incoming: bool) -> str:
    return f"?other {predicate} {node(thing)}" if incoming else f"{node(thing)} {predicate} ?other"
