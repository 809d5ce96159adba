"""Finds where sources say different things of one thing, and tags that look like mistakes."""

from plantledger.plant.disagreements.auditing import audit
from plantledger.plant.disagreements.listing import Disagreement, Side, disagreements

__all__ = ["Disagreement", "Side", "audit", "disagreements"]
