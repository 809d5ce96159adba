"""The stored shapes and rules that could not run when all was last derived, and so are left out."""

import json
from collections.abc import Container, Iterable

from plantledger.errors import Culprit
from plantledger.ledger.database import Database
from plantledger.ledger.meta import Meta


def read(db: Database) -> list[Culprit]:
    return [Culprit(*each) for each in json.loads(db.meta(Meta.SKIPPED) or "[]")]


def keys(db: Database) -> set[str]:
    return {each.key for each in read(db)}


def save(db: Database, culprits: Iterable[Culprit]) -> None:
    db.set_meta(Meta.SKIPPED, json.dumps(list(culprits)))


def retain(db: Database, kind: str, present: Container[str]) -> None:
    """Forget those of one kind that were changed or deleted: their keys are not `present`."""
    if before := read(db):
        save(db, (each for each in before if each.kind != kind or each.key in present))
