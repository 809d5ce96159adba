"""`/forms`: corrects a value, settles disagreements and reverts a commit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from fastapi import APIRouter, Request, Response
from pydantic import Field

from plantledger.errors import InputError
from plantledger.rdf.terms import Term
from plantledger.readers import Correction
from plantledger.store import Choice, CommitOptions, CommitSummary, LocalStore, Preference
from plantledger.web.pages.forms import Form, Signature, propose, writer
from plantledger.web.pages.outcomes import written_page
from plantledger.web.pages.rendering import page
from plantledger.web.parameters import Pairs, in_address_and_form
from plantledger.web.previews import Preview, Proposal
from plantledger.web.service import Service

router = APIRouter(prefix="/forms", include_in_schema=False)


class _Correcting(Form):
    thing: Term
    property: str = ""
    value: str = ""
    none: bool = False


class _Settling(Form):
    """The form lists each value as `side term`, and `side` is the number of the one that wins."""

    thing: Term
    property: Term
    side: int
    value: list[str] = Field(default_factory=list)
    installations: bool = False

    def choice(self) -> Choice:
        values = [each.partition(" ")[::2] for each in self.value]
        keep = tuple(term for side, term in values if side == str(self.side))
        drop = tuple(term for _, term in values if self.installations and term not in keep)
        return Choice(self.thing, self.property, keep, drop)


class _Preferring(Form):
    source: str


class _Reverting(Form):
    commit: int = Field(ge=0, lt=2**31)


@dataclass(frozen=True)
class _Fixed(Proposal):
    """A write that has no options."""

    template: ClassVar[str] = "previews/preview.html"

    title: str
    call: Callable[[LocalStore, CommitOptions], CommitSummary]

    def revise(self, fields: Pairs) -> bool:
        return False

    def write(self, store: LocalStore, options: CommitOptions) -> CommitSummary:
        return self.call(store, options)


@router.post("/correct")
async def correct(request: Request) -> Response:
    writer(request)
    fields = await in_address_and_form(request)
    service, asked = Service.of(request), _Correcting.filled(fields)
    signature = Signature.filled(fields)
    try:
        if bool(asked.value) == asked.none:
            raise InputError("either fill in “Value” or tick “It has none”")
        options = signature.as_reason(request)
        correction = Correction(asked.thing, asked.property, asked.value)
        summary = await service.threads.write(
            lambda: service.local_store.correct([correction], options)
        )
    except InputError as error:
        values = {"error": error, "asked": asked, "message": signature.message}
        return page(request, "correct.html", None, 400, **values)
    return signature.remember(written_page(request, summary, asked.thing))


@router.post("/settle")
async def settle(request: Request) -> Response:
    writer(request)
    fields = await in_address_and_form(request)
    service, choice = Service.of(request), _Settling.filled(fields).choice()
    signature = Signature.filled(fields)
    options = signature.as_reason(request)
    summary = await service.threads.write(lambda: service.local_store.settle([choice], options))
    return signature.remember(written_page(request, summary, choice.thing))


@router.post("/prefer")
async def prefer(request: Request) -> Response:
    owner, fields = writer(request), await in_address_and_form(request)
    source = _Preferring.filled(fields).source
    reason = Signature.filled(fields).as_reason(request).message

    def write(store: LocalStore, options: CommitOptions) -> CommitSummary:
        return store.settle(Preference(source), replace(options, message=options.message or reason))

    preview = Preview(_Fixed(f"Settle disagreements for “{source}”", write), owner)
    return await propose(request, preview, reason)


@router.post("/revert")
async def revert(request: Request) -> Response:
    owner = writer(request)
    commit = _Reverting.filled(await in_address_and_form(request)).commit
    undo = _Fixed(f"Revert commit {commit}", lambda store, options: store.revert(commit, options))
    return await propose(request, Preview(undo, owner))
