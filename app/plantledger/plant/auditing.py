"""All the checks of plant data that are not shapes, as the validator takes them."""

from plantledger.findings import Audited
from plantledger.ledger import Database
from plantledger.plant import lifecycle
from plantledger.plant.decisions import disputes


def audit(db: Database, commit: int | None) -> list[Audited]:
    return [Audited(lifecycle.audit(db, commit)), Audited(disputes.audit(db))]
