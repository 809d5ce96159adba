"""Long lists, a page at a time."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from plantledger.browse.graph import Graph
from plantledger.terms import Term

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


def page_of_terms(graph: Graph, select: str, number: int) -> Page[Term]:
    """A page of what a query gives in its column `id`."""
    block, start = divmod((number - 1) * PAGE_SIZE, _BLOCK)
    total = graph.db.temporary("listed", f"SELECT DISTINCT id FROM ({select})")
    rows = graph.select(f"""
        SELECT id FROM listed JOIN terms USING (id)
        ORDER BY text LIMIT {_BLOCK} OFFSET {block * _BLOCK}
    """)
    terms = graph.sorted(term for (term,) in rows)
    return Page(tuple(terms[start : start + PAGE_SIZE]), number, total)
