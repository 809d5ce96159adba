"""A store: the one write path, and every way to read what it wrote."""

from plantledger.ledger import Commit
from plantledger.store.exporting import DEFAULT
from plantledger.store.front_end import FrontEnd
from plantledger.store.local import LocalStore
from plantledger.store.process.locking import open_local, open_proxy
from plantledger.store.write.loading import Loading
from plantledger.store.write.summary import CommitSummary, RefusedError
from plantledger.store.write.writer import CommitOptions

__all__ = [
    "DEFAULT",
    "Commit",
    "CommitOptions",
    "CommitSummary",
    "FrontEnd",
    "Loading",
    "LocalStore",
    "RefusedError",
    "open_local",
    "open_proxy",
]
