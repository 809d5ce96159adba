"""Reads the triples that differ between two commits as changes to things and their values."""

from plantledger.plant.changes.comparison import between

__all__ = ["between"]
