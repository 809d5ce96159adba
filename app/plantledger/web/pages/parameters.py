"""Parameters that several pages take."""

from typing import Annotated, TypeAlias

from fastapi import Request
from pydantic import Field

from plantledger.errors import InputError
from plantledger.rdf.terms import Term
from plantledger.store import names
from plantledger.web.service import Service

PageNumber: TypeAlias = Annotated[int, Field(ge=1, le=10**7, description="Counts from 1.")]


def thing_named(request: Request, text: str) -> Term:
    """The term for an IRI, a prefixed name or a blank node's label."""
    store = Service.of(request).store
    prefix, _, name = text.strip().partition(":")
    if prefix == "_":
        return f"_:{name}"
    namespace = None if name.startswith("//") else store.prefixes().get(prefix)
    try:
        return names.iri(namespace + name if namespace else text.strip())
    except InputError as error:
        raise InputError(error.message, hint="to find a thing by its name, use /search") from None
