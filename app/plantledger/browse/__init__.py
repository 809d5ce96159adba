"""What the pages show, as typed values read from a snapshot of the ledger. No HTML is made here."""

from plantledger.browse.local.browser import Browser
from plantledger.browse.reader import Graph

__all__ = ["Browser", "Graph"]
