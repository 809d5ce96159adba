"""What every form that writes has in common: who may send it, and its author."""

from dataclasses import replace
from typing import Self
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from pydantic import Field

from plantledger.errors import InputError
from plantledger.store import CommitOptions
from plantledger.web.pages.urls import Urls
from plantledger.web.parameters import Pairs, Parameters
from plantledger.web.previews import Preview
from plantledger.web.service import Service

_A_YEAR = 365 * 24 * 3600


class Form(Parameters):
    @classmethod
    def filled(cls, fields: Pairs) -> Self:
        """A browser also sends the fields that were left empty."""
        own = {field.alias for field in cls.model_fields.values()}
        return cls.read([(name, value) for name, value in fields if name in own and value.strip()])


class Signature(Form):
    """What the log says of the commit. `author` counts only where no token names one."""

    message: str = Field("", max_length=1 << 16)
    author: str = Field("", max_length=200)

    def options(self, request: Request) -> CommitOptions:
        access = Service.of(request).access
        known = access.check_writer(request.headers)
        typed = "" if access.knows_authors else " ".join(self.author.split())
        return CommitOptions(self.message.strip(), typed or known)

    def as_reason(self, request: Request) -> CommitOptions:
        if not self.message:
            raise InputError("the field “Reason” is empty", hint="say why, for the record")
        return replace(self.options(request), itemise=True)

    def remember(self, response: Response) -> Response:
        """The name is offered again in the next form."""
        if self.author:
            name = quote(self.author)
            response.set_cookie("author", name, _A_YEAR, httponly=True, samesite="strict")
        return response


def writer(request: Request) -> str:
    """Raise unless the request may write."""
    return Service.of(request).access.check_writer(request.headers)


async def propose(request: Request, preview: Preview, message: str | None = None) -> Response:
    """Make the first dry run, and lead the browser to it."""
    service = Service.of(request)

    def begin() -> None:
        service.previews.add(preview)
        preview.rehearse(service.local_store)

    await service.threads.write(begin)
    return redirect(request, f"/previews/{preview.id}", message=message)


def redirect(request: Request, path: str, **parameters: object) -> Response:
    return RedirectResponse(Urls(request).to(path, **parameters), 303)
