"""Long lists, a page at a time."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from plantledger.browse.reader import Graph
from plantledger.rdf.terms import Term

PAGE_SIZE = 100

# Names are not in the ledger, so a list is sorted by name within blocks of this many IRIs.
_BLOCK = 20 * PAGE_SIZE

T = TypeVar("T")


@dataclass(frozen=True)
class Page(Generic[T]):
    """`number` counts from 1. `total` is how many items all the pages have."""

    items: tuple[T, ...]
    number: int
    total: int

    @property
    def last(self) -> int:
        return max(1, -(-self.total // PAGE_SIZE))


def page_of_terms(graph: Graph, select: str, number: int, rank: str = "0") -> Page[Term]:
    """A page of what a query gives in its column `id`, by the SQL `rank` and then by name."""
    block, start = divmod((number - 1) * PAGE_SIZE, _BLOCK)
    total = graph.db.temporary("listed", f"SELECT DISTINCT id, {rank} AS rank FROM ({select})")
    ranks: dict[int, int] = dict(
        graph.db.rows(f"""
            SELECT id, rank FROM listed JOIN terms USING (id)
            ORDER BY rank, text LIMIT {_BLOCK} OFFSET {block * _BLOCK}
        """)
    )
    known = graph.terms(ranks)
    terms = sorted(graph.sorted(known[id] for id in ranks), key=lambda t: ranks[graph.id(t)])
    return Page(tuple(terms[start : start + PAGE_SIZE]), number, total)
