"""What the pages show, as typed values read from a snapshot of the ledger. No HTML is made here."""

from plantledger.browse.browser import Browser
from plantledger.browse.graph import Graph

__all__ = ["Browser", "Graph"]
