"""One page's view of the ledger."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from plantledger.browse.local.catalogue import Catalogue
from plantledger.browse.paging import PAGE_SIZE, Page
from plantledger.browse.reader import (
    SAMPLE_SIZE,
    CommitCache,
    Entry,
    Neighbours,
    Reader,
    Values,
    by_subject,
)
from plantledger.ledger import Meta
from plantledger.model import Vocabulary, vocabularies
from plantledger.rdf.terms import OWL, SKOS, Term, Triple
from plantledger.relational import ASSERTED, CLOSURE, GIVEN, TERMS, Graph, sql
from plantledger.relational.aliases import aliases

# SQL sorts a long list by IRI. Each block of this many is then sorted by name, in Python.
_BLOCK = 20 * PAGE_SIZE


class LedgerReader(Reader):
    """Besides what every reader offers, it has `graph`, the closure, for SQL."""

    def __init__(
        self, graph: Graph, catalogue: Catalogue, cache: CommitCache, prefixes: Mapping[str, str]
    ) -> None:
        self.graph = graph
        self.cache = cache
        self.prefixes = prefixes
        self._catalogue = catalogue

    def match(self, *, infer: bool = True, **places: Collection[Term]) -> list[Triple]:
        return self._over(infer).match(**places)

    def is_known(self, thing: Term) -> bool:
        if self.entries([thing]):  # The catalogue has every IRI that a triple mentions.
            return True
        if not (id := self.graph.id(thing)):
            return False
        asserted = self.graph.db.rows(f"FROM {ASSERTED} WHERE {id} IN (g, s, o) LIMIT 1")
        return bool(asserted or self.match(s=[thing]))

    def all_objects(self, predicate: Term) -> Values:
        return self.cached(_all_objects, predicate)

    def canonical_names(self, things: Collection[Term]) -> Mapping[Term, Term]:
        return self.cached(_canonical_names)

    def sample_neighbours(self, thing: Term, infer: bool) -> Iterator[Neighbours]:
        rows = self.graph.db.rows(" UNION ALL ".join(_sampling(self.graph.id(thing), infer)))
        terms = self.graph.terms(id for _, _, p, _, sample in rows for id in (p, *sample))
        given = {(incoming, p): sample for inferred, incoming, p, _, sample in rows if not inferred}
        for inferred, incoming, p, total, sample in rows:
            if inferred == infer:
                # A sample of asserted triples that is not full has them all.
                asserted = [terms[id] for id in given.get((incoming, p), [])]
                rest = [terms[id] for id in sample if terms[id] not in asserted]
                yield Neighbours(
                    terms[p], incoming, total, [*asserted, *rest][:SAMPLE_SIZE], asserted
                )

    def page_of_neighbours(
        self, thing: Term, predicate: Term, *, incoming: bool, infer: bool, number: int
    ) -> Neighbours:
        near, far = "os" if incoming else "so"
        places = {near: [thing], "p": [predicate]}
        page = self.page_of_terms(self._over(infer).pattern(f"{far} AS id", **places), number)
        given = self.match(infer=False, **places, **{far: page.items})
        asserted = {s if incoming else o for s, _, o in given}
        return Neighbours(predicate, incoming, page.total, page.items, asserted)

    def read_entries(self, things: Collection[Term]) -> Iterable[Entry]:
        return self._catalogue.entries(self.graph.ids(things)).values()

    def search(self, text: str, limit: int, offset: int = 0, within: str = "") -> list[Entry]:
        found = self._catalogue.search(text, limit, offset, within)
        self.graph.dictionary.learn({id: entry.term for id, entry in found.items()})
        return list(found.values())

    def search_keys(self, texts: Sequence[str]) -> list[str]:
        return self._catalogue.keys(texts)

    def page_of_terms(self, select: str, number: int, rank: str = "0") -> Page[Term]:
        """A page of a query's column `id`, sorted by the SQL expression `rank` and then by name."""
        graph = self.graph
        block, start = divmod((number - 1) * PAGE_SIZE, _BLOCK)
        listed = graph.db.materialize("listed", f"SELECT DISTINCT id, {rank} AS rank FROM {select}")
        ranks: dict[int, int] = dict(
            graph.db.rows(f"""
                SELECT id, rank FROM {listed} JOIN {TERMS} USING (id)
                ORDER BY rank, text LIMIT {_BLOCK} OFFSET {block * _BLOCK}
            """)
        )
        known = graph.terms(ranks)
        terms = sorted(self.sorted(known[id] for id in ranks), key=lambda t: ranks[graph.id(t)])
        return Page(tuple(terms[start : start + PAGE_SIZE]), number, listed.size)

    def aliases(self) -> str:
        """A bracketed query for the ids that lists leave out in favour of a canonical name."""
        return sql.id_rows(self.graph.ids(self.cached(_canonical_names)))

    def active_vocabularies(self) -> list[Vocabulary]:
        active = (self.graph.db.meta(Meta.ACTIVE_VOCABULARIES) or "").split()
        return [vocabulary for name, vocabulary in vocabularies().items() if name in active]

    def _over(self, infer: bool) -> Graph:
        return self.graph.over(CLOSURE if infer else GIVEN)


def _all_objects(reader: Reader, predicate: Term) -> Values:
    return {s: values[predicate] for s, values in by_subject(reader.match(p=[predicate])).items()}


def _canonical_names(reader: LedgerReader) -> dict[Term, Term]:
    """Besides `owl:sameAs` aliases, a class with no definition yields to a defined equivalent."""
    graph = reader.graph
    graph.ids([SKOS.definition, OWL.sameAs, OWL.equivalentClass])  # One scan finds them all.
    defined = graph.pattern("s", p=[SKOS.definition])
    rows = graph.select(f"""
        SELECT alias, min(name) FROM (
            FROM ({aliases(graph)}) UNION ALL
            FROM {graph.pairs(OWL.equivalentClass)} WHERE o IN {defined} AND s NOT IN {defined}
        ) GROUP BY alias
    """)
    return {row[0]: row[1] for row in rows}


def _sampling(thing: int, infer: bool) -> Iterator[str]:
    """Queries for `(is the closure, incoming, predicate, count, some other ends)`."""
    for dataset in (GIVEN, CLOSURE) if infer else (GIVEN,):
        # A triple may be asserted in several graphs. That matters only if its count is shown.
        distinct = "" if infer else "DISTINCT"
        for near, far in ("so", "os"):
            yield f"""
                SELECT {dataset is CLOSURE}, {near == "o"}, p, count(*), min({far}, {SAMPLE_SIZE})
                FROM {dataset.where(f"{near} = {thing}", f"{distinct} p, {far}")} GROUP BY p
            """
