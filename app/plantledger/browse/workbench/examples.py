"""Queries to start from: the example plant's where it is loaded, and some for any store."""

from dataclasses import dataclass
from functools import cache

from plantledger.browse.reader import Graph
from plantledger.model import SHIPPED

_EXAMPLE_PLANT = "<http://example.org/plant/Works>"


@dataclass(frozen=True)
class Example:
    title: str
    text: str


def examples(graph: Graph) -> tuple[Example, ...]:
    return (*(_read("queries") if graph.entries([_EXAMPLE_PLANT]) else ()), *_read("starters"))


@cache
def _read(folder: str) -> tuple[Example, ...]:
    texts = [path.read_text("utf-8") for path in sorted((SHIPPED / "data" / folder).glob("*.rq"))]
    return tuple(Example(text.partition("\n")[0].removeprefix("# "), text) for text in texts)
