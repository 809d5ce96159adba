"""A store: the one write path, queries, history, backups and sharing between processes."""

from plantledger.ledger import Commit
from plantledger.store.exporting import DEFAULT
from plantledger.store.front_end import FrontEnd
from plantledger.store.interfaces import ReadOnlyStore, ReadWriteStore
from plantledger.store.local import LocalStore
from plantledger.store.process.locking import open_local
from plantledger.store.process.proxy import open_proxy
from plantledger.store.sources.adoption import Adoption
from plantledger.store.sources.deciding import Choice
from plantledger.store.sources.preferring import Preference
from plantledger.store.write.loading import Loading
from plantledger.store.write.summary import CommitSummary, RefusedError
from plantledger.store.write.writer import CommitOptions

__all__ = [
    "DEFAULT",
    "Adoption",
    "Choice",
    "Commit",
    "CommitOptions",
    "CommitSummary",
    "FrontEnd",
    "Loading",
    "LocalStore",
    "Preference",
    "ReadOnlyStore",
    "ReadWriteStore",
    "RefusedError",
    "open_local",
    "open_proxy",
]
