"""What can be wrong with data: the results of reasoning and validation, as plain values."""

from dataclasses import dataclass

from plantledger.terms import Triple


@dataclass(frozen=True)
class Contradiction:
    """Facts that cannot all be true, and the rule that says so."""

    rule: str
    message: str
    facts: tuple[Triple, ...]
