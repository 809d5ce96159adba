"""The keys of the ledger's `meta` table."""

from enum import StrEnum


class Meta(StrEnum):
    """The store format defines the first two. The rest are dropped with the derived data."""

    FORMAT = "format"
    IDENTITY = "identity"

    EPOCH = "epoch"
    """Changes when everything is derived again, so that caches of the old state are dropped."""
    ACTIVE_VOCABULARIES = "active"
    REASONER_FINGERPRINT = "inferred with"
    VALIDATOR_FINGERPRINT = "validated with"
    REASONER_STATE = "reasoner"
    USER_RULES = "rules in force"
    USER_SHAPES = "shapes"
    SKIPPED = "skipped"
    FINDINGS_COLUMNS = "findings columns"
    CANONICAL_FORMS = "canonical forms"
    """The last term id that the table of canonical forms covers."""
    LAYOUT = "layout"
    LIFECYCLE_USAGE = "lifecycle"
