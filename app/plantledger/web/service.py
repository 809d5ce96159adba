"""What the routes share."""

from dataclasses import dataclass

from fastapi import Request

from plantledger.store import Keeper
from plantledger.web.access import Access
from plantledger.web.lanes import Lanes


@dataclass(frozen=True)
class Service:
    keeper: Keeper
    access: Access
    lanes: Lanes

    @staticmethod
    def of(request: Request) -> "Service":
        service: Service = request.app.state.service
        return service
