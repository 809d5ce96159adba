"""One page's view of the remote index."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import product

from plantledger.browse.local.catalogue import Entry
from plantledger.browse.reader import Graph, Memory, Table, Values, by_subject
from plantledger.browse.remote.catalogue import RemoteCatalogue, batches
from plantledger.browse.remote.sparql_text import node, values
from plantledger.errors import NeedsLedgerError
from plantledger.ledger import Database
from plantledger.rdf.terms import Term, Triple, is_literal
from plantledger.store import FrontEnd

_MOST_REMEMBERED = 200_000


class RemoteGraph(Graph):
    """It answers what is asked in terms, and refuses what is asked in SQL."""

    catalogue: RemoteCatalogue

    def __init__(self, front_end: FrontEnd, memory: Memory) -> None:
        self.front_end = front_end
        self.catalogue = RemoteCatalogue(self.rows)
        self.prefixes = front_end.prefixes()
        self._memory = memory

    @property
    def db(self) -> Database:  # type: ignore[override]
        raise NeedsLedgerError("this page")

    def rows(self, select: str, table: Table = "facts") -> list[dict[str, Term]]:
        return self.front_end.select(select, infer=table == "facts")

    def match(self, table: Table = "facts", **places: Collection[Term]) -> list[Triple]:
        rows = []
        for parts in product(*map(batches, places.values())):
            bound = " ".join(map(values, places, parts))
            rows += self.rows(f"SELECT ?s ?p ?o {{ {bound} ?s ?p ?o }}", table)
        return sorted({(row["s"], row["p"], row["o"]) for row in rows})

    def pairs(self, predicate: Term) -> Values:
        return self.remembered(_pairs, predicate)

    def entries(self, terms: Iterable[Term]) -> dict[Term, Entry]:
        things = {term for term in terms if not is_literal(term)}
        known = self._memory.entries
        missing = [thing for thing in things if thing not in known]
        found = {entry.term: entry for entry in self.catalogue.described(missing)}
        known.update({thing: found.get(thing) for thing in missing})
        return {thing: entry for thing in things if (entry := known[thing])}

    def learn(self, entries: Iterable[Entry]) -> None:
        self._memory.entries.update({entry.term: entry for entry in entries})


class RemoteBrowser:
    """As `Browser`, for a front end."""

    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end = front_end
        self._remembered = ("", Memory())

    @contextmanager
    def read(self) -> Iterator[Graph]:
        version, memory = self._remembered
        current = self._front_end.version()
        if version != current or len(memory.entries) > _MOST_REMEMBERED:
            memory = Memory()
            self._remembered = (current, memory)
        yield RemoteGraph(self._front_end, memory)


def _pairs(graph: RemoteGraph, predicate: Term) -> Values:
    """Without each class's equivalence to itself, which would make the list a long one."""
    rows = graph.rows(f"SELECT ?s ?o {{ ?s {node(predicate)} ?o FILTER (?s != ?o) }}")
    described = by_subject((row["s"], predicate, row["o"]) for row in rows)
    return {subject: said[predicate] for subject, said in described.items()}
