"""The prefixes that every query knows: ours, and those of loaded files."""

from collections.abc import Mapping

from plantledger.ledger import Database
from plantledger.rdf.terms import PREFIXES
from plantledger.sparql import Context


def context_of(db: Database, base: str | None = None) -> Context:
    loaded: dict[str, str] = dict(db.rows("SELECT prefix, iri FROM prefixes ORDER BY prefix"))
    return Context(base, {**loaded, **PREFIXES})


def declare(db: Database, prefixes: Mapping[str, str], commit: int) -> int:
    """Count the new ones. A prefix keeps its first meaning, so no load changes a query's."""
    new = prefixes.keys() - context_of(db).prefixes.keys()
    for prefix in new:
        db.execute("INSERT INTO prefixes VALUES (?, ?, ?)", [prefix, prefixes[prefix], commit])
    return len(new)


def clashes(db: Database, prefixes: Mapping[str, str]) -> list[str]:
    known = context_of(db).prefixes
    return [
        f"in queries the prefix {prefix}: stays <{known[prefix]}>, not <{iri}>"
        for prefix, iri in prefixes.items()
        if known.get(prefix, iri) != iri
    ]
