"""Long lists, a page at a time."""

from dataclasses import dataclass
from typing import Generic, TypeVar

PAGE_SIZE = 100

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
