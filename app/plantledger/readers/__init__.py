"""Reads what users send, whatever its kind and however it was saved, into staged quads."""

from plantledger.readers.source import Corrected, Correction, Known, ReadOptions, Source, Staged
from plantledger.readers.staging import stage, triples

__all__ = [
    "Corrected",
    "Correction",
    "Known",
    "ReadOptions",
    "Source",
    "Staged",
    "stage",
    "triples",
]
