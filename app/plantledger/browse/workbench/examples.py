"""Queries to start from: the example plant's where it is loaded, and some for any store."""

from dataclasses import dataclass
from functools import cache

from plantledger.browse.reader import Reader
from plantledger.model import SHIPPED

_EXAMPLE_PLANT = "<http://example.org/plant/Works>"


@dataclass(frozen=True)
class Example:
    title: str
    text: str


def examples(reader: Reader) -> tuple[Example, ...]:
    return (*(_read("queries") if reader.entries([_EXAMPLE_PLANT]) else ()), *_read("starters"))


@cache
def _read(folder: str) -> tuple[Example, ...]:
    texts = [path.read_text("utf-8") for path in sorted((SHIPPED / "data" / folder).glob("*.rq"))]
    return tuple(Example(text.partition("\n")[0].removeprefix("# "), text) for text in texts)
