"""What the routes share."""

from dataclasses import dataclass

from fastapi import Request

from plantledger.errors import NeedsLedgerError
from plantledger.store import LocalStore, ReadOnlyStore
from plantledger.web.access import Access
from plantledger.web.previews import Previews
from plantledger.web.thread_pools import ThreadPools


@dataclass(frozen=True)
class Service:
    """A route that uses only `store` also works on a front end, where `local_store` refuses."""

    store: ReadOnlyStore
    access: Access
    threads: ThreadPools
    previews: Previews

    @staticmethod
    def of(request: Request) -> "Service":
        service: Service = request.app.state.service
        return service

    @property
    def has_ledger(self) -> bool:
        return isinstance(self.store, LocalStore)

    @property
    def local_store(self) -> LocalStore:
        if not isinstance(self.store, LocalStore):
            raise NeedsLedgerError("this request")
        return self.store
