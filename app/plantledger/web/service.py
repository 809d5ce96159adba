"""What the routes share."""

from dataclasses import dataclass

from fastapi import Request

from plantledger.errors import NeedsLedgerError
from plantledger.store import FrontEnd, LocalStore
from plantledger.web.access import Access
from plantledger.web.thread_pools import ThreadPools


@dataclass(frozen=True)
class Service:
    """A route that asks only `store` works on a front end too."""

    store: LocalStore | FrontEnd
    access: Access
    threads: ThreadPools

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
