"""The ledger's small tables: the commit log, declared prefixes and requested vocabularies."""

from dataclasses import astuple, dataclass, replace
from datetime import UTC, datetime

from plantledger.ledger.database import Database
from plantledger.rdf.terms import PREFIXES


@dataclass(frozen=True)
class Commit:
    """An entry of the log. `added` and `removed` count asserted quads."""

    number: int
    time: datetime
    author: str
    message: str
    source: str
    added: int
    removed: int


def commits(db: Database, limit: int | None = None, before: int | None = None) -> list[Commit]:
    """The commits with a number below `before`, newest first."""
    rows = db.rows(
        "FROM commits WHERE number < coalesce(?, number + 1) ORDER BY number DESC LIMIT ?",
        [before, limit],
    )
    return [Commit(number, time.replace(tzinfo=UTC), *rest) for number, time, *rest in rows]


def add_commit(db: Database, commit: Commit) -> None:
    row = astuple(replace(commit, time=commit.time.astimezone(UTC).replace(tzinfo=None)))
    db.execute("INSERT INTO commits VALUES (?, ?, ?, ?, ?, ?, ?)", row)


def prefixes(db: Database) -> dict[str, str]:
    """The namespace of each prefix that a loaded file declared, in alphabetical order."""
    return dict(db.rows("SELECT prefix, iri FROM prefixes ORDER BY prefix"))


def known_prefixes(db: Database) -> dict[str, str]:
    """The declared prefixes and the built-in ones, which win where both have a name."""
    return {**prefixes(db), **PREFIXES}


def add_prefix(db: Database, prefix: str, iri: str, commit: int) -> None:
    db.execute("INSERT INTO prefixes VALUES (?, ?, ?)", [prefix, iri, commit])


def requested_vocabularies(db: Database) -> dict[str, int]:
    """The vocabularies that users switched on by name, each with the commit that did it."""
    return dict(db.rows("SELECT name, added FROM vocabularies"))


def request_vocabulary(db: Database, name: str, commit: int) -> None:
    db.execute("INSERT INTO vocabularies VALUES (?, ?)", [name, commit])
