"""The arguments and the results of the readers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from plantledger.ledger import TempTable
from plantledger.ledger.origins import SheetName
from plantledger.rdf.terms import Term, Triple
from plantledger.relational import ASSERTED, Dataset


@dataclass(frozen=True)
class Source:
    """A file, an archive or a folder. `name` stands for `path` in messages.

    A `bundled` file was found in a folder, so it is skipped if it is in no known format.
    """

    path: Path
    name: str | None = None
    media_type: str | None = None
    bundled: bool = False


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
class Known:
    """The quads against which the names in lists and drawings resolve.

    `later` has what the lists and drawings say that came after the source that is being revised.
    `replaced` is the id of a graph whose content the lists are to take the place of.
    """

    quads: Dataset = ASSERTED
    later: Dataset | None = None
    replaced: int | None = None


@dataclass(frozen=True)
class Staged:
    """The quads read as ids `(g, s, p, o)`, the files' prefixes, and notes for the user.

    `placed` repeats those quads whose place is known, with their `row` and their `sheet`, which is
    a position in `sheets`, from 1.
    """

    quads: TempTable
    prefixes: Mapping[str, str]
    notes: tuple[str, ...]
    placed: TempTable
    sheets: Sequence[SheetName]


@dataclass(frozen=True)
class Correction:
    """As a user types it. `property` may be `class` or `parent`. An empty `value` means none."""

    thing: str
    property: str
    value: str
    reason: str = ""


@dataclass(frozen=True)
class Corrected:
    """With no `triples`, the thing has no value. One that was typed has no `sheet`.

    `nodes` are the installations that it rules out.
    """

    thing: Term
    property: Term
    triples: tuple[Triple, ...]
    reason: str
    sheet: SheetName | None = None
    row: int = 0
    nodes: tuple[Term, ...] = ()
