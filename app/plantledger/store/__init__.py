"""A store: the one write path, and every way to read what it wrote."""

from plantledger.store.exporting import DEFAULT
from plantledger.store.front_end import FrontEnd
from plantledger.store.history import Commit
from plantledger.store.holding import hold, reach
from plantledger.store.keeper import Keeper
from plantledger.store.loading import Loading
from plantledger.store.summary import CommitSummary, RefusedError
from plantledger.store.writer import Intent

__all__ = [
    "DEFAULT",
    "Commit",
    "CommitSummary",
    "FrontEnd",
    "Intent",
    "Keeper",
    "Loading",
    "RefusedError",
    "hold",
    "reach",
]
