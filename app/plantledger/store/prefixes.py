"""The prefixes that every query knows: ours, and those of loaded files."""

from collections.abc import Mapping

from plantledger.ledger import Database, catalog
from plantledger.sparql.syntax import Context


def context_of(db: Database, base: str | None = None) -> Context:
    return Context(base, catalog.known_prefixes(db))


def declare(db: Database, prefixes: Mapping[str, str], commit: int) -> int:
    """Add the new prefixes, and count them. No load may change what a saved query means."""
    new = prefixes.keys() - catalog.known_prefixes(db).keys()
    for prefix in new:
        catalog.add_prefix(db, prefix, prefixes[prefix], commit)
    return len(new)


def clashes(db: Database, prefixes: Mapping[str, str]) -> list[str]:
    """A note for each prefix that already has another namespace, which it keeps."""
    known = catalog.known_prefixes(db)
    return [
        f"in queries the prefix {prefix}: stays <{known[prefix]}>, not <{iri}>"
        for prefix, iri in prefixes.items()
        if known.get(prefix, iri) != iri
    ]
