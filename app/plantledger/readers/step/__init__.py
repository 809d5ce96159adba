"""Reads STEP files (ISO 10303-21) into the vocabulary of their EXPRESS schema."""

from plantledger.readers.step.reader import read

__all__ = ["read"]
