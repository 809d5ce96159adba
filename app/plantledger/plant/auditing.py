"""All the checks of plant data that are not shapes, as the validator takes them."""

from plantledger.findings import Audited
from plantledger.ledger import Database
from plantledger.plant import disagreements, lifecycle
from plantledger.plant.decisions import disputes


def audit(db: Database, commit: int | None) -> list[Audited]:
    whole = lifecycle.audit(db, commit), disputes.audit(db)
    return [*map(Audited, whole), *disagreements.audit(db, commit)]
