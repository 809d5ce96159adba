"""The arguments and the result of `stage`."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from plantledger.ledger import TempTable


@dataclass(frozen=True)
class Source:
    """A file, an archive or a folder. `name` stands for `path` in messages."""

    path: Path
    name: str | None = None
    media_type: str | None = None


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves open. docs/loading.md describes each option."""

    base: str | None = None
    format: str | None = None
    encoding: str | None = None
    repair: bool = True
    dates: Literal["dmy", "mdy"] | None = None
    decimal: Literal["point", "comma"] | None = None
    schema: tuple[Path, ...] = ()
    namespace: str | None = None


@dataclass(frozen=True)
class Staged:
    """The quads read as ids `(g, s, p, o)`, the files' prefixes, and notes for the user."""

    quads: TempTable
    prefixes: Mapping[str, str]
    notes: tuple[str, ...]
