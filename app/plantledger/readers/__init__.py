"""Reads what users send, whatever its kind and however it was saved, into staged quads."""

from plantledger.readers.source import ReadOptions, Source, Staged
from plantledger.readers.staging import stage, triples

__all__ = ["ReadOptions", "Source", "Staged", "stage", "triples"]
