"""What the routes share."""

from dataclasses import dataclass

from fastapi import Request

from plantledger.errors import NeedsLedgerError
from plantledger.store import FrontEnd, Keeper
from plantledger.web.access import Access
from plantledger.web.lanes import Lanes


@dataclass(frozen=True)
class Service:
    """A route that asks only `store` works on a front end too."""

    store: Keeper | FrontEnd
    access: Access
    lanes: Lanes

    @staticmethod
    def of(request: Request) -> "Service":
        service: Service = request.app.state.service
        return service

    @property
    def has_ledger(self) -> bool:
        return isinstance(self.store, Keeper)

    @property
    def keeper(self) -> Keeper:
        if not isinstance(self.store, Keeper):
            raise NeedsLedgerError("this request")
        return self.store
